//! The paths that the optimal parser follows to one position.

use crate::lz::hashing::word_at;
use crate::lz::matches::Repeats;
use crate::lz::symbols::{LONG_LITERALS, SHORTEST};

/// A path to some position.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    /// All but the token that is to come.
    pub(super) price: u32,
    /// Those since its last match.
    pub(super) literals: u32,
    pub(super) repeats: Repeats,
}

/// The cheapest paths that end in 0, 1, 2, and more literals.
pub(super) type Arrivals = [Arrival; LONG_LITERALS as usize + 1];

/// Four bits for each arrival of at most this `price`: by rank, whether a repeat offset matches.
///
/// A match that could have started a byte earlier was offered then, unless the stretch is new.
#[inline(always)]
pub(super) fn repeat_hits(
    data: &[u8],
    position: usize,
    arrivals: &Arrivals,
    price: u32,
    is_new: bool,
) -> u32 {
    let Some(before) = position.checked_sub(1) else { return 0 };
    let (word, mut hits) = (word_at(data, before), 0);
    for (from, arrival) in arrivals.iter().enumerate() {
        for (rank, offset) in arrival.repeats.0.into_iter().enumerate() {
            let source = before.checked_sub(offset as usize);
            let difference =
                source.map_or(u64::MAX, |source| word_at(data, source.min(before)) ^ word);
            let starts_here = (difference as u8 != 0) | is_new | (from == 0 && rank > 0);
            let agrees = difference >> 8 << (64 - 8 * SHORTEST[rank]) == 0;
            hits |= u32::from(starts_here & agrees & (arrival.price <= price)) << (4 * from + rank);
        }
    }
    hits
}
