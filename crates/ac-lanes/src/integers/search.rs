//! Finds the bin of each integer: by a table on a logarithmic scale, and where a cell of that holds
//! several bins, by bisection. That is rare but for lumps, and then goes integer by integer.

use super::{Bin, Row, entry, vectors};
use crate::kernel::SCALAR;
use crate::simd::{Ints, Simd};

/// An octave has 64 cells, and each sign 32 octaves.
const CELL_BITS: i32 = 6;
const CELLS: usize = 32 << CELL_BITS;

/// What is found has the bin's number in these bits, and its level where an entry has.
pub(super) const BIN: i32 = (1 << BIN_BITS) - 1;
const BIN_BITS: i32 = 12;

pub(super) struct Search {
    /// For each cell, its first bin, and in the bits above the number how many more it has.
    firsts: Vec<i32>,
    is_crowded: bool,
    /// The last integer of each bin, and what is found for it.
    lasts: Vec<i32>,
    results: Vec<i32>,
}

impl Search {
    /// The bins are in order. Each ends where the next begins, and together they hold every `i32`.
    pub(super) fn new(bins: &[Bin]) -> Self {
        let lasts: Vec<i32> = bins[1..].iter().map(|bin| bin.base - 1).chain([i32::MAX]).collect();
        let result = |(number, bin): (i32, &Bin)| number | (bin.level as i32) << entry::LEVEL;
        let results: Vec<i32> = (0..).zip(bins).map(result).collect();
        let (mut firsts, mut is_crowded) = (Vec::with_capacity(2 * CELLS + 1), false);
        for ((bin, &last), &result) in bins.iter().zip(&lasts).zip(&results) {
            let cell = |value: i32| cells(Ints::splat(SCALAR, value)).1[0] as usize;
            if let Some(first) = firsts.get_mut(cell(bin.base)) {
                (*first, is_crowded) = (*first + (1 << BIN_BITS), true);
            }
            firsts.resize(cell(last) + 1, result);
        }
        Self { firsts, is_crowded, lasts, results }
    }

    /// Finds the bins of a value for each lane.
    #[inline(always)]
    pub(super) fn find<S: Simd>(&self, simd: S, values: &[i32], found: &mut Row) {
        for lane in vectors::<S>(values.len()) {
            cells(Ints::load(simd, values, lane)).store(found, lane);
        }
        let mut crowded = 0_u128;
        for lane in vectors::<S>(values.len()) {
            let firsts = Ints::load(simd, found, lane).gather(&self.firsts);
            firsts.store(found, lane);
            if self.is_crowded {
                crowded |= u128::from((firsts & BIN << BIN_BITS).is_above(0).bits()) << lane;
            }
        }
        while crowded != 0 {
            let lane = crowded.trailing_zeros() as usize;
            crowded &= crowded - 1;
            let (first, more) =
                ((found[lane] & BIN) as usize, (found[lane] >> BIN_BITS & BIN) as usize);
            let later =
                self.lasts[first..first + more].partition_point(|&last| last < values[lane]);
            found[lane] = self.results[first + later];
        }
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
    // Missing values can be common, so they have a cell to themselves.
    ((cells ^ signs) + (CELLS as i32 + 1)).unless(values.equals(i32::MIN), 0)
}
