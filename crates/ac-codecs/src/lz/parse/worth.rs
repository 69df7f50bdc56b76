//! What a match saves, roughly, for the parsers that know no prices.

use std::ops::Range;

use crate::lz::hashing::WORD;
use crate::sampling::{entropy_a_symbol, scattered};

/// Savings are in quarters of a bit.
pub(super) const BIT: i32 = 4;

#[derive(Clone, Copy)]
pub(super) struct Worth {
    /// The entropy of a byte.
    bits: f32,
    literal: i32,
    key: usize,
}

impl Worth {
    /// For a `range` of a block. In DNA a literal takes two bits, and a short match is a loss.
    pub(super) fn of(data: &[u8], range: Range<usize>) -> Self {
        let (bytes, mut counts) = (&data[range], [0; 256]);
        scattered(bytes.len(), 512).for_each(|at| counts[usize::from(bytes[at])] += 1);
        let bits = entropy_a_symbol(&counts);
        // In a short block all offsets are cheap.
        let key_bits = 2 * (data.len() | 1).ilog2().clamp(12, 20) - 4;
        let key = ((key_bits as f32 / (bits + 1.0)) as usize).clamp(4, WORD);
        Self { bits, literal: 0, key }.weighed(1.0)
    }

    /// With literals at so many times their entropy.
    pub(super) fn weighed(self, weight: f32) -> Self {
        Self { literal: ((weight * self.bits * BIT as f32) as i32).max(2 * BIT), ..self }
    }

    /// How many bytes to hash, so that most of the matches found are worth taking.
    pub(super) fn key(self) -> usize {
        self.key
    }

    #[inline(always)]
    pub(super) fn of_new(self, length: usize, offset: usize) -> i32 {
        self.of_repeat(length) - BIT * ((offset as u32 | 1).ilog2() as i32 + 2)
    }

    #[inline(always)]
    pub(super) fn of_repeat(self, length: usize) -> i32 {
        length.min(1 << 20) as i32 * self.literal - 6 * BIT
    }
}
