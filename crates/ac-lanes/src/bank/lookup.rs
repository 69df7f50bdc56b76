//! A bank laid out so that a symbol takes one load: by symbol to encode, and by target to decode.
//!
//! Each load may fail to give the answer, which the tables themselves then do.

use super::table::Table;
use crate::message::{Interval, TOTAL};
use crate::simd::{Ints, Simd};

/// The intervals of one window of symbols in every table.
#[derive(Clone, Debug)]
pub(super) struct BySymbol {
    first: i32,
    width: i32,
    /// A row for each table: the window, and then an empty interval for all other symbols.
    intervals: Vec<Interval>,
}

impl BySymbol {
    pub(super) fn new(tables: &[Table]) -> Self {
        let mut ranges: Vec<_> =
            tables.iter().map(Table::direct).filter(|range| !range.is_empty()).collect();
        ranges.sort_unstable_by_key(|range| range.start + range.end);
        let start = ranges.iter().map(|range| range.start).min().unwrap_or(0);
        let end = ranges.iter().map(|range| range.end).max().unwrap_or(0);
        // If the tables lie too far apart, the window is around the one in the middle.
        let room = ranges.iter().map(|range| range.end - range.start).sum::<i64>() + (1 << 20);
        let width = (end - start).min(room / tables.len() as i64);
        let middle =
            ranges.get(ranges.len() / 2).map_or(0, |range| range.start.midpoint(range.end));
        let (first, width) = ((middle - width / 2).clamp(start, end - width), width as i32);

        let mut intervals = vec![Interval::EMPTY; (width as usize + 1) * tables.len()];
        for (row, table) in intervals.chunks_mut(width as usize + 1).zip(tables) {
            for (symbol, interval) in table.symbols() {
                if let Ok(place) = usize::try_from(i64::from(symbol) - first)
                    && place < width as usize
                {
                    row[place] = interval;
                }
            }
        }
        Self { first: first as i32, width, intervals }
    }

    /// Each symbol's interval, or an empty one.
    #[inline(always)]
    pub(super) fn get<S: Simd>(&self, tables: Ints<S>, symbols: Ints<S>) -> Ints<S> {
        let places = symbols - self.first;
        let places = places.unless(places.is_above_unsigned(self.width), self.width);
        (tables * (self.width + 1) + places).gather(&self.intervals)
    }
}

/// The most slices of all tables together.
const MAX_SLICES: usize = 1 << 20;

/// The paper's table look-up search: for each table and each equal slice of the counts, the
/// interval and the symbol at the slice's middle. Where a slice holds an edge, they are a guess.
#[derive(Clone, Debug)]
pub(super) struct ByTarget {
    guesses: Vec<[u32; 2]>,
    /// A table has `2^bits` slices.
    bits: i32,
}

impl ByTarget {
    pub(super) fn new(tables: &[Table]) -> Self {
        // Rare symbols are seldom looked for, so they may share slices.
        let all = tables.iter().flat_map(Table::symbols);
        let common = all.filter(|(_, interval)| interval.counts().len() >= 16).count();
        let slices =
            (16 * common / tables.len()).clamp(256, 1 << 12).min(MAX_SLICES / tables.len());
        let (bits, mut guesses) = (slices.ilog2(), Vec::new());
        let slices_below = |count: u32| ((count << 1 << bits) / TOTAL).div_ceil(2) as usize;
        for (number, table) in tables.iter().enumerate() {
            for (symbol, interval) in table.symbols() {
                let end = (number << bits) + slices_below(interval.counts().end);
                guesses.resize(end, [bytemuck::must_cast(interval), symbol as u32]);
            }
            guesses.resize((number + 1) << bits, [bytemuck::must_cast(Interval::EMPTY), 0]);
        }
        Self { guesses, bits: bits as i32 }
    }

    /// Intervals and symbols. One that does not hold its target is wrong.
    #[inline(always)]
    pub(super) fn guess<S: Simd>(&self, tables: Ints<S>, targets: Ints<S>) -> [Ints<S>; 2] {
        (tables << self.bits | targets >> (16 - self.bits)).gather_pairs(&self.guesses)
    }
}
