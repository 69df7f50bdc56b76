//! Decoding: the lanes decode a segment's sub-streams, and then its sequences are carried out.
//!
//! A batch of sequences is worked out before its bytes are copied. Meanwhile its matches are on their
//! way from memory, and a copy's branches wait for nothing.

mod copy;
mod sequences;

use std::ops::Range;

use copy::Output;
use sequences::{BATCH, Sequence, Sequences};

use super::MAX_SYMBOLS;
use super::header::{Header, LITERAL_CONTEXTS, OFFSET_CONTEXTS, literal_context, used};
use super::matches::Repeats;
use crate::Error;
use crate::payload::PayloadReader;

/// No sequence has twice as many symbols as bytes.
pub(super) fn most_symbols(size: usize) -> usize {
    size.saturating_mul(2).min(MAX_SYMBOLS)
}

pub(super) fn block(payload: &mut PayloadReader<'_>, data: &mut [u8]) -> Result<(), Error> {
    let most = most_symbols(data.len());
    let mut symbols = Symbols { all: Vec::with_capacity(most + BATCH), count: 0, most };
    let (mut output, mut repeats) = (Output::new(data), Repeats::FIRST);
    loop {
        let before = output.left();
        segment(payload, &mut symbols, &mut output, &mut repeats)?;
        match output.left() {
            left if left == before => return Err(Error::Corrupt),
            0 => return Ok(()),
            _ => {}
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

/// What is left of each sub-stream but the tokens.
struct Places {
    literals: [Range<usize>; LITERAL_CONTEXTS],
    /// Of literals, and of matches.
    lengths: [Range<usize>; 2],
    offsets: [Range<usize>; OFFSET_CONTEXTS],
}

fn segment(
    payload: &mut PayloadReader<'_>,
    symbols: &mut Symbols,
    output: &mut Output<'_>,
    repeats: &mut Repeats,
) -> Result<(), Error> {
    let header = Header::from_byte(payload.bytes(1)?[0])?;
    symbols.count = 0;
    let [tokens] = symbols.read(payload, 1)?;
    let places = Places {
        literals: symbols.read(payload, used(LITERAL_CONTEXTS, header.has_contexts))?,
        lengths: symbols.read(payload, 2)?,
        offsets: symbols.read(payload, used(OFFSET_CONTEXTS, header.has_contexts))?,
    };
    let symbols = &symbols.all[..];
    let bits = [payload.bit_stream()?, payload.bit_stream()?];
    let mut sequences = Sequences::new(header, symbols, places, bits, *repeats);
    let masks = &[0, 1, 2, 3].map(|literals| {
        let context = if header.has_contexts { literal_context(literals) } else { 0 };
        [if header.are_differences[context] { 0xFF } else { 0 }; _]
    });
    let mut batch = [Sequence::default(); BATCH];
    for tokens in symbols[tokens].chunks(BATCH) {
        let (batch, last) = (&mut batch[..tokens.len()], sequences.repeats.0[0]);
        payload.kernel().run(
            #[inline(always)]
            || sequences.read_lengths(tokens, batch),
        )?;
        payload.kernel().run(
            #[inline(always)]
            || sequences.read_offsets(tokens, batch, output.past()),
        )?;
        payload.kernel().run(
            #[inline(always)]
            || match header.are_differences {
                [false, false, false] => output.sequences::<false>(symbols, batch, last, masks),
                _ => output.sequences::<true>(symbols, batch, last, masks),
            },
        )?;
    }
    *repeats = sequences.repeats;
    let rest = &symbols[sequences.finish()?];
    output.literals(rest, header.are_differences[0].then_some(repeats.0[0]))
}
