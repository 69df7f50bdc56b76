//! From a distribution over the reals to 16-bit counts for the integers.
//!
//! An edge is the CDF, rounded. No count is set aside for each value, so a wide support costs
//! nothing: a value whose two edges are equal takes the escape, which has the last counts. Under
//! a wide curve, neighbours share a *cell* and its counts, and raw bits tell them apart. Under a
//! mixture, cells also merge wherever it is thin.

use std::ops::{Range, RangeInclusive};

use ac_core::Requirement;

use super::cdf::{Cdf, nearest};
use crate::Error;
use crate::error::require;
use crate::message::TOTAL;
use crate::simd::{Ints, Mask, Simd};

/// How far a window reaches from its centre, so that no sum of two places overflows.
const REACH: i32 = 1 << 30;
/// Cells are so wide that fewer counts than this belong to those that are too rare for one.
const WIDE: f32 = 128.0;
/// Two cells merge if they have at most this many counts together.
const THIN: i32 = 3;

/// The symbols that may be coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Support {
    first: i32,
    last: i32,
}

impl Default for Support {
    fn default() -> Self {
        Self::ALL
    }
}

impl Support {
    pub(super) const ALL: Self = Self { first: i32::MIN, last: i32::MAX };

    pub(super) fn new(symbols: RangeInclusive<i32>) -> Self {
        Self { first: *symbols.start(), last: *symbols.end() }
    }

    pub(super) fn check(self) -> Result<(), Error> {
        const SIZE: &Requirement =
            &Requirement { name: "the support", expected: "1 to 2^30 values" };
        let is_narrow = self.first <= self.last && self.reach() < REACH as u32;
        require(self == Self::ALL || is_narrow, SIZE)
    }

    #[inline(always)]
    fn reach(self) -> u32 {
        self.last.abs_diff(self.first)
    }

    #[inline(always)]
    pub(super) fn contains(self, symbol: i32) -> bool {
        (self.first..=self.last).contains(&symbol)
    }
}

/// The counts of each lane's integers. A *place* is a symbol less the centre, wrapping.
pub(super) struct Window<S: Simd, C> {
    cdf: C,
    pub(super) centre: Ints<S>,
    /// The places at the ends, which take the tails.
    pub(super) first: Ints<S>,
    pub(super) last: Ints<S>,
    /// A cell has up to `2^shift` places, or `2^merged_shift` where cells merge.
    shift: Ints<S>,
    merged_shift: Ints<S>,
    has_wide_cells: bool,
    /// The first count of the escape, and the order of the Exp-Golomb code that follows it.
    pub(super) escape: Ints<S>,
    pub(super) escape_order: Ints<S>,
}

/// Places that share counts.
pub(super) struct Cell<S: Simd> {
    pub(super) places: Range<Ints<S>>,
    /// How many of a place's lowest bits are written raw.
    pub(super) raw_bits: Ints<S>,
}

impl<S: Simd, C: Cdf<S>> Window<S, C> {
    #[inline(always)]
    pub(super) fn new(simd: S, cdf: C, support: Support) -> Self {
        let outline = cdf.outline();
        let centre = outline.mean.truncate().clamp(support.first, support.last);
        let (first, last) = match support {
            Support::ALL => (Ints::splat(simd, -REACH), Ints::splat(simd, REACH - 1)),
            Support { first, last } => {
                (Ints::splat(simd, first) - centre, Ints::splat(simd, last) - centre)
            }
        };
        let support_bits = (u32::BITS - support.reach().leading_zeros()) as i32;
        let mut shift = Ints::splat(simd, 0);
        let mut stray = outline.stray.min(32768.0).truncate().min((support.reach() / 4) as i32);
        let has_wide_cells = outline.stray.to_bits().is_above(WIDE.to_bits() as i32 - 1).any();
        if has_wide_cells {
            shift = (outline.stray.exponent() - 6).clamp(0, (support_bits - 7).max(0));
            stray = stray >> shift;
        }
        Self {
            cdf,
            centre,
            first,
            last,
            shift,
            merged_shift: outline.greatest_scale.exponent(),
            has_wide_cells,
            escape: Ints::splat(simd, TOTAL as i32 - 1) - stray,
            escape_order: (outline.greatest_scale.exponent() + 4).clamp(0, support_bits),
        }
    }

    /// The cell of a place between the ends, and its counts, which may be none.
    #[inline(always)]
    pub(super) fn locate(&self, place: Ints<S>) -> (Cell<S>, Range<Ints<S>>) {
        let cell = self.cell(place);
        let counts = self.counts(&cell);
        self.merge(cell, counts)
    }

