//! What a match saves, roughly, for the parsers that know no prices.

use std::ops::Range;

use crate::lz::hashing::WORD;
use crate::sampling::{log2, scattered};

/// Savings are in quarters of a bit.
pub(super) const BIT: i32 = 4;

#[derive(Clone, Copy)]
pub(super) struct Worth {
    literal: i32,
    key: usize,
}

impl Worth {
    /// For a `range` of a block. In DNA a literal takes two bits, and a short match is a loss.
    pub(super) fn of(data: &[u8], range: Range<usize>) -> Self {
        let (bytes, mut counts) = (&data[range], [0_u16; 256]);
        scattered(bytes.len(), 512).for_each(|at| counts[usize::from(bytes[at])] += 1);
        let total = f32::from(counts.iter().sum::<u16>().max(1));
        let used = counts.iter().filter(|&&count| count > 0).map(|&count| f32::from(count));
        let bits = used.map(|count| count * log2(total / count)).sum::<f32>() / total;
        // The extra fifth is for the longer run of literals, and the match that may be missed.
        let literal = ((1.2 * bits * BIT as f32) as i32).max(2 * BIT);
        // In a short block all offsets are cheap.
        let key_bits = 2 * (data.len() | 1).ilog2().clamp(12, 20) - 4;
        Self { literal, key: ((key_bits as f32 / (bits + 1.0)) as usize).clamp(4, WORD) }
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
