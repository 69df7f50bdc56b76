//! Fitting a model to the integers. Nothing here is part of the format.
//!
//! The choices decide the bytes written, so they use only arithmetic that IEEE 754 fixes.

mod bins;
mod levels;
mod linear;
mod tables;

use super::Bin;
use super::contexts::Rule;
use super::filter::Filter;
use super::header::{Header, MAX_ROW};
use crate::Kernel;
use crate::histogram::GOLDEN_RATIO;

/// What stands for a missing value.
const MISSING: i32 = i32::MIN;

/// The choices that come before the integers are counted.
pub(super) struct Plan {
    pub(super) lanes: usize,
    pub(super) row: Option<usize>,
    pub(super) filter: Option<Filter>,
    pub(super) rule: Option<Rule>,
}

impl Plan {
    pub(super) fn new(kernel: Kernel, values: &[i32], row: Option<usize>) -> Self {
        let row = row.filter(|&row| (17..=MAX_ROW.min(values.len() / 4)).contains(&row));
        let row = row.filter(|&row| levels::are_told_by_the_row_above(values, row));
        let mut sample: Vec<i32> = scattered(values.len(), 256).map(|at| values[at]).collect();
        let size = (bits_each(&mut sample) / 8.0 * values.len() as f32) as usize;
        // A lane costs some six bytes. Long codes can afford more, and long inputs need some.
        let affordable = (size / 1024).clamp(1, 64).max(match values.len() {
            ..768 => 1,
            768..6144 => 8,
            _ => 16,
        });
        let lanes = 1 << affordable.min(row.map_or(usize::MAX, |row| row - 1)).ilog2();
        let filter = row.is_none().then(|| linear::fit(kernel, values, size)).flatten();
        Self { lanes, row, filter, rule: None }
    }

    /// Bins that hold every `i32`, for `values` in the order of the lanes. It sets the rule.
    pub(super) fn fit_bins(&mut self, values: &[i32]) -> Vec<Bin> {
        let count = (values.len() / 8).clamp(1024, 8192);
        let mut sample: Vec<i32> = scattered(values.len(), count).map(|at| values[at]).collect();
        let (mut bins, counts) = bins::fit(&mut sample, values.len());
        self.rule = levels::fit(&mut bins, &counts, values, self.row.unwrap_or(self.lanes));
        bins
    }

    /// The header, and the entry of each cell.
    pub(super) fn fit_tables(self, bins: &[Bin], cells: &[i32]) -> (Header, Vec<[u32; 2]>) {
        tables::fit(self, bins, cells)
    }
}

pub(super) fn bits_each(sample: &mut [i32]) -> f32 {
    bins::cost(sample) / sample.len().max(1) as f32
}

/// About `count` places below `length`, or all of them. They are even, but keep to no period.
fn scattered(length: usize, count: usize) -> impl Iterator<Item = usize> {
    let step = (length / count).max(1);
    (0..length / step).map(move |number| {
        let phase = (number as u32).wrapping_mul(GOLDEN_RATIO);
        number * step + ((u64::from(phase) * step as u64) >> 32) as usize
    })
}
