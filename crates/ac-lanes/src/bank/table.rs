//! One table of a bank: its counts normalized to 65,536, and the bits that follow its escape.

use std::ops::Range;

use super::Frequencies;
use crate::Error;
use crate::bits::{BitReader, BitWriter};
use crate::message::{Interval, TOTAL};

/// A symbol with less than one count in so many goes behind the escape, as one count would cost
/// the other symbols more than it saves.
const NEGLIGIBLE: u64 = 8 * TOTAL as u64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Table {
    pub(super) frequencies: Frequencies,
    /// One for each count. That of a symbol behind the escape is empty.
    pub(super) intervals: Vec<Interval>,
    /// For each of those, the last count up to it. Those before the first interval have none.
    lasts: Vec<i32>,
    /// The last interval, or empty. A table has one for its negligible symbols too.
    escape: Interval,
    /// From the first symbol with an interval to the last, and whether some between have none.
    direct: Range<i64>,
    has_holes: bool,
}

impl Table {
    pub(super) fn new(frequencies: Frequencies) -> Self {
        let counts = frequencies.counts.iter().map(|&count| u64::from(count));
        let total = counts.clone().sum::<u64>() + u64::from(frequencies.escape);
        let mut kept: Vec<u64> =
            counts.map(|count| if count * NEGLIGIBLE < total { 0 } else { count }).collect();
        kept.push(total - kept.iter().sum::<u64>());
        let mut intervals = normalize(&kept, total);
        let escape = intervals.pop().unwrap_or(Interval::EMPTY);

        let is_direct = |interval: &Interval| *interval != Interval::EMPTY;
        let start = intervals.iter().position(is_direct).unwrap_or(0);
        let end = intervals.iter().rposition(is_direct).map_or(0, |last| last + 1);
        let has_holes = !intervals[start..end].iter().all(is_direct);
        let first = i64::from(frequencies.first);
        let direct = first + start as i64..first + end as i64;
        let last_so_far = |last: &mut i32, interval: &Interval| {
            *last = if is_direct(interval) { interval.last() as i32 } else { *last };
            Some(*last)
        };
        let lasts = intervals.iter().scan(-1, last_so_far).collect();
        Self { frequencies, intervals, lasts, escape, direct, has_holes }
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
        self.direct.clone()
    }

    /// The symbols that have intervals.
    pub(super) fn symbols(&self) -> impl Iterator<Item = (i32, Interval)> {
        let all = (self.frequencies.first..=i32::MAX).zip(self.intervals.iter().copied());
        all.filter(|&(_, interval)| interval != Interval::EMPTY)
    }

    /// The interval to code for `symbol`, if it can be coded. Writes what follows an escape.
    #[inline]
    pub(super) fn write(&self, symbol: i32, bits: &mut BitWriter) -> Option<Interval> {
        match self.interval(symbol) {
            Interval::EMPTY => self.takes_escape(symbol).then(|| {
                self.write_outlier(symbol, bits);
                self.escape
            }),
            interval => Some(interval),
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
        if self.escape.counts().contains(&target) {
            return Ok((self.read_outlier(bits)?, self.escape));
        }
        let place = self.lasts.partition_point(|&last| last < target as i32);
        Ok((self.frequencies.first + place as i32, self.intervals[place]))
    }

    fn takes_escape(&self, symbol: i32) -> bool {
        let Frequencies { counts, escape, .. } = &self.frequencies;
        let has_count = counts.get(self.place(symbol)).is_some_and(|&count| count > 0);
        self.interval(symbol) == Interval::EMPTY && (has_count || *escape > 0)
    }

    fn hole_width(&self) -> u32 {
        self.direct.end.abs_diff(self.direct.start).next_power_of_two().ilog2()
    }

    /// Writes a symbol that [takes the escape](Self::takes_escape).
    fn write_outlier(&self, symbol: i32, bits: &mut BitWriter) {
        let (symbol, Range { start, end }) = (i64::from(symbol), self.direct.clone());
        let is_hole = self.direct.contains(&symbol);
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
            self.direct.start + bits.read(self.hole_width())? as i64
        } else if bits.read(1)? == 1 {
            self.direct.start - 1 - bits.read_exp_golomb(0)? as i64
        } else {
            self.direct.end + bits.read_exp_golomb(0)? as i64
        };
        symbol.try_into().ok().filter(|&symbol| self.takes_escape(symbol)).ok_or(Error::Corrupt)
    }
}

/// Scales at most 65,536 counts that add up to `total`. Those that would get less than one get one.
fn normalize(counts: &[u64], total: u64) -> Vec<Interval> {
    // What the common symbols share, and their sum. Each rare one leaves them less, and so may
    // make more rare.
    let (mut shared, mut sum) = (u64::from(TOTAL), total);
    let is_rare = |count: u64, shared: u64, sum: u64| count > 0 && count * shared < sum;
    loop {
        let rare = counts.iter().filter(|&&count| is_rare(count, shared, sum));
        let left = rare.fold((u64::from(TOTAL), total), |left, count| (left.0 - 1, left.1 - count));
        if left == (shared, sum) {
            break;
        }
        (shared, sum) = left;
    }
    let (mut rare, mut common, mut edge) = (0, 0, 0);
    let interval = |&count: &u64| {
        if count == 0 {
            return Interval::EMPTY;
        }
        if is_rare(count, shared, sum) {
            rare += 1
        } else {
            common += count
        }
        // Counts are below 2³², so the sum is below 2⁴⁸ and the product fits.
        let end = rare + (common * shared / sum) as u32;
        Interval::new(std::mem::replace(&mut edge, end)..end)
    };
    counts.iter().map(interval).collect()
}
