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
use crate::simd::{Floats, Ints, Mask, Simd};

pub(super) const INFINITY: i32 = f32::INFINITY.to_bits() as i32;
/// The largest `f32` that fits an `i32`.
pub(crate) const GREATEST_MEAN: f32 = 2_147_483_520.0;
/// Beyond these a scale changes nothing that matters, and could overflow.
pub(crate) const SCALES: (f32, f32) = (1.0 / (1 << 20) as f32, (1 << 27) as f32);

/// [`Gaussian`], [`Laplace`] or [`Logistic`]: what a [`Mixture`](super::Mixture) is made of.
pub trait Curve<'a>: IntoCurves<'a> {}

pub trait IntoCurves<'a> {
    #[doc(hidden)]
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

/// One of the three, chosen at run time.
#[derive(Clone, Copy, Debug)]
pub struct AnyCurve<'a> {
    pub(super) family: Curves<'a>,
    pub(super) support: Support,
}

quantized_model!(AnyCurve);

impl AnyCurve<'_> {
    /// The bits of the means and of the scales from `index` on, unchecked.
    #[inline(always)]
    pub(crate) fn parameters<S: Simd>(&self, simd: S, index: usize) -> [Ints<S>; 2] {
        [self.family.means.load(simd, index), self.family.scales.load(simd, index)]
    }

    pub(crate) fn with_parameters<'a>(&self, means: &'a [f32], scales: &'a [f32]) -> AnyCurve<'a> {
        let (shape, means, scales) = (self.family.shape, Column(means), Column(scales));
        AnyCurve { family: Curves { shape, means, scales }, support: self.support }
    }
}

/// The lanes whose means are invalid, and those whose scales are, from their bits.
#[inline(always)]
pub(crate) fn faults<S: Simd>(mean: Ints<S>, scale: Ints<S>) -> [Mask<S>; 2] {
    [(mean & i32::MAX).is_above(INFINITY - 1), (scale - 1).is_above_unsigned(INFINITY - 2)]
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
        let scale = Floats::from_bits(self.scales.load(simd, index));
        self.bell(mean.clamp(-GREATEST_MEAN, GREATEST_MEAN), scale.clamp(SCALES.0, SCALES.1))
    }

    #[inline(always)]
    fn bell<S: Simd>(&self, mean: Floats<S>, scale: Floats<S>) -> Bell<S> {
        Bell { shape: self.shape, mean, scale, slope: scale.filled(self.shape.unit) / scale }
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

    fn as_single(&self) -> Option<Curves<'_>> {
        Some(*self)
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, index: usize) -> Result<Bell<S>, Error> {
        const MEAN: &Requirement = &Requirement { name: "the mean", expected: "finite" };
        const SCALE: &Requirement =
            &Requirement { name: "the scale", expected: "finite and above zero" };
        // Positive floats are ordered as their bits are.
        let bits = |number: f32| number.to_bits() as i32;
        let (mean, scale) = (self.means.load(simd, index), self.scales.load(simd, index));
        let is_extreme = (mean & i32::MAX).is_above(bits(GREATEST_MEAN))
            | (scale - bits(SCALES.0)).is_above_unsigned(bits(SCALES.1) - bits(SCALES.0));
        if !is_extreme.any() {
            return Ok(self.bell(Floats::from_bits(mean), Floats::from_bits(scale)));
        }
        std::hint::cold_path();
        let [mean_is_invalid, scale_is_invalid] = faults(mean, scale);
        refuse(index, mean_is_invalid, MEAN)?;
        refuse(index, scale_is_invalid, SCALE)?;
        Ok(self.reload(simd, index))
    }
}

/// A curve for each lane.
pub(super) struct Bell<S: Simd> {
    shape: &'static Shape,
    mean: Floats<S>,
    scale: Floats<S>,
    /// The shape's units from one integer to the next.
    slope: Floats<S>,
}

impl<S: Simd> Cdf<S> for Bell<S> {
    const IS_UNEVEN: bool = false;

    #[inline(always)]
    fn outline(&self) -> Outline<S> {
        let Self { mean, scale, shape, .. } = *self;
        Outline { mean, greatest_scale: scale, stray: scale * shape.stray }
    }

    #[inline(always)]
    fn counts_to(&self, centre: Floats<S>, place: Floats<S>, counts: Floats<S>) -> Floats<S> {
        self.shape.counts_to((place - (self.mean - centre + 0.5)) * self.slope, counts)
    }

    #[inline(always)]
    fn bracket(&self, centre: Floats<S>, parts: Floats<S>, side: Floats<S>) -> Range<Floats<S>> {
        let distance = self.scale.times_sign_of(side) * self.shape.distance_of_tail(parts);
        self.mean - centre + distance..self.mean - centre + distance
    }
}
