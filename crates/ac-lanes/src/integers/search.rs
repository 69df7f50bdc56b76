//! Finds the bin of each integer: a table on a logarithmic scale, and then a short bisection.

use super::Bin;
use crate::kernel::SCALAR;
use crate::simd::{Ints, Simd};

/// An octave has 16 cells, and each sign 32 octaves.
const CELL_BITS: i32 = 4;
const CELLS: usize = 32 << CELL_BITS;

pub(super) struct Search {
    /// For each cell, its first bin in the low half, and that bin's level in the high half.
    firsts: Vec<i32>,
    /// The steps of the bisection that the most crowded cell needs.
    steps: u32,
    /// The last integer of each bin, and its level.
    lasts: Vec<i32>,
    levels: Vec<i32>,
}

impl Search {
    /// The bins are in order. Each ends where the next begins, and together they hold every `i32`.
    pub(super) fn new(bins: &[Bin]) -> Self {
        let lasts: Vec<i32> = bins[1..].iter().map(|bin| bin.base - 1).chain([i32::MAX]).collect();
        let (mut firsts, mut crowd) = (vec![0; 2 * CELLS], 0);
        let (mut unfilled, mut first_here) = (0, 0);
        for (number, (bin, &last)) in (0..).zip(bins.iter().zip(&lasts)) {
            let cell = |value: i32| cells(Ints::splat(SCALAR, value)).1[0] as usize;
            if cell(bin.base) < unfilled {
                crowd = crowd.max(number - first_here);
            }
            if cell(last) >= unfilled {
                firsts[unfilled..=cell(last)].fill(number | (bin.level as i32) << 16);
                (unfilled, first_here) = (cell(last) + 1, number);
            }
        }
        let levels = bins.iter().map(|bin| bin.level as i32).collect();
        Self { firsts, steps: i32::BITS - i32::leading_zeros(crowd), lasts, levels }
    }

    /// The number and the level of each integer's bin.
    #[inline(always)]
    pub(super) fn find<S: Simd>(&self, values: Ints<S>) -> (Ints<S>, Ints<S>) {
        let firsts = cells(values).gather(&self.firsts);
        let mut bins = firsts & 0xFFFF;
        if self.steps == 0 {
            return (bins, firsts >> 16);
        }
        for step in (0..self.steps).rev().map(|bit| 1 << bit) {
            let is_later = values.is_above((bins + (step - 1)).gather(&self.lasts));
            bins = bins.unless(is_later, bins + step);
        }
        (bins, bins.gather(&self.levels))
    }
}

/// Cells are in the order of their integers.
#[inline(always)]
fn cells<S: Simd>(values: Ints<S>) -> Ints<S> {
    let signs = Ints::splat(values.0, 0) - (values >> 31);
    let magnitudes = values ^ signs;
    // With a zero below the bits that count, rounding to a float cannot carry into them.
    let floats = (magnitudes & ((magnitudes >> (CELL_BITS + 1)) ^ -1)).to_floats();
    let cells = ((floats.to_bits() >> (23 - CELL_BITS)) - (126 << CELL_BITS)).max(0);
    (cells ^ signs) + CELLS as i32
}
