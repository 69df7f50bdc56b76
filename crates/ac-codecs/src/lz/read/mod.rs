//! Decoding: the lanes decode a segment's sub-streams, and then its sequences are carried out.
//!
//! A batch of sequences is worked out before its bytes are copied. Meanwhile its matches are on their
//! way from memory, and a copy's branches wait for nothing.

mod batch;
mod copy;
mod cursor;
mod lengths;
mod mask;
mod offsets;

use std::ops::Range;

use batch::{BATCH, Batch};
use cursor::Cursor;
use lengths::Lengths;
use offsets::Offsets;

use super::header::{Header, LITERAL_CONTEXTS, OFFSET_CONTEXTS, used};
use super::{MAX_BLOCK_SIZE, MAX_SYMBOLS};
use crate::Error;
use crate::payload::{BitReader, PayloadReader};

/// No sequence has twice as many symbols as bytes.
pub(super) fn most_symbols(size: usize) -> usize {
    size.saturating_mul(2).min(MAX_SYMBOLS)
}

pub(super) fn block(payload: &mut PayloadReader<'_>, data: &mut [u8]) -> Result<(), Error> {
    let most = most_symbols(data.len());
    let mut symbols = Symbols { all: Vec::with_capacity(most + copy::LITERALS), count: 0, most };
    let mut cursor = Cursor::FIRST;
    loop {
        let before = cursor.position;
        if data.len() <= MAX_BLOCK_SIZE {
            segment(payload, &mut symbols, data, &mut cursor)?;
        }
        if cursor.position == before {
            return Err(Error::Corrupt);
        }
        if cursor.position as usize == data.len() {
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
                self.all.resize(self.all.len().max(self.count + copy::LITERALS), 0);
                Some(&mut self.all[start..self.count])
            })?;
            *place = start..self.count;
        }
        Ok(places)
    }
}

fn segment(
    payload: &mut PayloadReader<'_>,
    symbols: &mut Symbols,
    data: &mut [u8],
    cursor: &mut Cursor,
) -> Result<(), Error> {
    let header = Header::from_byte(payload.bytes(1)?[0])?;
    let contexts = used(OFFSET_CONTEXTS, header.has_contexts);
    symbols.count = 0;
    let [tokens] = symbols.read(payload, 1)?;
    let literals = symbols.read(payload, used(LITERAL_CONTEXTS, header.has_contexts))?;
    let (lengths, offsets) = (symbols.read(payload, 2)?, symbols.read(payload, contexts)?);
    let symbols = &symbols.all[..];
    let mut lengths =
        Lengths { symbols: lengths.map(|place| &symbols[place]), bits: payload.bit_stream()? };
    let mut bits = [BitReader::default(); _];
    for bits in &mut bits[..contexts] {
        *bits = payload.bit_stream()?;
    }
    let mut offsets = Offsets::new(header.offset_code, offsets.map(|place| &symbols[place]), bits);

    cursor.start_segment(&literals);
    let (kernel, batch) = (payload.kernel(), &mut Batch::new());
    // Each step is a function of its own, with all the registers to itself.
    for tokens in symbols[tokens].chunks(BATCH) {
        let start = (cursor.position, cursor.repeats.0[0]);
        kernel.run(
            #[inline(always)]
            || {
                batch.read_tokens(header, tokens);
                lengths.read(batch)?;
                offsets.read(batch)
            },
        )?;
        kernel.run(
            #[inline(always)]
            || cursor.follow(batch, data),
        );
        let copied = kernel.run(
            #[inline(always)]
            || match header.are_differences {
                [false, false, false] => copy::sequences::<false>(data, start, symbols, batch),
                _ => copy::sequences::<true>(data, start, symbols, batch),
            },
        );
        copied.ok_or(Error::Corrupt)?;
    }
    lengths.finish()?;
    offsets.finish()?;

    let rest = &symbols[cursor.last_literals(literals)?];
    let last = header.are_differences[0].then_some(cursor.repeats.0[0]);
    copy::literals(data, cursor.position as usize, rest, last).ok_or(Error::Corrupt)?;
    cursor.position += rest.len() as u32;
    Ok(())
}
