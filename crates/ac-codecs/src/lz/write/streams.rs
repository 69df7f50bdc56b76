//! Sorts the symbols of a segment into their sub-streams.

use std::array::from_fn;

use crate::lz::cost::static_bits;
use crate::lz::header::{LITERAL_CONTEXTS, OFFSET_CONTEXTS, literal_context, offset_context};
use crate::lz::matches::{Match, NEW, Repeats};
use crate::lz::symbols::{LONG_LITERALS, LONG_MATCH, OffsetCode, SHORTEST, Token, split_length};
use crate::payload::BitWriter;

/// So many literals are copied at once, whether or not they are wanted.
const WIDE: usize = 16;

/// Symbols, and room after them. One that may not be wanted is stored all the same, and not counted.
#[derive(Clone, Debug, Default)]
pub(super) struct Stream {
    bytes: Vec<u8>,
    count: usize,
}

impl Stream {
    pub(super) fn symbols(&self) -> &[u8] {
        &self.bytes[..self.count]
    }

    #[inline(always)]
    fn room(&mut self, size: usize) -> &mut [u8] {
        if self.bytes.len() < self.count + size {
            self.grow(size);
        }
        &mut self.bytes[self.count..self.count + size]
    }

    #[cold]
    fn grow(&mut self, size: usize) {
        self.bytes.resize(self.count + size + 1024, 0);
    }

    #[inline(always)]
    fn push_if(&mut self, is_wanted: bool, symbol: u8) {
        self.room(1)[0] = symbol;
        self.count += usize::from(is_wanted);
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Streams {
    pub(super) tokens: Vec<u8>,
    /// By context: as they are, and as differences.
    pub(super) literals: [[Stream; 2]; LITERAL_CONTEXTS],
    /// Of literals, and of matches.
    pub(super) lengths: [Stream; 2],
    pub(super) offsets: [Stream; OFFSET_CONTEXTS],
}

impl Streams {
    /// Replaces tokens, literals and lengths by those of `data` from `anchor` on, and returns the raw
    /// bits of the lengths. No match ends past `end`.
    #[inline(always)]
    pub(super) fn gather(
        &mut self,
        (data, mut anchor, end): (&[u8], usize, usize),
        matches: &[Match],
        has_contexts: bool,
        state: &mut Repeats,
    ) -> BitWriter {
        let streams = self.literals.as_flattened_mut().iter_mut().chain(&mut self.lengths);
        streams.for_each(|stream| stream.count = 0);
        self.tokens.resize(matches.len(), 0);
        let (mut bits, mut repeats) = (BitWriter::default(), *state);
        for (found, token) in matches.iter().zip(&mut self.tokens) {
            let (literals, rank) = (found.start - anchor as u32, repeats.rank(found.offset));
            let excess = found.length - SHORTEST[rank];
            *token = Token::new(literals, rank, excess).0;
            let context = literal_context(literals) * usize::from(has_contexts);
            push_literals(&mut self.literals[context], data, anchor, literals as usize, repeats);
            for (stream, (length, long)) in
                self.lengths.iter_mut().zip([(literals, LONG_LITERALS), (excess, LONG_MATCH)])
            {
                let split = split_length(length.saturating_sub(long));
                stream.push_if(length >= long, split.symbol);
                if split.width > 0 {
                    bits.write(split.bits.into(), split.width);
                }
            }
            (anchor, repeats) = (found.end(), repeats.after(rank, found.offset));
        }
        push_literals(&mut self.literals[0], data, anchor, end - anchor, repeats);
        *state = repeats;
        bits
    }

    /// The code that suits the offsets of the `matches` that were gathered.
    pub(super) fn offset_code(&self, matches: &[Match]) -> OffsetCode {
        let step = (matches.len() / 2048) | 1;
        let sample = self.tokens.iter().zip(matches).step_by(step);
        let new = sample.filter(|&(&token, _)| Token(token).rank() == NEW);
        let codes =
            [(0, 0), (0, 1), (0, 3), (2, 1), (3, 0)].map(|(low, high)| OffsetCode { low, high });
        let mut tallies = codes.map(|code| (code, [0; 256], 0));
        for (_, found) in new {
            for (code, counts, widths) in &mut tallies {
                let split = code.split(found.offset);
                counts[usize::from(split.symbol)] += 1;
                *widths += split.width as usize * step;
            }
        }
        let bits = tallies
            .map(|(code, counts, widths)| (code, static_bits(&counts, step) as usize + widths));
        bits.iter().min_by_key(|(_, bits)| bits).map_or(codes[0], |&(code, _)| code)
    }

    /// Replaces the offsets by those of the `matches` that were gathered, and returns their raw bits.
    #[inline(always)]
    pub(super) fn gather_offsets(
        &mut self,
        matches: &[Match],
        has_contexts: bool,
        code: OffsetCode,
    ) -> BitWriter {
        self.offsets.iter_mut().for_each(|stream| stream.count = 0);
        let mut bits = BitWriter::default();
        for (&token, found) in self.tokens.iter().zip(matches) {
            let (is_new, split) = (Token(token).rank() == NEW, code.split(found.offset));
            let context = offset_context(Token(token)) * usize::from(has_contexts);
            self.offsets[context % OFFSET_CONTEXTS].push_if(is_new, split.symbol);
            bits.write(split.bits.into(), split.width * u32::from(is_new));
        }
        bits
    }
}

#[inline(always)]
fn push_literals(
    streams: &mut [Stream; 2],
    data: &[u8],
    start: usize,
    count: usize,
    repeats: Repeats,
) {
    let ([plain, differences], offset) = (streams, repeats.0[0] as usize);
    if offset <= start && start + count + WIDE <= data.len() {
        let (mut at, end) = (start, start + count);
        loop {
            let chunk = |at: usize| -> [u8; WIDE] { data[at..at + WIDE].as_chunks().0[0] };
            let (bytes, above, taken) = (chunk(at), chunk(at - offset), WIDE.min(end - at));
            plain.room(WIDE).copy_from_slice(&bytes);
            let changes: [u8; WIDE] = from_fn(|at| bytes[at].wrapping_sub(above[at]));
            differences.room(WIDE).copy_from_slice(&changes);
            (plain.count, differences.count, at) =
                (plain.count + taken, differences.count + taken, at + WIDE);
            if at >= end {
                return;
            }
        }
    }
    plain.room(count).copy_from_slice(&data[start..start + count]);
    for (difference, at) in differences.room(count).iter_mut().zip(start..) {
        *difference = data[at].wrapping_sub(repeats.above(data, at));
    }
    (plain.count, differences.count) = (plain.count + count, differences.count + count);
}