    /// The cell of a place before any merging. Each end is a cell by itself.
    #[inline(always)]
    fn cell(&self, place: Ints<S>) -> Cell<S> {
        if !self.has_wide_cells {
            return Cell { places: place..place + 1, raw_bits: Ints::splat(place.0, 0) };
        }
        let raw_bits = self.shift.unless(place.equals(self.first) | place.equals(self.last), 0);
        let start = place >> raw_bits << raw_bits;
        let end = start + (Ints::splat(place.0, 1) << raw_bits);
        let places = start.max((self.first + 1).min(place))..end.min(self.last.max(place + 1));
        Cell { places, raw_bits }
    }

    /// The counts below `place`.
    #[inline(always)]
    fn edge(&self, place: Ints<S>) -> Ints<S> {
        let counts = self.escape.to_floats();
        let from_median = self.cdf.counts_to(self.centre.to_floats(), place.to_floats(), counts);
        (counts * 0.5 + 0.5 + from_median).truncate()
    }

    #[inline(always)]
    fn counts(&self, cell: &Cell<S>) -> Range<Ints<S>> {
        let Range { start, end } = cell.places;
        self.edge(start).unless(start.equals(self.first), 0)
            ..self.edge(end).unless(end.is_above(self.last), self.escape)
    }

    /// Doubles a cell for as long as it stays thin, and clear of the ends. A part of a thin block
    /// is thin too, so every cell in the block arrives at the same one.
    #[inline(always)]
    fn merge(&self, mut cell: Cell<S>, mut counts: Range<Ints<S>>) -> (Cell<S>, Range<Ints<S>>) {
        let mut limit = self.merged_shift.unless((counts.end - counts.start).is_above(THIN), 0);
        while C::IS_UNEVEN && cell.raw_bits.is_below(limit).any() {
            let raw_bits = cell.raw_bits + 1;
            let start = cell.places.start >> raw_bits << raw_bits;
            let end = start + (Ints::splat(start.0, 1) << raw_bits);
            let is_lower_half = start.equals(cell.places.start);
            let edge = self.edge(start.unless(is_lower_half, end));
            let both =
                edge.unless(is_lower_half, counts.start)..counts.end.unless(is_lower_half, edge);

            let stays = raw_bits.is_above(limit)
                | (both.end - both.start).is_above(THIN)
                | start.is_below(self.first + 1)
                | end.is_above(self.last);
            limit = limit.unless(stays, 0);
            counts = both.start.unless(stays, counts.start)..both.end.unless(stays, counts.end);
            cell = Cell {
                places: start.unless(stays, cell.places.start)..end.unless(stays, cell.places.end),
                raw_bits: raw_bits.unless(stays, cell.raw_bits),
            };
        }
        (cell, counts)
    }

    #[inline(always)]
    pub(super) fn is_escape(&self, target: Ints<S>) -> Mask<S> {
        target.is_above(self.escape - 1)
    }

    /// The cell that holds `target`, or for an escape the last that has counts, and its counts.
    ///
    /// The inverse CDF is a guess, which is checked. From a wrong one the search gallops.
    #[inline(always)]
    pub(super) fn find(&self, target: Ints<S>) -> Result<(Cell<S>, Range<Ints<S>>), Error> {
        let (first, last, target) = (self.first, self.last, target.min(self.escape - 1));
        let (counts, below) = (self.escape.to_floats(), target.to_floats() + 0.5);
        let parts = counts / below.min(counts - below);
        let guess = self.cdf.bracket(self.centre.to_floats(), parts, below - counts * 0.5);
        let (mut low, mut high) =
            (nearest(guess.start, first, last), nearest(guess.end, first, last));
        for round in 0..20 {
            while low.is_below(high).any() {
                let places = self.cell(low + ((high - low + 1) >> 1)).places;
                let is_past = self.edge(places.start).is_above(target);
                (low, high) = (
                    (places.end - 1).min(high).unless(is_past, low),
                    high.unless(is_past, (places.start - 1).max(low)),
                );
            }
            let cell = self.cell(low);
            let counts = self.counts(&cell);
            let (is_past, is_short) =
                (counts.start.is_above(target), counts.end.is_below(target + 1));
            if !(is_past | is_short).any() {
                return Ok(self.merge(cell, counts));
            }
            let (Range { start, end }, stride) = (cell.places, 1 << (2 * round).min(29));
            high = low.unless(is_past, start - 1).unless(is_short, (end - 1 + stride).min(last));
            low = low.unless(is_past, (start - stride).max(first)).unless(is_short, end);
        }
        // The strides have crossed the whole window by now, so only a CDF that falls gets here.
        Err(Error::Corrupt)
    }
}
