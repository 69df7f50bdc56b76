//! Linear prediction within each lane's stretch of a series.

use crate::simd::{Ints, Simd, Task};

pub(super) const MAX_TAPS: usize = 32;

/// Predicts an integer as the weighted sum of those before it, over `2^shift`. The sum wraps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Filter {
    /// The nearest first.
    pub(super) weights: Vec<i32>,
    /// Below 16.
    pub(super) shift: u32,
}

/// Takes the predictions from a tile whose rows have an integer for each lane, or adds them again.
pub(super) struct Filtering<'a> {
    pub(super) filter: &'a Filter,
    pub(super) lanes: usize,
    pub(super) tile: &'a mut [i32],
    pub(super) is_inverse: bool,
}

impl Task for Filtering<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { filter, lanes, tile, is_inverse } = self;
        let (rows, shift) = (tile.len() / lanes, filter.shift as i32);
        for turn in 0..rows {
            // Either way, the rows above are as they were before filtering.
            let row = if is_inverse { turn } else { rows - 1 - turn };
            let (above, values) = tile.split_at_mut(row * lanes);
            let weights = &filter.weights[..filter.weights.len().min(row)];
            for lane in (0..lanes / S::WIDTH).map(|vector| vector * S::WIDTH) {
                // With the sign flipped, a shift that brings in zeros rounds down.
                let mut sum = Ints::splat(simd, i32::MIN + (1 << shift >> 1));
                for (tap, &weight) in weights.iter().enumerate().rev() {
                    sum = sum + Ints::load(simd, above, (row - 1 - tap) * lanes + lane) * weight;
                }
                let predictions = (sum >> shift) + (i32::MIN >> shift);
                let old = Ints::load(simd, values, lane);
                (if is_inverse { old + predictions } else { old - predictions })
                    .store(values, lane);
            }
        }
    }
}
