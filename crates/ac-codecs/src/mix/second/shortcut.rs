//! How likely the first guess is. If likely enough, one question replaces all the mixing.
//!
//! That is the flag of Charles Bloom's LZP, raised only where it has learned that it is safe.

use std::hint::select_unpredictable;

use super::matches::{Guess, STATES};
use crate::hashing::scatter;

const SLOTS: usize = 1 << 16;
const STREAKS: usize = 32;
const RATE_BITS: u32 = 6;

pub(super) struct Shortcut {
    /// By a hash of the guess and the last three bytes: about how often it has held without fail.
    streaks: Box<[u8; SLOTS]>,
    /// By the guess's state and its streak: the probability of a miss, out of 2³².
    misses: Vec<u32>,
    // The places of the last look-up in those two.
    slot: u16,
    cell: usize,
}

impl Shortcut {
    pub(super) fn new() -> Self {
        let at_first =
            |cell: usize| u32::MAX / (2 + cell / STREAKS % 16 / 2 * (cell % STREAKS)) as u32;
        let misses = (0..STATES * STREAKS).map(at_first).collect();
        Self { streaks: Box::new([0; _]), misses, slot: 0, cell: 0 }
    }

    /// The probability that `guess` is wrong, after these `recent` bytes.
    #[inline(always)]
    pub(super) fn look_up(&mut self, recent: u64, guess: Guess) -> u16 {
        let context = (recent << 8 | u64::from(guess.byte)) << 32;
        self.slot = (scatter(context) >> 48) as u16;
        self.cell =
            usize::from(guess.state) * STREAKS + usize::from(self.streaks[usize::from(self.slot)]);
        (self.misses[self.cell] >> 16).max(1) as u16
    }

    #[inline(always)]
    pub(super) fn update(&mut self, is_right: bool) {
        let (streak, miss) =
            (&mut self.streaks[usize::from(self.slot)], &mut self.misses[self.cell]);
        *streak = select_unpredictable(is_right, (*streak + 1).min(STREAKS as u8 - 1), *streak / 4);
        *miss = *miss - (*miss >> RATE_BITS) + u32::from(!is_right) * (u32::MAX >> RATE_BITS);
    }
}
