//! The cheapest known match that ends at each position of a stretch.
//!
//! A price and what it is the price of share one word, the price on top. So a match is offered at
//! sixteen lengths at once, by a minimum of vectors.

use std::array::from_fn;

use super::arrivals::{Arrival, Arrivals};
use super::prices::{LENGTHS, STEP};
use crate::lz::matches::Repeats;
use crate::lz::symbols::SHORTEST;

/// The most positions of a stretch. So many literals cost under half of [`NEVER`].
pub(super) const STRETCH: usize = 4096;
/// The bits below a price: two for the arrival, two for the rank, and seven for the length.
const CHOICE_BITS: u32 = 11;
pub(super) const NEVER: u32 = u32::MAX >> CHOICE_BITS;

pub(super) struct Lattice {
    /// By place in the stretch. Once a place is reached, its word gives way to the match's length.
    words: Vec<u32>,
    offsets: Vec<u32>,
    literals: Vec<u32>,
    /// At the last places, from which a match may start.
    history: Box<[Arrivals; LENGTHS]>,
}

impl Lattice {
    pub(super) fn new(size: usize) -> Self {
        let size = size.min(STRETCH) + LENGTHS + STEP;
        let history =
            Box::new([[Arrival { price: NEVER, literals: 0, repeats: Repeats::FIRST }; _]; _]);
        Self {
            words: vec![u32::MAX; size],
            offsets: vec![0; size],
            literals: vec![0; size],
            history,
        }
    }

    /// Forgets a stretch that ended at `place`.
    pub(super) fn clear(&mut self, place: usize) {
        self.words[..place + LENGTHS].fill(u32::MAX);
    }

    /// Notes the arrivals from which matches at `place` are offered.
    #[inline(always)]
    pub(super) fn leave(&mut self, place: usize, arrivals: &Arrivals) {
        self.history[place % LENGTHS] = *arrivals;
    }

    /// Offers a match at [`STEP`] lengths, from `first` over the shortest, if up to `longest`.
    #[inline(always)]
    pub(super) fn offer(
        &mut self,
        (place, arrival): (usize, usize),
        (rank, offset): (usize, u32),
        (first, longest): (usize, usize),
        prices: [u32; STEP],
    ) {
        let shortest = SHORTEST[rank] as usize + first;
        let choice = (arrival << 9 | rank << 7 | shortest) as u32;
        let ends = place + shortest..place + shortest + STEP;
        let words: &mut [u32; STEP] = &mut self.words[ends.clone()].as_chunks_mut().0[0];
        let offsets: &mut [u32; STEP] = &mut self.offsets[ends].as_chunks_mut().0[0];
        let (old, old_offsets, count) = (*words, *offsets, (longest - shortest) as i32);
        let new: [u32; STEP] = from_fn(|step| {
            let is_too_long = ((count - step as i32) >> 31) as u32;
            ((prices[step] << CHOICE_BITS) + choice + step as u32) | is_too_long
        });
        *words = from_fn(|step| old[step].min(new[step]));
        *offsets = from_fn(|step| if new[step] < old[step] { offset } else { old_offsets[step] });
    }

    /// The cheapest path that ends in a match at `place`. Nothing more can be offered there.
    #[inline(always)]
    pub(super) fn reach(&mut self, place: usize) -> Arrival {
        let word = self.words[place] as usize;
        let (arrival, rank, length) = (word >> 9 & 3, word >> 7 & 3, word % LENGTHS);
        let from = &self.history[place.wrapping_sub(length) % LENGTHS][arrival];
        (self.words[place], self.literals[place]) = (length as u32, from.literals);
        let repeats = from.repeats.after(rank, self.offsets[place]);
        Arrival { price: (word >> CHOICE_BITS) as u32, literals: 0, repeats }
    }

    /// The literals, length and offset of the match that ends at a place that was reached.
    pub(super) fn sequence(&self, place: usize) -> [usize; 3] {
        [&self.literals, &self.words, &self.offsets].map(|all| all[place] as usize)
    }
}
