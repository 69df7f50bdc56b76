//! Decoding: the lanes decode a segment's sub-streams, and then its sequences are carried out.
//!
//! A batch of sequences is worked out before its bytes are copied. Meanwhile its matches are on their
//! way from memory, and a copy's branches wait for nothing.

mod copy;
mod offsets;
mod sequences;

use std::ops::Range;

use offsets::Offsets;
use sequences::{BATCH, Sequence, Sequences};

use super::header::{Header, LITERAL_CONTEXTS, OFFSET_CONTEXTS, literal_context, used};
use super::matches::Repeats;
use super::{MAX_BLOCK_SIZE, MAX_SYMBOLS};
use crate::Error;
use crate::payload::{BitReader, PayloadReader};

/// No sequence has twice as many symbols as bytes.
pub(super) fn most_symbols(size: usize) -> usize {
    size.saturating_mul(2).min(MAX_SYMBOLS)
}

pub(super) fn block(payload: &mut PayloadReader<'_>, data: &mut [u8]) -> Result<(), Error> {
    let most = most_symbols(data.len());
    let mut symbols = Symbols { all: Vec::with_capacity(most + BATCH), count: 0, most };
    let (mut position, mut repeats) = (0, Repeats::FIRST);
    loop {
        let before = position;
        if data.len() <= MAX_BLOCK_SIZE {
            position = segment(payload, &mut symbols, data, position, &mut repeats)?;
        }
        if position == before {
            return Err(Error::Corrupt);
        }
        if position as usize == data.len() {
            return Ok(());
        }
    }
}

/// The sub-streams of a segment, one after another and with slack after the last.
struct Symbols {
    all: Vec<u8>,
    count: usize,
    most: usize,
}

impl Symbols {
    /// Reads `count` sub-streams, and returns where they are. The other places are empty.
    fn read<const N: usize>(
        &mut self,
        payload: &mut PayloadReader<'_>,
        count: usize,
    ) -> Result<[Range<usize>; N], Error> {
        let mut places = [const { 0..0 }; N];
        for place in &mut places[..count] {
            let start = self.count;
            payload.sub_stream(|count| {
                self.count = start.checked_add(count).filter(|&end| end <= self.most)?;
                self.all.resize(self.all.len().max(self.count + BATCH), 0);
                Some(&mut self.all[start..self.count])
            })?;
            *place = start..self.count;
        }
        Ok(places)
    }
}

/// Where sub-streams are among the symbols.
struct Places {
    literals: [Range<usize>; LITERAL_CONTEXTS],
    /// Of literals, and of matches.
    lengths: [Range<usize>; 2],
}

/// Decodes a segment that starts at `position`, and returns where it ends.
fn segment(
    payload: &mut PayloadReader<'_>,
    symbols: &mut Symbols,
    data: &mut [u8],
    mut position: u32,
    repeats: &mut Repeats,
) -> Result<u32, Error> {
    let header = Header::from_byte(payload.bytes(1)?[0])?;
    symbols.count = 0;
    let [tokens] = symbols.read(payload, 1)?;
    let places = Places {
        literals: symbols.read(payload, used(LITERAL_CONTEXTS, header.has_contexts))?,
        lengths: symbols.read(payload, 2)?,
    };
    let contexts = used(OFFSET_CONTEXTS, header.has_contexts);
    let offsets = symbols.read(payload, contexts)?;
    let (length_bits, mut offset_bits) = (payload.bit_stream()?, [BitReader::default(); _]);
    for bits in &mut offset_bits[..contexts] {
        *bits = payload.bit_stream()?;
    }
    let symbols = &symbols.all[..];
    let offsets =
        Offsets::new(header.offset_code, offsets.map(|place| &symbols[place]), offset_bits);
    let mut sequences = Sequences::new(header, symbols, places, (length_bits, offsets), *repeats);
    let masks = [0, 1, 2, 3].map(|literals| {
        let context = if header.has_contexts { literal_context(literals) } else { 0 };
        if header.are_differences[context] { 0xFF } else { 0 }
    });
    let (kernel, mut batch) = (payload.kernel(), [Sequence::default(); BATCH]);
    // Each loop is a function of its own, with all the registers to itself.
    for tokens in symbols[tokens].chunks(BATCH) {
        let (batch, start) = (&mut batch[..tokens.len()], (position, sequences.repeats.0[0]));
        kernel.run(
            #[inline(always)]
            || sequences.read_lengths(tokens, batch),
        )?;
        kernel.run(
            #[inline(always)]
            || sequences.read_offsets(tokens, batch, &data[position as usize..]),
        )?;
        let end = kernel.run(
            #[inline(always)]
            || match masks {
                [0, 0, 0, 0] => copy::sequences::<false>(data, start, (symbols, masks), batch),
                _ => copy::sequences::<true>(data, start, (symbols, masks), batch),
            },
        );
        position = end.ok_or(Error::Corrupt)?;
    }
    *repeats = sequences.repeats;
    let (rest, last) =
        (&symbols[sequences.finish()?], header.are_differences[0].then_some(repeats.0[0]));
    copy::literals(data, position as usize, rest, last).ok_or(Error::Corrupt)?;
    Ok(position + rest.len() as u32)
}
