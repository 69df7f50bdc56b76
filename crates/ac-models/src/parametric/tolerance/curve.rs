//! A curve's scale is snapped first, on a logarithmic grid, since it decides the grid of the mean.

use ac_core::{Decode, Encode, Error, Model};
use libm::sqrt;

use super::logarithm::{cube_root, exp2, log2};
use super::shift::{Span, TICKS};
use super::{OnGrid, Snap, Tolerance};
use crate::parametric::{Curve, Quantized};

const CELL: f64 = TICKS as f64;
/// Both are well outside any support. Clamping brings no two values further apart.
const LARGEST_MEAN: f64 = (1_u64 << 33) as f64;
const LARGEST_SCALE: f64 = (1_u64 << 40) as f64;
/// This keeps the largest mean within 2⁵⁰ ticks, and its rounding within one.
const FINEST_STEP: f64 = 1.0 / (1 << 12) as f64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct CurveGrid {
    /// Absolute for means, and relative for scales.
    pub(super) margin: f64,
    ticks_per_octave: f64,
    octaves_per_tick: f64,
    /// By chance, one scale in so many lies at an edge.
    scale_period: f64,
    /// The same for means, if their cells were 1 wide.
    mean_period: f64,
    /// The width of the means' cells at a scale of 1, and at the least.
    unit_step: f64,
    least_step: f64,
}

/// The grid of the mean, under one snapped scale.
pub(super) struct MeanGrid {
    scale: f64,
    step: f64,
    ticks_per_unit: f64,
    period: f64,
}

impl CurveGrid {
    pub(super) fn new(margin: f64) -> Self {
        // Snapping costs about 0.06 step² bits, and the flags a multiple of margin / step.
        let octaves = 1.0 / (0.14 / cube_root(margin) + 0.25);
        Self {
            margin,
            ticks_per_octave: CELL / octaves,
            octaves_per_tick: octaves / CELL,
            // A span is 2 to 4 margins of an octave wide: never a quarter of a cell.
            scale_period: octaves / (3.0 * margin),
            mean_period: 1.0 / (2.0 * margin),
            unit_step: 0.9 * octaves,
            // Under a narrow curve, only means within a step of a half-integer lose by snapping,
            // so the cost is linear in the step. This is always over four margins.
            least_step: (1.0 / (0.2 / sqrt(margin) + 1.0)).max(FINEST_STEP),
        }
    }

    #[inline(always)]
    fn scale_position(&self, scale: f64) -> f64 {
        // Smaller scales are lost in the mean's rounding, and so need no flags.
        log2(scale.clamp(self.least_step / 8.0, LARGEST_SCALE)) * self.ticks_per_octave
    }

    #[inline(always)]
    pub(super) fn scale_span(&self, scale: f64) -> Span {
        let factor = 1.0 + self.margin;
        Span::new(self.scale_position(scale / factor), self.scale_position(scale * factor))
    }

    #[inline(always)]
    pub(super) fn mean_grid(&self, scale_middle: f64) -> MeanGrid {
        let power = scale_middle * self.octaves_per_tick;
        // Snapping costs with (step / scale)², and flags with 1 / step: hence the two thirds.
        let step = (self.unit_step * exp2(power * (2.0 / 3.0))).max(self.least_step);
        let (ticks_per_unit, period) = (CELL / step, step * self.mean_period);
        MeanGrid { scale: exp2(power), step, ticks_per_unit, period }
    }
}

impl MeanGrid {
    #[inline(always)]
    fn position(&self, mean: f64) -> f64 {
        mean.clamp(-LARGEST_MEAN, LARGEST_MEAN) * self.ticks_per_unit
    }

    /// Rounding cannot carry a bound past the decoder's mean, which is a float itself.
    #[inline(always)]
    pub(super) fn span(&self, mean: f64, margin: f64) -> Span {
        Span::new(self.position(mean - margin), self.position(mean + margin))
    }

    /// `model` at the middle of a cell, and wider by the variance that snapping adds.
    #[inline(always)]
    fn snapped(&self, model: &Quantized<Curve>, middle: f64) -> Quantized<Curve> {
        let scale = sqrt(self.scale * self.scale + self.step * self.step * (1.0 / 12.0));
        model.support.quantize(model.distribution.moved(middle * (self.step / CELL), scale))
    }
}

impl Snap for Quantized<Curve> {}

impl OnGrid for Quantized<Curve> {
    #[inline]
    fn write_snapped<E: Encode>(
        &self,
        Tolerance { curve: grid, scale_shift, mean_shift, .. }: &mut Tolerance,
        encoder: &mut E,
        value: i32,
    ) -> Result<(), Error> {
        self.support.check_total(E::MAX_TOTAL)?;
        if !self.support.can_code(value) {
            return Err(Error::SymbolOutsideModel);
        }
        let span = grid.scale_span(self.distribution.scale);
        scale_shift.write(encoder, grid.scale_period, &[span])?;
        let means = grid.mean_grid(scale_shift.snap_span(span));
        let span = means.span(self.distribution.mean, grid.margin);
        mean_shift.write(encoder, means.period, &[span])?;
        means.snapped(self, mean_shift.snap_span(span)).write(encoder, value)
    }

    #[inline]
    fn read_snapped<D: Decode>(
        &self,
        Tolerance { curve: grid, scale_shift, mean_shift, .. }: &mut Tolerance,
        decoder: &mut D,
    ) -> Result<i32, Error> {
        self.support.check_total(D::MAX_TOTAL)?;
        scale_shift.read(decoder, grid.scale_period)?;
        let means = grid.mean_grid(scale_shift.snap(grid.scale_position(self.distribution.scale)));
        mean_shift.read(decoder, means.period)?;
        means.snapped(self, mean_shift.snap(means.position(self.distribution.mean))).read(decoder)
    }
}
