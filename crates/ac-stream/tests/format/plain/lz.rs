//! Type 14, from docs/lz-format.md.

use std::collections::VecDeque;

use super::bits::Bits;
use super::input::{Error, Input, Result, require};
use super::parts::{sized_bytes, sub_stream_within};

type Symbols = VecDeque<u8>;

/// The block so far, and its repeat offsets.
struct Block {
    data: Vec<u8>,
    size: usize,
    repeats: Vec<u64>,
}

pub fn decode(size: usize, payload: &mut Input) -> Result<Vec<u8>> {
    require(size <= 1 << 31)?;
    let mut block = Block { data: Vec::new(), size, repeats: vec![1, 4, 8] };
    loop {
        let before = block.data.len();
        read_segment(&mut block, payload)?;
        require(block.data.len() > before)?;
        if block.data.len() == size {
            return Ok(block.data);
        }
        payload.note("several segments");
    }
}

/// "Segments" and "Sequences".
fn read_segment(block: &mut Block, payload: &mut Input) -> Result<()> {
    let header = payload.byte()?;
    let (has_contexts, low, high) =
        (header % 2 == 1, u32::from(header / 16 % 4), u32::from(header / 64));
    require(low + high <= 3 && (has_contexts || header / 4 % 4 == 0))?;
    let (literal_contexts, offset_contexts) = if has_contexts { (3, 4) } else { (1, 1) };
    let are_differences = |context: usize| header >> (1 + context) & 1 == 1;
    payload.note(if has_contexts { "contexts" } else { "no contexts" });
    payload.note_if(low > 0, "low bits");
    payload.note_if(high > 0, "high bits");

    let mut room = 1 << 20;
    let mut sub_streams = |count: usize| -> Result<Vec<Symbols>> {
        let mut read = || sub_stream_within(0..=room, payload).inspect(|read| room -= read.len());
        (0..count).map(|_| read().map(Symbols::from)).collect()
    };
    let (tokens, mut literals) = (sub_streams(1)?, sub_streams(literal_contexts)?);
    let (mut lengths, mut offsets) = (sub_streams(2)?, sub_streams(offset_contexts)?);
    let mut inputs =
        (0..=offset_contexts).map(|_| sized_bytes(payload)).collect::<Result<Vec<_>>>()?;
    let mut bits: Vec<Bits> = inputs.iter_mut().map(Bits::new).collect();

    for &token in &tokens[0] {
        let (mut count, rank, mut excess) =
            (u64::from(token / 64), usize::from(token / 16 % 4), u64::from(token % 16));
        let literal_context = if has_contexts && count < 3 { count as usize } else { 0 };
        let offset_context =
            [2, 5, 15].iter().filter(|&&least| has_contexts && excess >= least).count();
        if count == 3 {
            count += length(&mut lengths[0], &mut bits[0])?;
        }
        if excess == 15 {
            excess += length(&mut lengths[1], &mut bits[0])?;
        }
        for _ in 0..count {
            block
                .literal(next(&mut literals[literal_context])?, are_differences(literal_context))?;
        }
        let old = block.repeats.remove(rank.min(2));
        let offset = match rank {
            3 => offset(low, high, &mut offsets[offset_context], &mut bits[1 + offset_context])?,
            _ => old,
        };
        block.repeats.insert(0, offset);
        for _ in 0..[1, 2, 2, 3][rank] + excess {
            block.push(block.back(offset).ok_or(Error::Corrupt)?)?;
        }
        payload.note(["rank 0", "rank 1", "rank 2", "new offset"][rank]);
        payload.note_if(count >= 3 + 128, "long literals");
        payload.note_if(excess >= 15 + 128, "long match");
        payload.note_if(offset < excess, "overlap");
        let differences = ["differences in runs", "single differences", "pairs of differences"];
        payload
            .note_if(count > 0 && are_differences(literal_context), differences[literal_context]);
    }
    payload.note_if(!literals[0].is_empty(), "last literals");
    literals[0].drain(..).try_for_each(|literal| block.literal(literal, are_differences(0)))?;

    bits.into_iter().try_for_each(Bits::finish)?;
    require(inputs.iter().all(|input| input.rest.is_empty()))?;
    require([literals, lengths, offsets].iter().flatten().all(Symbols::is_empty))
}

impl Block {
    fn back(&self, offset: u64) -> Option<u8> {
        (self.data.len() as u64).checked_sub(offset).map(|place| self.data[place as usize])
    }

    fn push(&mut self, byte: u8) -> Result<()> {
        self.data.push(byte);
        require(self.data.len() <= self.size)
    }

    fn literal(&mut self, literal: u8, is_difference: bool) -> Result<()> {
        let added = self.back(self.repeats[0]).filter(|_| is_difference).unwrap_or(0);
        self.push(literal.wrapping_add(added))
    }
}

fn next(symbols: &mut Symbols) -> Result<u8> {
    symbols.pop_front().ok_or(Error::Corrupt)
}

/// "Lengths".
fn length(symbols: &mut Symbols, bits: &mut Bits) -> Result<u64> {
    let symbol = u64::from(next(symbols)?);
    if symbol < 128 {
        return Ok(symbol);
    }
    require(symbol < 224)?;
    let width = (symbol as u32 - 128) / 4 + 5;
    Ok(((4 + symbol % 4) << width) + bits.take(width)?)
}

/// "Offsets".
fn offset(low: u32, high: u32, symbols: &mut Symbols, bits: &mut Bits) -> Result<u64> {
    let symbol = u64::from(next(symbols)?);
    let width = symbol as u32 >> (low + high);
    require(width + low + high < 32)?;
    let leading = (1 << high) + (symbol >> low) % (1 << high);
    Ok((((leading << width) + bits.take(width)? - (1 << high)) << low) + symbol % (1 << low) + 1)
}
