//! Rough statistics of a chunk, which tell where tables of its own would pay.

use std::ops::Range;

use crate::lz::matches::Match;
use crate::sampling::entropy;

/// One literal stands for so many at most.
const STEP: usize = 16;

/// Counts of literals, and of something like tokens.
pub(super) struct Signature([[u32; 256]; 2]);

impl Default for Signature {
    fn default() -> Self {
        Self([[0; 256]; 2])
    }
}

impl Signature {
    pub(super) fn of(data: &[u8], range: Range<usize>, matches: &[Match]) -> Self {
        let (Self([mut literals, mut tokens]), mut anchor, mut last) =
            (Self::default(), range.start, 0);
        let mut count = |mut run: Range<usize>| {
            while run.len() > STEP {
                // An odd step falls in with few lengths of a record.
                literals[usize::from(data[run.start])] += STEP as u32 - 1;
                run.start += STEP - 1;
            }
            let middle = (run.start + run.len() / 2).min(data.len() - 1);
            literals[usize::from(data[middle])] += run.len() as u32;
        };
        for found in matches {
            count(anchor..found.start as usize);
            let token =
                (found.start - anchor as u32).min(3) << 6 | u32::from(found.offset == last) << 5;
            tokens[(token | found.length.min(31)) as usize % 256] += 1;
            (anchor, last) = (found.end(), found.offset);
        }
        count(anchor..range.end);
        Self([literals, tokens])
    }

    pub(super) fn most_symbols(&self) -> usize {
        let [literals, tokens] =
            self.0.each_ref().map(|counts| counts.iter().sum::<u32>() as usize);
        literals + 4 * tokens
    }

    pub(super) fn add(&mut self, other: &Self) {
        let others = other.0.as_flattened();
        self.0.as_flattened_mut().iter_mut().zip(others).for_each(|(count, other)| *count += other);
    }

    /// The bits that sharing tables would lose.
    pub(super) fn distance(&self, other: &Self) -> f32 {
        let mut both = Self(self.0);
        both.add(other);
        both.bits() - self.bits() - other.bits()
    }

    fn bits(&self) -> f32 {
        self.0.iter().map(entropy).sum()
    }
}
