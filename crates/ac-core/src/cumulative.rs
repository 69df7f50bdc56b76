//! Bisection over a table of cumulative counts that nobody has checked.

use core::hint::select_unpredictable;
use core::ops::Range;

use crate::Error;

/// A table with at least one symbol. The coder checks the interval that a search ends on.
#[derive(Clone, Copy)]
pub(crate) struct Cumulative<'a> {
    counts: &'a [u32],
    pub(crate) total: u32,
}

impl<'a> Cumulative<'a> {
    #[inline]
    pub(crate) fn new(counts: &'a [u32]) -> Result<Self, Error> {
        match *counts {
            [_, .., total] => Ok(Self { counts, total }),
            _ => Err(Error::InvalidInterval),
        }
    }

    /// Finds a symbol and its interval, by asking whether the code `is_below` a cumulative count.
    #[inline]
    pub(crate) fn bisect(self, is_below: impl Fn(u32) -> bool) -> (usize, Range<u32>) {
        let (mut low, mut high) = (0, self.counts.len() - 1);
        while high - low > 1 {
            let middle = low.midpoint(high);
            (low, high) =
                select_unpredictable(is_below(self.counts[middle]), (low, middle), (middle, high));
        }
        (low, self.counts[low]..self.counts[high])
    }
}
