//! The cells to which parameters snap, and the proof that both sides find the same.
//!
//! Three numbers snap: the scale, the *reach*, which is how far the other side's mean can be, and
//! then the mean, in a step that follows from those two. Each becomes an integer by a function that
//! never falls. The encoder bounds the other side's number, and asks that both bounds snap alike.
//!
//! A bound is a float. If the other side's real number is at most `x`, then its float is at most
//! `x` rounded, since rounding keeps order. So margins allow for this side's rounding alone.
//!
//! Snapping costs bits as the square of a cell's width, and moves cost as the margin over the
//! width. Their sum is least for a width that goes as the cube root of the margin.

use super::Tolerance;
use crate::parametric::{GREATEST_MEAN, SCALES, faults};
use crate::simd::{Floats, Ints, Mask, Simd};

/// The places that a grid can have, evenly spread over a cell.
const SHIFTS: i32 = 64;
/// A move goes so many on: odd, so that it visits all, and far, by nearly the golden section.
const STRIDE: u8 = 25;
/// A little over 2⁻²⁴, the most by which rounding to an `f32` changes a number, relatively.
const ROUNDING: f32 = 6e-8;
/// A cell of reaches is an eighth of an octave. The bits of a float are nearly its logarithm.
const REACH_CELL: i32 = 1 << 20;
/// Means differ by at most two reaches, which changes a reach by just over 2 in its bits. Rounding
/// it on both sides adds at most 3.
const REACH_MARGIN: i32 = 8;

/// Which grid moves. That of the reaches goes with that of the scales.
#[derive(Clone, Copy, Debug)]
pub(super) enum Axis {
    Scale,
    Mean,
}

/// Where the grid of each [`Axis`] stands. At first, the mean 0 is in the middle of a cell.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shifts([u8; 2]);

impl Shifts {
    #[inline(always)]
    pub(super) fn advance(&mut self, axis: Axis) {
        self.0[axis as usize] = (self.0[axis as usize] + STRIDE) % SHIFTS as u8;
    }

    #[inline(always)]
    fn cells(self, axis: Axis, width: i32) -> Cells {
        Cells { width, offset: i32::from(self.0[axis as usize]) * (width / SHIFTS) }
    }
}

/// Cells of integers, whose width is a power of two.
#[derive(Clone, Copy)]
struct Cells {
    width: i32,
    offset: i32,
}

impl Cells {
    #[inline(always)]
    fn middle<S: Simd>(self, number: Ints<S>) -> Ints<S> {
        ((number + (self.offset + self.width / 2)) & -self.width) - self.offset
    }

    #[inline(always)]
    fn separate<S: Simd>(self, low: Ints<S>, high: Ints<S>) -> Mask<S> {
        self.middle(low).is_below(self.middle(high))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    drift: f32,
    /// The other side's scale lies between these multiples of this side's.
    factors: (f32, f32),
    /// The width of a cell of scales, in their bits: from 1/32 of an octave to two octaves.
    scale_cell: i32,
}

/// The bits of snapped parameters, and the lanes in which the other side might find others.
pub(super) struct Snapped<S: Simd> {
    pub(super) mean: Ints<S>,
    pub(super) scale: Ints<S>,
    /// The scale's bounds rule out at most 14 shifts, and the reach's 1. So moves end.
    pub(super) scale_is_near: Mask<S>,
    /// Its bounds are at most 4 reaches apart, and a step is over 7. That rules out at most 39.
    pub(super) mean_is_near: Mask<S>,
}

impl Grid {
    pub(super) fn new(tolerance: Tolerance) -> Self {
        let drift = tolerance.drift();
        let exponent = (drift.to_bits() >> 23) as i32 - 127;
        let factors = (1.0 - drift, 1.0 / (1.0 - drift));
        Self { drift, factors, scale_cell: 1 << (26 + exponent.div_euclid(3)) }
    }

    /// Takes the bits of parameters. Invalid ones stay as they are, for the curve to refuse.
    #[inline(always)]
    pub(super) fn snap<S: Simd>(&self, shifts: Shifts, given: [Ints<S>; 2]) -> Snapped<S> {
        // Held by their bits, so that no NaN gets further.
        let bits = |number: f32| number.to_bits() as i32;
        let size = Floats::from_bits((given[0] & i32::MAX).min(bits(GREATEST_MEAN)));
        let mean = size.times_sign_of(Floats::from_bits(given[0]));
        let scale = Floats::from_bits(given[1].clamp(bits(SCALES.0), bits(SCALES.1)));
        let reach = size * ROUNDING + self.drift;

        let scales = shifts.cells(Axis::Scale, self.scale_cell);
        let reaches = shifts.cells(Axis::Scale, REACH_CELL);
        let snapped_scale = scales.middle(scale.to_bits());
        let step = step_exponent(
            Floats::from_bits(reaches.middle(reach.to_bits())),
            Floats::from_bits(snapped_scale),
        );
        // A mean is at most 2²⁴ reaches, and so below 2²⁸ units.
        let unit = step - SHIFTS.ilog2() as i32;
        let (means, per_unit) = (shifts.cells(Axis::Mean, SHIFTS), power_of_two((unit ^ -1) + 1));
        let snapped_mean =
            means.middle((mean * per_unit).truncate()).to_floats() * power_of_two(unit);
        // A curve much narrower than a step would miss its symbols.
        let snapped_scale = snapped_scale.max(power_of_two(step - 2).to_bits());

        let [mean_is_invalid, scale_is_invalid] = faults(given[0], given[1]);
        Snapped {
            mean: snapped_mean.to_bits().unless(mean_is_invalid, given[0]),
            scale: snapped_scale.unless(scale_is_invalid, given[1]),
            scale_is_near: scales
                .separate((scale * self.factors.0).to_bits(), (scale * self.factors.1).to_bits())
                | reaches.separate(reach.to_bits() - REACH_MARGIN, reach.to_bits() + REACH_MARGIN),
            mean_is_near: means.separate(
                ((mean - reach) * per_unit).truncate(),
                ((mean + reach) * per_unit).truncate(),
            ),
        }
    }
}

/// The logarithm of the step between means.
#[inline(always)]
fn step_exponent<S: Simd>(reach: Floats<S>, scale: Floats<S>) -> Ints<S> {
    // The 9 and the 5 are fits. `>>` is unsigned, so each dividend is first made positive.
    let cube_root = ((((reach * scale * scale).exponent() + 9 + 96) * 21_846) >> 16) - 32;
    // Under a curve narrower than an integer, snapping costs as the step and not as its square.
    let square_root = ((reach.exponent() + 5 + 64) >> 1) - 32;
    cube_root.max(square_root).max(reach.exponent() + 4)
}

#[inline(always)]
fn power_of_two<S: Simd>(exponent: Ints<S>) -> Floats<S> {
    Floats::from_bits((exponent + 127) << 23)
}
