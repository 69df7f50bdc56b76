//! What runs on from one sequence to the next, followed with no branch that depends on a token.

use std::array::from_fn;
use std::hint::select_unpredictable;
use std::ops::Range;

use ac_lanes::internal::prefetch_at;

use super::batch::{BATCH, Batch, PLACE_BITS};
use crate::Error;
use crate::lz::header::LITERAL_CONTEXTS;
use crate::lz::matches::Repeats;

/// Where the sub-streams of literals are among the symbols.
pub(super) type Literals = [Range<usize>; LITERAL_CONTEXTS];

#[derive(Clone, Copy)]
pub(super) struct Cursor {
    /// In the block. It wraps only after a length that no copy takes.
    pub(super) position: u32,
    pub(super) repeats: Repeats,
    /// Of the next literal in each context. They are fields of one word, since in memory each would
    /// wait for the sequence before.
    places: u64,
}

impl Cursor {
    pub(super) const FIRST: Self = Self { position: 0, repeats: Repeats::FIRST, places: 0 };

    pub(super) fn start_segment(&mut self, literals: &Literals) {
        self.places = literals.iter().rfold(0, |all, place| all << PLACE_BITS | place.start as u64);
    }

    /// Completes a batch that has its lengths and new offsets, and sends for its matches in `data`.
    #[inline(always)]
    pub(super) fn follow(&mut self, batch: &mut Batch, data: &[u8]) {
        let Self { mut position, mut repeats, mut places } = *self;
        for at in 0..batch.count.min(BATCH) {
            let (rank, [first, second, third]) = (usize::from(batch.ranks[at]), repeats.0);
            let (newer, older) = (
                select_unpredictable(rank > 0, second, first),
                select_unpredictable(rank > 2, batch.offsets[at], third),
            );
            let offset = select_unpredictable(rank > 1, older, newer);
            batch.offsets[at] = offset;
            repeats = repeats.after(rank, offset);

            // A place overflows only after literals past the last symbol, which no copy takes.
            let (literals, shift) = (batch.lengths[0][at], batch.shifts[at]);
            batch.sources[at] = (places >> shift) as u32 % (1 << PLACE_BITS);
            places = places.wrapping_add(u64::from(literals) << shift);

            position = position.wrapping_add(literals);
            let source = position.wrapping_sub(offset) as usize;
            prefetch_at(data, source);
            prefetch_at(data, source.wrapping_add(31));
            position = position.wrapping_add(batch.lengths[1][at]);
        }
        *self = Self { position, repeats, places };
    }

    /// Where the literals after the last match are. Those of other contexts must be used up.
    pub(super) fn last_literals(
        self,
        [run, single, pair]: Literals,
    ) -> Result<Range<usize>, Error> {
        let next: [usize; LITERAL_CONTEXTS] = from_fn(|context| {
            (self.places >> (PLACE_BITS * context as u32)) as usize % (1 << PLACE_BITS)
        });
        let is_sound = next[0] <= run.end && next[1..] == [single.end, pair.end];
        is_sound.then_some(next[0]..run.end).ok_or(Error::Corrupt)
    }
}
