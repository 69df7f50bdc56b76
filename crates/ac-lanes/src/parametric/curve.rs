//! One bell-shaped curve for each symbol.

use std::ops::{Range, RangeInclusive};

use ac_core::Requirement;

use super::cdf::{Cdf, Family, Outline};
use super::quantized::quantized_model;
use super::shape::Shape;
use super::window::Support;
use crate::Error;
use crate::error::refuse;
use crate::message::Column;
use crate::simd::{Floats, Simd};

pub(super) const INFINITY: i32 = f32::INFINITY.to_bits() as i32;
/// The largest `f32` that fits an `i32`.
pub(super) const GREATEST_MEAN: f32 = 2_147_483_520.0;
/// Beyond these a scale changes nothing that matters, and could overflow.
const SCALES: (f32, f32) = (1.0 / (1 << 20) as f32, (1 << 27) as f32);

/// [`Gaussian`], [`Laplace`] or [`Logistic`]: what a [`Mixture`](super::Mixture) is made of.
pub trait Curve<'a>: IntoCurves<'a> {}

pub trait IntoCurves<'a> {
    fn into_curves(self) -> (Curves<'a>, Support);
}

macro_rules! curve {
    ($(#[$docs:meta])* $name:ident, $shape:ident) => {
        $(#[$docs])*
        ///
        /// Each integer stands for the reals within a half of it. Any `i32` can be coded: one that
        /// is too rare for 16-bit counts takes an escape, and bits that grow with its distance.
        #[derive(Clone, Copy, Debug)]
        pub struct $name<'a> {
            family: Curves<'a>,
            support: Support,
        }

        impl<'a> $name<'a> {
            /// A mean and a scale for each symbol, or one for all. They are checked as they are
            /// used: both must be finite, and the scale above zero.
            pub fn new(means: &'a [f32], scales: &'a [f32]) -> Self {
                let (means, scales) = (Column(means), Column(scales));
                Self { family: Curves { shape: &Shape::$shape, means, scales }, support: Support::ALL }
            }

            /// Refuses symbols outside `support`, and gives the tails to the two at its ends, as
            /// clipping does. It has at most 2³⁰ values.
            #[must_use]
            pub fn within(self, support: RangeInclusive<i32>) -> Self {
                Self { support: Support::new(support), ..self }
            }
        }

        impl<'a> Curve<'a> for $name<'a> {}

        impl<'a> IntoCurves<'a> for $name<'a> {
            fn into_curves(self) -> (Curves<'a>, Support) {
                (self.family, self.support)
            }
        }

        quantized_model!($name);
    };
}

curve! {
    /// Normal distributions, rounded to integers. The scale is the standard deviation.
    ///
    /// ```
    /// use ac_lanes::{Encoder, Gaussian};
    ///
    /// let (pixels, means) = ([255_u8; 1000], [300.0; 1000]);
    /// let mut encoder = Encoder::new();
    /// encoder.encode(Gaussian::new(&means, &[10.0]).within(0..=255), &pixels)?;
    /// assert!(encoder.finish().len() < 16);
    /// # Ok::<(), ac_lanes::Error>(())
    /// ```
    Gaussian, GAUSSIAN
}
curve! {
    /// Distributions whose density falls as `e^(-|x - mean| / scale)`, rounded to integers.
    Laplace, LAPLACE
}
curve! {
    /// Distributions whose CDF is the sigmoid of `(x - mean) / scale`, rounded to integers.
    Logistic, LOGISTIC
}

#[derive(Clone, Copy, Debug)]
pub struct Curves<'a> {
    shape: &'static Shape,
    means: Column<'a, f32>,
    scales: Column<'a, f32>,
}

impl Curves<'_> {
    /// As `load`, for parameters that it has passed.
    #[inline(always)]
    pub(super) fn reload<S: Simd>(&self, simd: S, index: usize) -> Bell<S> {
        let mean = Floats::from_bits(self.means.load(simd, index));
        let scale = Floats::from_bits(self.scales.load(simd, index)).clamp(SCALES.0, SCALES.1);
        let (mean, inverse_scale) =
            (mean.clamp(-GREATEST_MEAN, GREATEST_MEAN), scale.filled(1.0) / scale);
        Bell { shape: self.shape, mean, scale, inverse_scale }
    }
}

impl Family for Curves<'_> {
    type Cdf<'a, S: Simd>
        = Bell<S>
    where
        Self: 'a;

    fn check(&self, count: usize) -> Result<(), Error> {
        self.means.check(count).and(self.scales.check(count))
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, index: usize) -> Result<Bell<S>, Error> {
        const MEAN: &Requirement = &Requirement { name: "the mean", expected: "finite" };
        const SCALE: &Requirement =
            &Requirement { name: "the scale", expected: "finite and above zero" };
        // Positive floats are ordered as their bits are.
        let bad_means = (self.means.load(simd, index) & i32::MAX).is_above(INFINITY - 1);
        let bad_scales = (self.scales.load(simd, index) - 1).is_above_unsigned(INFINITY - 2);
        if (bad_means | bad_scales).any() {
            refuse(index, bad_means, MEAN)?;
            refuse(index, bad_scales, SCALE)?;
        }
        Ok(self.reload(simd, index))
    }
}

/// A curve for each lane.
pub(super) struct Bell<S: Simd> {
    shape: &'static Shape,
    mean: Floats<S>,
    scale: Floats<S>,
    inverse_scale: Floats<S>,
}

impl<S: Simd> Cdf<S> for Bell<S> {
    #[inline(always)]
    fn outline(&self) -> Outline<S> {
        let stray = (self.scale * self.shape.stray).min(32768.0);
        Outline { mean: self.mean, least_scale: self.scale, greatest_scale: self.scale, stray }
    }

    #[inline(always)]
    fn below(&self, centre: Floats<S>, place: Floats<S>) -> Floats<S> {
        self.shape.below((place - (self.mean - centre)) * self.inverse_scale)
    }

    #[inline(always)]
    fn bracket(&self, centre: Floats<S>, probability: Floats<S>) -> Range<Floats<S>> {
        let quantile = self.mean - centre + self.scale * self.shape.quantile(probability);
        quantile..quantile
    }
}
