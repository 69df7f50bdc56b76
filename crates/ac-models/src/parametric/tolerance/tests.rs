//! The third part of the proof: some shift is always free.

use super::shift::{Shift, Span, TICKS};
use super::{Tolerance, bernoulli};

/// From 0.1 down to 10⁻¹⁴, closest together where spans are widest.
fn tolerances() -> impl Iterator<Item = Tolerance> {
    let tolerance = |step: i32| 0.1 * libm::exp(-f64::from(step * step) / 3000.0);
    (0..300).map(move |step| Tolerance::new(tolerance(step)).unwrap())
}

/// From `2^-octaves` to `2^octaves`.
fn magnitudes(octaves: f64) -> impl Iterator<Item = f64> {
    (-500..=500).map(move |step| libm::exp2(octaves * f64::from(step) / 500.0))
}

#[track_caller]
fn assert_roomy(span: Span) {
    assert!(span.width() <= u64::from(TICKS) * 2 / 3, "{}", span.width());
}

#[test]
fn the_branches_of_one_flag_leave_a_shift_free() {
    for Tolerance { categorical: grid, .. } in tolerances() {
        assert!(grid.most_per_shift > 0);
        for odds in magnitudes(2.0).chain(magnitudes(60.0)) {
            assert!(grid.span(odds).width() * u64::from(grid.most_per_shift) < TICKS.into());
        }
    }
}

#[test]
fn a_bit_leaves_shifts_free() {
    for Tolerance { bernoulli: grid, .. } in tolerances() {
        for odds in magnitudes(5.0).chain(magnitudes(60.0)) {
            assert_roomy(bernoulli::span(&grid, odds / (1.0 + odds)));
        }
    }
}

#[test]
fn a_curve_leaves_shifts_free() {
    for Tolerance { curve: grid, .. } in tolerances() {
        let finest = grid.mean_grid(Shift::default().snap_span(grid.scale_span(0.0)));
        for number in magnitudes(1.0).chain(magnitudes(45.0)) {
            assert_roomy(grid.scale_span(number));
            assert_roomy(finest.span(number, grid.margin));
        }
    }
}
