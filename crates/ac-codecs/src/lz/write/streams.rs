//! Sorts the symbols of a segment into their sub-streams.

use std::array::from_fn;

use crate::lz::header::{LITERAL_CONTEXTS, OFFSET_CONTEXTS, literal_context, offset_context};
use crate::lz::matches::{Match, NEW, Repeats};
use crate::lz::symbols::{LONG_LITERALS, LONG_MATCH, SHORTEST, Token, split_length};
use crate::payload::BitWriter;

/// So many literals are copied at once, whether or not they are wanted.
const WIDE: usize = 16;

/// Items, and room after them. One that may not be wanted is stored all the same, and not counted.
#[derive(Clone, Debug, Default)]
pub(super) struct Stream<T = u8> {
    items: Vec<T>,
    count: usize,
}

impl<T: Copy + Default> Stream<T> {
    pub(super) fn items(&self) -> &[T] {
        &self.items[..self.count]
    }

    #[inline(always)]
    fn room(&mut self, size: usize) -> &mut [T] {
        if self.items.len() < self.count + size {
            self.grow(size);
        }
        &mut self.items[self.count..self.count + size]
    }

    #[cold]
    fn grow(&mut self, size: usize) {
        self.items.resize(self.count + size + 1024, T::default());
    }

    #[inline(always)]
    fn push_if(&mut self, is_wanted: bool, item: T) {
        self.room(1)[0] = item;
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
    /// The new ones, whole.
    pub(super) offsets: [Stream<u32>; OFFSET_CONTEXTS],
}

impl Streams {
    /// Replaces all by those of `data` from `anchor` to `end`, and returns the raw bits of the lengths.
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
        self.offsets.iter_mut().for_each(|stream| stream.count = 0);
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
            let context = offset_context(Token(*token)) * usize::from(has_contexts);
            self.offsets[context % OFFSET_CONTEXTS].push_if(rank == NEW, found.offset);
            (anchor, repeats) = (found.end(), repeats.after(rank, found.offset));
        }
        push_literals(&mut self.literals[0], data, anchor, end - anchor, repeats);
        *state = repeats;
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
