use super::Curve;
use super::quantized::{Continuous, Edges};
use crate::error::require;
use crate::weights::Largest;
use crate::{ModelError, requirement};

/// The whole-number weight of the heaviest curve. With 256 curves, sums still fit 64 bits.
const HEAVIEST: f64 = (1 << 24) as f64;

/// A weighted sum of 1 to 256 curves, which may differ in kind. Their order does not matter.
///
/// ```
/// use ac_models::cost;
/// use ac_models::parametric::{Curve, Mixture, Support};
///
/// let peaks = [(1.0, Curve::gaussian(-9.0, 0.1)?), (3.0, Curve::laplace(9.0, 0.1)?)];
/// let mut model = Support::new(-20..=20)?.quantize(Mixture::new(&peaks)?);
/// assert!((cost::of_message(&mut model, [-9])? - 2.0).abs() < 0.001);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Mixture<'a> {
    components: &'a [(f64, Curve)],
    /// All weights become whole numbers in proportion to this, so that sums are exact.
    largest: Largest,
    total_weight: u64,
}

impl<'a> Mixture<'a> {
    /// The mixture of these weights and curves. The weights need not add up to one.
    ///
    /// # Errors
    ///
    /// If there are not 1 to 256 components, if a weight is negative or not finite, or if all are
    /// zero.
    #[inline]
    pub fn new(components: &'a [(f64, Curve)]) -> Result<Self, ModelError> {
        require((1..=256).contains(&components.len()), requirement::COMPONENTS)?;
        let largest = Largest::of(components.iter().map(|&(weight, _)| weight))?;
        let mixture = Self { components, largest, total_weight: 0 };
        Ok(Self { total_weight: mixture.weighed().map(|(weight, _)| weight).sum(), ..mixture })
    }

    fn weighed(&self) -> impl Iterator<Item = (u64, &Curve)> {
        self.components.iter().map(|(weight, curve)| {
            (u64::from((self.largest.ratio(*weight) * HEAVIEST) as u32), curve)
        })
    }
}

impl Continuous for Mixture<'_> {}

impl Edges for Mixture<'_> {
    #[inline]
    fn below(&self, x: f64) -> u32 {
        let sum: u64 =
            self.weighed().map(|(weight, curve)| weight * u64::from(curve.below(x))).sum();
        (sum / self.total_weight) as u32
    }

    #[inline]
    fn guess(&self, fraction: u32) -> f64 {
        let guesses = self.weighed().map(|(weight, curve)| weight as f64 * curve.guess(fraction));
        guesses.sum::<f64>() / self.total_weight as f64
    }

    fn between(&self, from: f64, to: f64) -> f64 {
        let parts = self.weighed().map(|(weight, curve)| weight as f64 * curve.between(from, to));
        parts.sum::<f64>() / self.total_weight as f64
    }
}
