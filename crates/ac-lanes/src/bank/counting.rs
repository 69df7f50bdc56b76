//! Counts symbols under their contexts.

use super::frequencies::{Frequencies, MAX_SYMBOLS, square_near};
use super::{INDEX, MAX_COUNTS, table_number};
use crate::message::Column;
use crate::{Error, Kernel};

/// The most symbols that are looked at to find each context's median.
const SAMPLE: usize = 1 << 16;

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
    let width = range.min((MAX_COUNTS / 2 / tables).min(MAX_SYMBOLS - 1) as u64) as usize;
    let firsts = match width as u64 == range {
        true => vec![least; tables],
        false => windows_around_medians(tables, width, Column(indexes), symbols),
    };

    let mut counts = vec![0_u32; tables * (width + 1)];
    for (index, &symbol) in symbols.iter().enumerate() {
        let table = table_number(Column(indexes).get(index)) as usize;
        let first = firsts.get(table).ok_or(Error::InvalidEntry { index, requirement: INDEX })?;
        let place = (symbol.into().wrapping_sub(*first) as u32 as usize).min(width);
        let count = &mut counts[table * (width + 1) + place];
        *count = count.saturating_add(1);
    }
    counts.chunks(width + 1).zip(firsts).map(|(counts, first)| table(first, counts)).collect()
}

/// The first symbol of each table's window.
fn windows_around_medians<I: Copy + TryInto<u32>, T: Copy + Into<i32>>(
    tables: usize,
    width: usize,
    indexes: Column<'_, I>,
    symbols: &[T],
) -> Vec<i32> {
    // An odd step does not keep to a few columns of an array whose width is a power of two.
    let places = (0..symbols.len()).step_by((symbols.len() / SAMPLE) | 1);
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
    let (counts, escape) = (&counts[..counts.len() - 1], counts[counts.len() - 1].max(1));
    let start = counts.iter().position(|&count| count > 0).unwrap_or(0);
    let end = counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
    let squares = counts[start..end].iter().map(|&count| square_near(count.into())).collect();
    Frequencies::new(if end == 0 { 0 } else { first + start as i32 }, squares, escape)
}
