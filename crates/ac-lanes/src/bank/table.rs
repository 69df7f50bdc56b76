//! One table of a bank: its counts normalized to 65,536, and the bits for symbols that have none.

use std::ops::Range;

use super::Frequencies;
use crate::Error;
use crate::bits::{BitReader, BitWriter};
use crate::counts::normalize;
use crate::message::{Interval, TOTAL};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Table {
    pub(super) frequencies: Frequencies,
    /// One for each count. It is empty for a symbol in the pool, or with no count.
    intervals: Vec<Interval>,
    /// For each of those, the last count up to it. Those before the first interval have none.
    lasts: Vec<i32>,
    /// The places of the symbols that are worth less than one count, and the interval they share.
    pooled: Vec<u16>,
    pool: Interval,
    escape: Interval,
    /// From the first symbol with a count to the last, and whether some between have none.
    counted: Range<i64>,
    has_holes: bool,
}

impl Table {
    pub(super) fn new(frequencies: Frequencies) -> Self {
        let counts = &frequencies.counts;
        let mut kept: Vec<u64> = counts.iter().map(|&count| count.into()).collect();
        let total = kept.iter().sum::<u64>() + u64::from(frequencies.escape);
        // The pool and the escape may each need one count.
        let least = if total > TOTAL.into() { total.div_ceil(u64::from(TOTAL) - 2) } else { 0 };
        let (mut pooled, mut pool) = (Vec::new(), 0);
        for (place, count) in (0..=u16::MAX).zip(&mut kept) {
            if (1..least).contains(count) {
                pooled.push(place);
                pool += std::mem::take(count);
            }
        }
        kept.extend([pool, frequencies.escape.into()]);
        let mut intervals = normalize(&kept, TOTAL);
        let (pool, escape) = (intervals[counts.len()], intervals[counts.len() + 1]);
        intervals.truncate(counts.len());
        let last_so_far = |last: &mut i32, &interval: &Interval| {
            *last = if interval == Interval::EMPTY { *last } else { interval.last() as i32 };
            Some(*last)
        };
        let lasts = intervals.iter().scan(-1, last_so_far).collect();

        let start = counts.iter().position(|&count| count > 0).unwrap_or(0);
        let end = counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
        let (first, has_holes) = (i64::from(frequencies.first), counts[start..end].contains(&0));
        let counted = first + start as i64..first + end as i64;
        Self { frequencies, intervals, lasts, pooled, pool, escape, counted, has_holes }
    }

    #[inline(always)]
    fn place(&self, symbol: i32) -> usize {
        symbol.wrapping_sub(self.frequencies.first) as u32 as usize
    }

    /// The symbol's own interval, which may be empty.
    #[inline(always)]
    pub(super) fn interval(&self, symbol: i32) -> Interval {
        self.intervals.get(self.place(symbol)).copied().unwrap_or(Interval::EMPTY)
    }

    /// From the first symbol that has an interval to the last.
    pub(super) fn direct(&self) -> Range<i64> {
        let start = self.lasts.partition_point(|&last| last < 0);
        let end = self.lasts.partition_point(|last| Some(last) < self.lasts.last()) + 1;
        let first = i64::from(self.frequencies.first);
        first + start as i64..first + if start < self.lasts.len() { end } else { start } as i64
    }

    /// The symbols that have intervals.
    pub(super) fn symbols(&self) -> impl Iterator<Item = (i32, Interval)> {
        let all = (self.frequencies.first..=i32::MAX).zip(self.intervals.iter().copied());
        all.filter(|&(_, interval)| interval != Interval::EMPTY)
    }

    /// The interval to code for `symbol`, if it can be coded. Writes what follows that.
    #[inline]
    pub(super) fn write(&self, symbol: i32, bits: &mut BitWriter) -> Option<Interval> {
        if self.interval(symbol) != Interval::EMPTY {
            Some(self.interval(symbol))
        } else if self.has_count(symbol) {
            let rank =
                self.pooled.partition_point(|&place| usize::from(place) < self.place(symbol));
            bits.write_truncated(rank as u64, self.pooled.len() as u64);
            Some(self.pool)
        } else if self.escape != Interval::EMPTY {
            self.write_outlier(symbol, bits);
            Some(self.escape)
        } else {
            None
        }
    }

    /// The symbol and the interval at `target`. It is soonest found next to a wrong `guess`.
    #[inline]
    pub(super) fn read(
        &self,
        target: u32,
        guess: i32,
        bits: &mut BitReader<'_>,
    ) -> Result<(i32, Interval), Error> {
        let next = guess.wrapping_add(if self.interval(guess).last() < target { 1 } else { -1 });
        if self.interval(next).counts().contains(&target) {
            return Ok((next, self.interval(next)));
        }
        if self.pool.counts().contains(&target) {
            let place = self.pooled[bits.read_truncated(self.pooled.len() as u64)? as usize];
            return Ok((self.frequencies.first + i32::from(place), self.pool));
        }
        if self.escape.counts().contains(&target) {
            return Ok((self.read_outlier(bits)?, self.escape));
        }
        let place = self.lasts.partition_point(|&last| last < target as i32);
        Ok((self.frequencies.first + place as i32, self.intervals[place]))
    }

    fn has_count(&self, symbol: i32) -> bool {
        self.frequencies.counts.get(self.place(symbol)).is_some_and(|&count| count > 0)
    }

    fn hole_width(&self) -> u32 {
        self.counted.end.abs_diff(self.counted.start).next_power_of_two().ilog2()
    }

    fn write_outlier(&self, symbol: i32, bits: &mut BitWriter) {
        let (symbol, Range { start, end }) = (i64::from(symbol), self.counted.clone());
        let is_hole = self.counted.contains(&symbol);
        bits.write(is_hole.into(), self.has_holes.into());
        if is_hole {
            bits.write(symbol.abs_diff(start), self.hole_width());
        } else {
            bits.write((symbol < start).into(), 1);
            bits.write_exp_golomb(symbol.abs_diff(if symbol < start { start - 1 } else { end }), 0);
        }
    }

    fn read_outlier(&self, bits: &mut BitReader<'_>) -> Result<i32, Error> {
        let symbol = if bits.read(self.has_holes.into())? == 1 {
            self.counted.start + bits.read(self.hole_width())? as i64
        } else if bits.read(1)? == 1 {
            self.counted.start - 1 - bits.read_exp_golomb(0)? as i64
        } else {
            self.counted.end + bits.read_exp_golomb(0)? as i64
        };
        symbol.try_into().ok().filter(|&symbol| !self.has_count(symbol)).ok_or(Error::Corrupt)
    }
}
