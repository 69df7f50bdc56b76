//! A symbol's part of the interval, and how counts become those.

use std::hint::select_unpredictable;

/// Counts are out of 65,536, but stop one short so that every edge fits 16 bits.
pub(crate) const TOP: u32 = 0xFFFF;

/// A symbol's cumulative counts: the lower in the low half, the upper in the high half.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Span(pub(crate) u32);

impl Span {
    #[inline]
    pub(crate) const fn new(lower: u32, upper: u32) -> Self {
        Self(lower | upper << 16)
    }

    #[inline]
    pub(crate) const fn lower(self) -> u32 {
        self.0 & 0xFFFF
    }

    #[inline]
    pub(crate) const fn upper(self) -> u32 {
        self.0 >> 16
    }

    #[inline]
    pub(crate) const fn contains(self, count: u32) -> bool {
        self.lower() <= count && count < self.upper()
    }

    /// The offset and length of this span's part of `length`.
    #[inline]
    pub(crate) fn part(self, length: u32) -> (u32, u32) {
        let edge = |count: u32| ((u64::from(length) * u64::from(count)) >> 16) as u32;
        let offset = edge(self.lower());
        (offset, edge(self.upper()) - offset)
    }
}

/// The span of each byte. In some order they adjoin from zero; an absent byte's is empty.
pub(crate) type Spans = [Span; 256];

/// Normalizes frequencies: scales them to add up to `units`, and keeps each that is not zero above
/// zero. Leaving out the zeros does not change the others.
#[inline(always)]
pub(crate) fn normalize(frequencies: &mut [u32], units: u32) {
    let units = u64::from(units);
    let counts = frequencies.iter().map(|&count| u64::from(count));
    // Those that would scale to under one and a half units get exactly one.
    let least_common = counts.clone().sum::<u64>().div_ceil(units * 2 / 3);
    let is_common = |count: u64| count >= least_common;
    let rare = counts.clone().filter(|&count| count != 0 && !is_common(count)).count() as u64;
    let common: u64 = counts.map(|count| if is_common(count) { count } else { 0 }).sum();
    let scale = ((units - rare) << 47).div_ceil(common.max(1));

    let mut scaled = 0;
    for frequency in frequencies {
        let (count, before) = (u64::from(*frequency), scaled);
        let rare_part = u64::from(count != 0) << 47;
        scaled += select_unpredictable(is_common(count), count.wrapping_mul(scale), rare_part);
        *frequency = ((scaled >> 47) - (before >> 47)) as u32;
    }
}

/// The `upper` edge of a span of this `width`, moved down to the `grid` if the span can spare that.
///
/// A look-up table with that step is then wrong only around narrow spans, which seldom come up.
#[inline]
pub(crate) const fn snap(upper: u32, width: u32, grid: u32) -> u32 {
    if width >= 2 * grid && upper < TOP { upper - upper % grid } else { upper }
}
