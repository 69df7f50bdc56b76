//! A bin under one table, in two words: its interval, width and level, and then its base.

use super::Bin;
use crate::message::Interval;
use crate::simd::{Ints, Simd};

/// A table's counts add up to at most so high a power of two.
pub(super) const MAX_PRECISION: u32 = 11;
const COUNT: i32 = MAX_PRECISION as i32;
const WIDTH: i32 = 2 * COUNT;
pub(super) const LEVEL: i32 = WIDTH + 5;

pub(super) fn new(bin: Bin, interval: Interval) -> [u32; 2] {
    let first = interval.counts().start;
    let more = interval.last().saturating_sub(first);
    [first | more << COUNT | bin.width << WIDTH | bin.level << LEVEL, bin.base as u32]
}

/// The offset and length of each entry's part of a lane, where a count is worth `units`.
#[inline(always)]
pub(super) fn part<S: Simd>(entries: Ints<S>, units: Ints<S>) -> (Ints<S>, Ints<S>) {
    let mask = (1 << COUNT) - 1;
    (units * (entries & mask), units * ((entries >> COUNT) & mask) + units)
}

#[inline(always)]
pub(super) fn widths<S: Simd>(entries: Ints<S>) -> Ints<S> {
    (entries >> WIDTH) & 31
}

#[inline(always)]
pub(super) fn levels<S: Simd>(entries: Ints<S>) -> Ints<S> {
    entries >> LEVEL
}
