//! The standard distributions.
//!
//! A tail is a constant over the 16th power of a polynomial, which is the form of Hastings's
//! approximations (Abramowitz and Stegun, 26.2.19). Every coefficient is positive, so each rounded
//! step keeps order, and the CDF can never fall. The coefficients are least-squares fits.

use std::f32::consts::LN_2;

use crate::simd::{Floats, Simd};

#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    /// The tail beyond `z` is `numerator / (addend + root(z)¹⁶)`.
    root: [f32; 5],
    numerator: f32,
    addend: f32,
    /// For each unit of scale, about how many counts belong to values too rare for one.
    pub(super) stray: f32,
    is_gaussian: bool,
}

impl Shape {
    pub(super) const GAUSSIAN: Self = Self {
        root: [1.0, 4.887_988e-2, 2.394_515e-2, 9.031e-4, 7.5485e-4],
        numerator: 0.5,
        addend: 0.0,
        stray: 0.25,
        is_gaussian: true,
    };
    pub(super) const LAPLACE: Self = Self {
        root: [1.0, 6.249_622e-2, 1.957_767e-3, 3.903_892e-5, 8.479_311e-7],
        stray: 1.0,
        is_gaussian: false,
        ..Self::GAUSSIAN
    };
    pub(super) const LOGISTIC: Self = Self { numerator: 1.0, addend: 1.0, ..Self::LAPLACE };

    /// The probability below `z` scales. It is above 10⁻²⁹.
    #[inline(always)]
    pub(super) fn below<S: Simd>(&self, z: Floats<S>) -> Floats<S> {
        let mut power = z.abs().min(16.0).polynomial(self.root);
        for _ in 0..4 {
            power = power * power;
        }
        let tail = z.filled(self.numerator) / (power + self.addend);
        (z.filled(1.0) - tail).unless(z.to_bits().is_below(0), tail)
    }

    /// Nearly the `z` that has `probability` below it. It affects speed alone.
    #[inline(always)]
    pub(super) fn quantile<S: Simd>(&self, probability: Floats<S>) -> Floats<S> {
        let tail = probability.min(probability.filled(1.0) - probability);
        let log = log2(tail.filled(self.numerator) / tail - self.addend);
        let distance = if self.is_gaussian {
            (log + 0.625)
                .sqrt()
                .polynomial([-1.092_339, 1.352_258, 0.059_701, -0.030_79, 0.003_641])
        } else {
            log * LN_2
        };
        distance.times_sign_of(probability - 0.5)
    }
}

/// Within 0.00003.
#[inline(always)]
fn log2<S: Simd>(number: Floats<S>) -> Floats<S> {
    let fraction = Floats::from_bits(number.to_bits() & 0x7F_FFFF | 0x3F80_0000) - 1.0;
    let slope = fraction.polynomial([1.441_825, -0.708_675, 0.415_398, -0.194_39, 0.045_871]);
    number.exponent().to_floats() + fraction * slope
}
