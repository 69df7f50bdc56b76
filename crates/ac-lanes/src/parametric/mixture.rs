use std::ops::{Range, RangeInclusive};

use ac_core::Requirement;

use super::cdf::{Cdf, Family, Outline};
use super::curve::{Curve, Curves, GREATEST_MEAN, INFINITY};
use super::quantized::quantized_model;
use super::window::Support;
use crate::Error;
use crate::error::{refuse, require};
use crate::message::Column;
use crate::simd::{Floats, Ints, Simd};

/// Weights above zero are held within these, and shares above the last, so that no product is subnormal.
const WEIGHTS: (f32, f32) = (1e-30, 1e30);
const LEAST_SHARE: f32 = 1.0 / (1 << 24) as f32;

/// Weighted sums of 1 to 256 curves, which may differ in kind, rounded to integers as they are.
///
/// ```
/// use ac_lanes::{Encoder, Gaussian, Laplace, Mixture};
///
/// let peaks = Mixture::new()
///     .with(&[1.0], Gaussian::new(&[-9.0], &[0.1]))
///     .with(&[3.0], Laplace::new(&[9.0], &[0.1]));
/// let mut encoder = Encoder::new();
/// encoder.encode(peaks, &[-9; 400])?;
/// assert!((100..115).contains(&encoder.finish().len())); // two bits each
/// # Ok::<(), ac_lanes::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Mixture<'a> {
    family: Components<'a>,
    support: Support,
}

impl<'a> Mixture<'a> {
    /// A mixture of no curves yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a curve, with a weight for each symbol or one for all. The order of the curves is part
    /// of the model, and the support is the mixture's alone.
    ///
    /// Weights are finite, not negative, and for no symbol all zero. They need not add up to one.
    #[must_use]
    pub fn with(mut self, weights: &'a [f32], curve: impl Curve<'a>) -> Self {
        let (curves, support) = curve.into_curves();
        self.family.0.push(Component { weights: Column(weights), curves, support });
        self
    }

    /// As [`Gaussian::within`](super::Gaussian::within).
    #[must_use]
    pub fn within(self, support: RangeInclusive<i32>) -> Self {
        Self { support: Support::new(support), ..self }
    }
}

quantized_model!(Mixture);

#[derive(Clone, Debug, Default)]
struct Components<'a>(Vec<Component<'a>>);

#[derive(Clone, Copy, Debug)]
struct Component<'a> {
    weights: Column<'a, f32>,
    curves: Curves<'a>,
    support: Support,
}

impl Component<'_> {
    #[inline(always)]
    fn weight<S: Simd>(&self, simd: S, index: usize) -> Floats<S> {
        let bits = self.weights.load(simd, index);
        let held = Floats::from_bits(bits).clamp(WEIGHTS.0, WEIGHTS.1);
        Floats::from_bits(held.to_bits().unless(bits.is_below(1), 0))
    }
}

impl Family for Components<'_> {
    type Cdf<'a, S: Simd>
        = Mixed<'a, S>
    where
        Self: 'a;

    fn check(&self, count: usize) -> Result<(), Error> {
        const CURVES: &Requirement = &Requirement {
            name: "a mixture",
            expected: "1 to 256 curves, none with a support of its own",
        };
        let are_unbounded = self.0.iter().all(|component| component.support == Support::ALL);
        require((1..=256).contains(&self.0.len()) && are_unbounded, CURVES)?;
        self.0.iter().try_for_each(|each| each.weights.check(count).and(each.curves.check(count)))
    }

    fn as_single(&self) -> Option<Curves<'_>> {
        None
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, index: usize) -> Result<Mixed<'_, S>, Error> {
        const WEIGHTS: &Requirement = &Requirement {
            name: "the weights",
            expected: "finite, not negative, and not all zero",
        };
        let (mut total, mut any_bits) = (Floats::splat(simd, 0.0), Ints::splat(simd, 0));
        for component in &self.0 {
            component.curves.load(simd, index)?;
            let bits = component.weights.load(simd, index);
            let bits = bits.unless(bits.equals(i32::MIN), 0);
            refuse(index, bits.is_above_unsigned(INFINITY - 1), WEIGHTS)?;
            (total, any_bits) = (total + component.weight(simd, index), any_bits | bits);
        }
        refuse(index, any_bits.equals(0), WEIGHTS)?;
        Ok(Mixed { simd, components: &self.0, index, inverse_total: total.filled(1.0) / total })
    }
}

/// A mixture for each lane. Its parameters are read again for each use, so that it needs no memory.
struct Mixed<'a, S: Simd> {
    simd: S,
    components: &'a [Component<'a>],
    index: usize,
    inverse_total: Floats<S>,
}

impl<S: Simd> Mixed<'_, S> {
    #[inline(always)]
    fn share(&self, component: &Component<'_>) -> Floats<S> {
        (component.weight(self.simd, self.index) * self.inverse_total).max(LEAST_SHARE)
    }

    #[inline(always)]
    fn splat(&self, number: f32) -> Floats<S> {
        Floats::splat(self.simd, number)
    }
}

impl<S: Simd> Cdf<S> for Mixed<'_, S> {
    const IS_UNEVEN: bool = true;

    #[inline(always)]
    fn outline(&self) -> Outline<S> {
        let zero = self.splat(0.0);
        let mut all = Outline { mean: zero, greatest_scale: zero, stray: self.splat(f32::MAX) };
        for component in self.components {
            let one = component.curves.reload(self.simd, self.index).outline();
            all = Outline {
                // As a whole number, a mean that is tiny cannot make the product subnormal.
                mean: all.mean + self.share(component) * one.mean.truncate().to_floats(),
                greatest_scale: all.greatest_scale.max(one.greatest_scale),
                stray: all.stray.min(one.stray),
            };
        }
        Outline { mean: all.mean.clamp(-GREATEST_MEAN, GREATEST_MEAN), ..all }
    }

    #[inline(always)]
    fn counts_to(&self, centre: Floats<S>, place: Floats<S>, counts: Floats<S>) -> Floats<S> {
        let mut sum = self.splat(0.0);
        for component in self.components {
            let curve = component.curves.reload(self.simd, self.index);
            sum = sum + curve.counts_to(centre, place, self.share(component) * counts);
        }
        sum.clamp(counts * -0.5, counts * 0.5)
    }

    /// A mixture's quantile lies between the least and the greatest of its curves'.
    #[inline(always)]
    fn bracket(&self, centre: Floats<S>, parts: Floats<S>, side: Floats<S>) -> Range<Floats<S>> {
        let mut all = self.splat(f32::MAX)..self.splat(f32::MIN);
        for component in self.components {
            let one = component.curves.reload(self.simd, self.index).bracket(centre, parts, side);
            all = all.start.min(one.start)..all.end.max(one.end);
        }
        all
    }
}
