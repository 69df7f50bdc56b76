//! Counts symbols under their contexts.

use std::ops::Range;

use super::frequencies::{Frequencies, MAX_SYMBOLS, square_near};
use super::{INDEX, MAX_COUNTS, table_number};
use crate::message::Column;
use crate::{Error, Kernel};

/// The symbols that are looked at for each table, to find its median.
const SAMPLE: usize = 64;
/// A table's ends reach out only as far as they have a count for every so many symbols.
const SPARSEST: i64 = 32;
/// The symbols whose places among the counts are computed at once.
const BLOCK: usize = 256;

/// Each table counts a window of neighbouring symbols. All others count as its escape.
pub(super) fn count<I: Copy + TryInto<u32>, T: Copy + Into<i32>>(
    tables: usize,
    indexes: &[I],
    symbols: &[T],
) -> Result<Vec<Frequencies>, Error> {
    Column(indexes).check(symbols.len())?;
    let (least, greatest) = Kernel::default().run(
        #[inline(always)]
        || {
            let wide = symbols.iter().map(|&symbol| symbol.into());
            wide.fold((i32::MAX, i32::MIN), |(min, max), symbol| (min.min(symbol), max.max(symbol)))
        },
    );
    let range = if symbols.is_empty() { 1 } else { u64::from(greatest.abs_diff(least)) + 1 };
    let indexes = Column(indexes);
    let count_within = |limit: usize| {
        let width = range.min(limit.min(MAX_SYMBOLS).min(MAX_COUNTS / tables) as u64) as usize;
        if width as u64 == range {
            let counts = histogram(tables, width, indexes, symbols, |_| least)?;
            return Ok((vec![least; tables], counts, width));
        }
        let firsts = windows_around_medians(tables, width, indexes, symbols);
        let first = |table: u32| firsts.get(table as usize).copied().unwrap_or(0);
        let counts = histogram(tables, width, indexes, symbols, first)?;
        Ok::<_, Error>((firsts, counts, width))
    };
    // Clearing and reading wide windows takes longer than counting, so narrow ones get a try.
    let (mut firsts, mut counts, mut width) = count_within((symbols.len() / tables).max(4096))?;
    let missed = counts.chunks(width + 1).map(|counts| counts[width]).sum();
    if !are_outliers(missed, symbols.len()) {
        (firsts, counts, width) = count_within(MAX_SYMBOLS)?;
    }
    counts.chunks(width + 1).zip(firsts).map(|(counts, first)| table(first, counts)).collect()
}

/// Whether so few symbols may be left to the escape.
fn are_outliers(some: u32, all: usize) -> bool {
    some as usize <= 16 + all / 512
}

/// For each table, the counts of `width` symbols from its `first` on, and then that of the rest.
fn histogram<I: Copy + TryInto<u32>, T: Copy + Into<i32>>(
    tables: usize,
    width: usize,
    indexes: Column<'_, I>,
    symbols: &[T],
    first: impl Fn(u32) -> i32,
) -> Result<Vec<u32>, Error> {
    let (mut counts, mut places) = (vec![0_u32; tables * (width + 1)], [0; BLOCK]);
    let (tables, width, kernel) = (tables as u32, width as u32, Kernel::default());
    // An index outside the bank gives a place outside the counts.
    let place = |index: I, symbol: T| {
        let table = table_number(index).min(tables);
        table * (width + 1) + (symbol.into().wrapping_sub(first(table)) as u32).min(width)
    };
    // So many cannot overflow a count, and are plenty.
    let symbols = &symbols[..symbols.len().min(u32::MAX as usize)];
    for (start, symbols) in (0..).step_by(BLOCK).zip(symbols.chunks(BLOCK)) {
        let pairs = places.iter_mut().zip(symbols);
        kernel.run(
            #[inline(always)]
            || match *indexes.0 {
                [shared] => pairs.for_each(|(to, &symbol)| *to = place(shared, symbol)),
                _ => pairs
                    .zip(&indexes.0[start..])
                    .for_each(|((to, &symbol), &index)| *to = place(index, symbol)),
            },
        );
        for (index, &place) in (start..).zip(&places[..symbols.len()]) {
            let count = counts.get_mut(place as usize);
            *count.ok_or(Error::InvalidEntry { index, requirement: INDEX })? += 1;
        }
    }
    Ok(counts)
}

/// The first symbol of each table's window.
fn windows_around_medians<I: Copy + TryInto<u32>, T: Copy + Into<i32>>(
    tables: usize,
    width: usize,
    indexes: Column<'_, I>,
    symbols: &[T],
) -> Vec<i32> {
    // An odd step does not keep to a few columns of an array whose width is a power of two.
    let places = (0..symbols.len()).step_by((symbols.len() / (SAMPLE * tables.max(16))) | 1);
    let mut sample: Vec<(usize, i32)> = places
        .map(|index| (table_number(indexes.get(index)) as usize, symbols[index].into()))
        .collect();
    sample.sort_unstable();
    let mut medians = vec![0; tables];
    for same in sample.chunk_by(|left, right| left.0 == right.0) {
        let (table, median) = same[same.len() / 2];
        medians.get_mut(table).into_iter().for_each(|place| *place = median);
    }
    let first =
        |median: i32| median.saturating_sub(width as i32 / 2).min(i32::MAX - (width as i32 - 1));
    medians.into_iter().map(first).collect()
}

/// The table of these counts, of which the last is the escape's.
fn table(first: i32, counts: &[u32]) -> Result<Frequencies, Error> {
    let (counts, missed) = (&counts[..counts.len() - 1], counts[counts.len() - 1]);
    let sum = |part: Range<usize>| counts[part].iter().sum::<u32>();
    let (mut kept, all) = (densest(counts), sum(0..counts.len()));
    if !are_outliers(all - sum(kept.clone()), all as usize) {
        let last = counts.iter().rposition(|&count| count > 0).unwrap_or(0);
        kept = counts.iter().position(|&count| count > 0).unwrap_or(0)..last + 1;
    }
    let escape = missed + all - sum(kept.clone());
    let first = if kept.is_empty() { 0 } else { first + kept.start as i32 };
    let squares = counts[kept].iter().map(|&count| square_near(count.into())).collect();
    Frequencies::new(first, squares, escape.max(1))
}

/// The stretch of `counts` without its far outliers, by Kadane's search for the greatest sum.
fn densest(counts: &[u32]) -> Range<usize> {
    let (mut best, mut best_sum, mut start, mut sum) = (0..0, 0, 0, 0);
    for (place, &count) in counts.iter().enumerate() {
        sum += i64::from(count) * SPARSEST - 1;
        if sum > best_sum {
            (best, best_sum) = (start..place + 1, sum);
        } else if sum < 0 {
            (start, sum) = (place + 1, 0);
        }
    }
    best
}
