//! Fits a linear predictor to a series, by the covariance method.

use super::{MISSING, bits_each, scattered};
use crate::Kernel;
use crate::integers::filter::Filter;
use crate::logarithm::log2;

const TAPS: usize = 8;
/// The integers that are predicted from each sampled place on.
const PIECE: usize = 16;
/// A filter takes time, so it must save so many bits an integer, and so much of the size.
const LEAST_GAIN: (f32, f32) = (0.1, 0.015);

/// A filter, if one pays on a series whose code would have about `size` bytes.
pub(super) fn fit(kernel: Kernel, values: &[i32], size: usize) -> Option<Filter> {
    let length = values.len().checked_sub(TAPS + PIECE).filter(|_| size >= 1024)?;
    let starts = scattered(length, (length / 512).clamp(32, 256));
    let pieces: Vec<&[i32]> = starts.map(|start| &values[start..][..TAPS + PIECE]).collect();
    if pieces.iter().any(|piece| piece.contains(&MISSING)) {
        return None;
    }
    let windows = || pieces.iter().flat_map(|piece| piece.array_windows::<{ TAPS + 1 }>());
    let weights = solve(kernel.run(
        #[inline(always)]
        || covariances(windows()),
    ));
    // The sum must not wrap, but for outliers. Only its final value counts.
    let mut sizes: Vec<u32> = windows().map(|window| window[TAPS].unsigned_abs()).collect();
    let rank = sizes.len() - 1 - sizes.len() / 64;
    let shift = sizes.select_nth_unstable(rank).1.leading_zeros().checked_sub(3)?.min(12);
    let weights = weights.map(|weight| (weight * f64::from(1 << shift)).round() as i32);

    let residual = |window: &[i32; TAPS + 1]| {
        let terms = window.iter().zip(weights).map(|(value, weight)| value.wrapping_mul(weight));
        window[TAPS].wrapping_sub(terms.fold(1 << shift >> 1, i32::wrapping_add) >> shift)
    };
    let bits = |value: i32| log2(0.5 + value.unsigned_abs() as f32);
    let gain = windows().map(|window| bits(window[TAPS]) - bits(residual(window))).sum::<f32>();
    let least = LEAST_GAIN.0.max(LEAST_GAIN.1 * 8.0 * size as f32 / values.len() as f32);
    // Smaller is not cheaper if it smears a few common values, which only bins can tell.
    let cost = |integer: &dyn Fn(&[i32; TAPS + 1]) -> i32| {
        bits_each(
            &mut windows().step_by(sizes.len().div_ceil(1024) | 1).map(integer).collect::<Vec<_>>(),
        )
    };
    (gain > least * sizes.len() as f32
        && cost(&residual) + least / 2.0 < cost(&|window| window[TAPS]))
    .then(|| Filter { weights: weights.into_iter().rev().collect(), shift })
}

/// The products of each integer of a window with those before its last, summed.
#[inline(always)]
fn covariances<'a>(windows: impl Iterator<Item = &'a [i32; TAPS + 1]>) -> [[f32; TAPS]; TAPS + 1] {
    let mut sums = [[0.0; TAPS]; TAPS + 1];
    for window in windows {
        // A bit counts the same in a quiet passage as in a loud one.
        let window = window.map(|value| value as f32);
        let loudness = window.iter().fold(1.0, |most, value| value.abs().max(most));
        let weight = 1.0 / (loudness * loudness);
        for (sums, value) in sums.iter_mut().zip(window) {
            sums.iter_mut().zip(window).for_each(|(sum, other)| *sum += weight * value * other);
        }
    }
    sums
}

/// The weights, the farthest first, by Gauss-Jordan elimination of the normal equations.
fn solve(covariances: [[f32; TAPS]; TAPS + 1]) -> [f64; TAPS] {
    let mut rows: [[f64; TAPS + 1]; TAPS] =
        std::array::from_fn(|row| covariances.map(|column| column[row].into()));
    for (tap, row) in rows.iter_mut().enumerate() {
        // A ridge keeps the pivots above zero, whatever the sums' rounding.
        row[tap] = row[tap] * 1.000_002 + 1e-3;
    }
    for tap in 0..TAPS {
        let pivot = rows[tap].map(|entry| entry / rows[tap][tap]);
        for row in &mut rows {
            let factor = row[tap];
            row.iter_mut().zip(pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
        rows[tap] = pivot;
    }
    rows.map(|row| row[TAPS])
}
