use core::hint::cold_path;

use super::quantized::{Continuous, Edges};
use super::shape::{ONE, Shape};
use crate::error::require;
use crate::subnormal::{self, LIFT, TINY, lift};
use crate::{ModelError, requirement};

/// Above this, the inverse of a scale is subnormal.
const HUGE_SCALE: f64 = 1.0 / f64::MIN_POSITIVE;

/// A bell-shaped distribution with a centre and a scale. Both must be finite, and the scale above 0.
///
/// ```
/// let curve = ac_models::parametric::Curve::gaussian(10.0, 2.0)?;
/// assert!((curve.cdf(12.0) - 0.8413).abs() < 0.001);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curve {
    shape: Shape,
    pub(super) mean: f64,
    pub(super) scale: f64,
    inverse_scale: f64,
}

impl Curve {
    /// The normal distribution. Its `scale` is the standard deviation.
    ///
    /// # Errors
    ///
    /// [`ModelError::InvalidParameter`] unless both are finite and the scale is above zero. Also
    /// for a scale above 2¹⁰²² with a mean nearly as large, in a thread that flushes subnormals.
    #[inline]
    pub fn gaussian(mean: f64, scale: f64) -> Result<Self, ModelError> {
        Self::new(Shape::Gaussian, mean, scale)
    }

    /// The distribution whose density falls as `e^(-|x - mean| / scale)`.
    ///
    /// # Errors
    ///
    /// As [`gaussian`](Self::gaussian).
    #[inline]
    pub fn laplace(mean: f64, scale: f64) -> Result<Self, ModelError> {
        Self::new(Shape::Laplace, mean, scale)
    }

    /// The distribution whose CDF is the sigmoid of `(x - mean) / scale`.
    ///
    /// # Errors
    ///
    /// As [`gaussian`](Self::gaussian).
    #[inline]
    pub fn logistic(mean: f64, scale: f64) -> Result<Self, ModelError> {
        Self::new(Shape::Logistic, mean, scale)
    }

    /// The heavy-tailed distribution that has half its probability within `scale` of `median`.
    ///
    /// # Errors
    ///
    /// As [`gaussian`](Self::gaussian).
    #[inline]
    pub fn cauchy(median: f64, scale: f64) -> Result<Self, ModelError> {
        Self::new(Shape::Cauchy, median, scale)
    }

    /// The probability below `x` as the coder sees it: within 0.0002 of the true one, and the same on
    /// every platform. Use it to build CDFs of your own.
    pub fn cdf(&self, x: f64) -> f64 {
        let below = if x.abs().max(self.mean.abs()) < TINY {
            self.shape.below((lift(x) - lift(self.mean)) * (self.inverse_scale / LIFT))
        } else {
            self.below(x)
        };
        f64::from(below) / f64::from(ONE)
    }

    /// The same shape elsewhere. The mean must be finite, and the scale and its inverse normal.
    #[inline(always)]
    pub(super) fn moved(&self, mean: f64, scale: f64) -> Self {
        Self { shape: self.shape, mean, scale, inverse_scale: 1.0 / scale }
    }

    #[inline(always)]
    fn new(shape: Shape, mean: f64, scale: f64) -> Result<Self, ModelError> {
        // Positive floats are ordered as their bits are, which makes each test one comparison.
        const INFINITE: u64 = f64::INFINITY.to_bits();
        require(mean.to_bits() << 1 < INFINITE << 1, requirement::MEAN)?;
        if scale.to_bits().wrapping_sub(1) >= HUGE_SCALE.to_bits() {
            cold_path();
            require(scale.to_bits().wrapping_sub(1) < INFINITE - 1, requirement::SCALE)?;
            let is_centred = mean.abs() < HUGE_SCALE * TINY;
            require(is_centred || !subnormal::are_flushed(), requirement::FLUSHED_SCALE)?;
        }
        // An infinite inverse would make NaN at the mean itself.
        Ok(Self { shape, mean, scale, inverse_scale: 1.0 / scale.max(f64::MIN_POSITIVE) })
    }
}

impl Continuous for Curve {}

impl Edges for Curve {
    #[inline(always)]
    fn below(&self, x: f64) -> u32 {
        self.shape.below((x - self.mean) * self.inverse_scale)
    }

    #[inline(always)]
    fn guess(&self, fraction: u32) -> f64 {
        self.mean + self.scale * self.shape.quantile(fraction)
    }

    fn between(&self, from: f64, to: f64) -> f64 {
        let [from, to] = [from, to].map(|x| (x - self.mean) / self.scale.max(f64::MIN_POSITIVE));
        // The lower tail is the one that floats resolve.
        let (from, to) = if from > 0.0 { (-to, -from) } else { (from, to) };
        self.shape.exact_below(to) - self.shape.exact_below(from)
    }
}
