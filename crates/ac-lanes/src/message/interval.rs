//! A symbol's counts out of 65,536, and their part of a lane's length.

use std::ops::Range;

use crate::simd::{Ints, Simd};

pub(crate) const TOTAL: u32 = 1 << 16;

/// A symbol's first count in the low half, and its last in the high half.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Interval(pub(super) u32);

impl Interval {
    /// All the counts. It leaves a lane as it is.
    pub(crate) const WHOLE: Self = Self::new(0..TOTAL);
    /// No counts: its first is past its last. It must not reach a lane.
    pub(crate) const EMPTY: Self = Self(1);

    /// `counts` must not be empty, nor end past [`TOTAL`].
    #[inline(always)]
    pub(crate) const fn new(counts: Range<u32>) -> Self {
        Self(counts.start | (counts.end - 1) << 16)
    }

    /// The interval for `counts` out of any total up to [`TOTAL`], if they are a part of it.
    #[inline(always)]
    pub(crate) fn scaled(counts: Range<u32>, total: u32) -> Option<Self> {
        let scale = |count: u32| match total.is_power_of_two() {
            true => count << (16 - total.ilog2()),
            false => (u64::from(count) * u64::from(TOTAL) / u64::from(total)) as u32,
        };
        let is_valid = counts.start < counts.end && counts.end <= total && total <= TOTAL;
        is_valid.then(|| Self::new(scale(counts.start)..scale(counts.end)))
    }

    /// The count out of `total` whose [`scaled`](Self::scaled) interval holds `target`.
    #[inline(always)]
    pub(crate) fn unscale(target: u32, total: u32) -> u32 {
        ((u64::from(target + 1) * u64::from(total)).saturating_sub(1) >> 16) as u32
    }

    #[inline(always)]
    pub(crate) const fn last(self) -> u32 {
        self.0 >> 16
    }

    #[inline(always)]
    pub(crate) const fn counts(self) -> Range<u32> {
        self.0 & 0xFFFF..self.last() + 1
    }
}

/// As [`Interval::new`].
#[inline(always)]
pub(crate) fn pack<S: Simd>(counts: Range<Ints<S>>) -> Ints<S> {
    counts.start | (counts.end - 1) << 16
}

/// The first and the last count of each interval.
#[inline(always)]
pub(crate) fn unpack<S: Simd>(intervals: Ints<S>) -> (Ints<S>, Ints<S>) {
    (intervals & 0xFFFF, intervals >> 16)
}

/// `floor(length · count / 2¹⁶)`, which is `ac-core`'s exact rule.
#[inline(always)]
pub(super) fn edge<S: Simd>(length: Ints<S>, count: Ints<S>) -> Ints<S> {
    (length >> 16) * count + (((length & 0xFFFF) * count) >> 16)
}

/// The offset and length of each interval's part of each length.
#[inline(always)]
pub(super) fn part<S: Simd>(intervals: Ints<S>, length: Ints<S>) -> (Ints<S>, Ints<S>) {
    let (first, last) = unpack(intervals);
    let offset = edge(length, first);
    (offset, edge(length, last + 1) - offset)
}
