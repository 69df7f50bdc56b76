//! Linear prediction within each lane's stretch of a series.

use super::vectors;
use crate::simd::{Ints, Simd, Task, Twice};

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

    /// Several vectors at once share the load of each weight.
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        if const { S::WIDTH == 8 } && self.lanes >= 4 * S::WIDTH {
            self.filter(Twice(Twice(simd)));
        } else if const { S::WIDTH >= 8 } && self.lanes >= 2 * S::WIDTH {
            self.filter(Twice(simd));
        } else {
            self.filter(simd);
        }
    }
}

impl Filtering<'_> {
    #[inline(always)]
    fn filter<S: Simd>(self, simd: S) {
        let Self { filter, lanes, tile, is_inverse } = self;
        let (rows, shift) = (tile.len() / lanes, filter.shift as i32);
        for turn in 0..rows {
            // Either way, the rows above are as they were before filtering.
            let row = if is_inverse { turn } else { rows - 1 - turn };
            let (above, values) = tile.split_at_mut(row * lanes);
            let weights = &filter.weights[..filter.weights.len().min(row)];
            for lane in vectors::<S>(lanes) {
                // With the sign flipped, a shift that brings in zeros rounds down.
                let mut sum = Ints::splat(simd, i32::MIN + (1 << shift >> 1));
                let mut place = above.len() + lane;
                for &weight in weights {
                    place -= lanes;
                    sum = sum + Ints::load(simd, above, place) * weight;
                }
                let predictions = (sum >> shift) + (i32::MIN >> shift);
                let old = Ints::load(simd, values, lane);
                (if is_inverse { old + predictions } else { old - predictions })
                    .store(values, lane);
            }
        }
    }
}
