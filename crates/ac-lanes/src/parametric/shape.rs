//! The standard distributions.
//!
//! A tail is a constant over the 16th power of a polynomial, which is the form of Hastings's
//! approximations (Abramowitz and Stegun, 26.2.19). Every coefficient is positive, so each rounded
//! step keeps order, and the CDF can never fall. The coefficients are least-squares fits.

use std::f32::consts::LN_2;

use crate::simd::{Floats, Simd};

#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    /// A scale is so many of the polynomial's units, which makes its highest coefficient one.
    pub(super) unit: f32,
    /// The tail beyond `x` is `numerator / (addend + root(x)¹⁶)`. The root has the degree 4,
    /// and these coefficients between its first and its last, which are one.
    root: [f32; 3],
    numerator: f32,
    addend: f32,
    /// For each unit of scale, about how many counts belong to values too rare for one.
    pub(super) stray: f32,
    is_gaussian: bool,
}

impl Shape {
    pub(super) const GAUSSIAN: Self = Self {
        unit: 0.165_754,
        root: [0.294_894, 0.871_544, 0.198_31],
        numerator: 0.5,
        addend: 0.0,
        stray: 0.25,
        is_gaussian: true,
    };
    pub(super) const LAPLACE: Self = Self {
        unit: 0.030_345,
        root: [2.059_523, 2.126_115, 1.397_129],
        stray: 1.0,
        is_gaussian: false,
        ..Self::GAUSSIAN
    };
    pub(super) const LOGISTIC: Self = Self { numerator: 1.0, addend: 1.0, ..Self::LAPLACE };

    /// Of so many `counts` in all, those between the median and `x`, with the sign of `x`.
    #[inline(always)]
    pub(super) fn counts_to<S: Simd>(&self, x: Floats<S>, counts: Floats<S>) -> Floats<S> {
        let [first, second, third] = self.root;
        let distance = x.abs();
        // Far out this overflows to infinity, which leaves a tail of zero.
        let mut power =
            (((distance + third) * distance + second) * distance + first) * distance + 1.0;
        for _ in 0..4 {
            power = power * power;
        }
        (counts * 0.5 - counts * self.numerator / (power + self.addend)).times_sign_of(x)
    }

    /// Nearly how many scales from the median a tail begins that has one in so many `parts`.
    #[inline(always)]
    pub(super) fn distance_of_tail<S: Simd>(&self, parts: Floats<S>) -> Floats<S> {
        let log = log2(parts * self.numerator - self.addend);
        if self.is_gaussian {
            (log + 0.625)
                .sqrt()
                .polynomial([-1.092_339, 1.352_258, 0.059_701, -0.030_79, 0.003_641])
        } else {
            log * LN_2
        }
    }
}

/// Within 0.00003.
#[inline(always)]
fn log2<S: Simd>(number: Floats<S>) -> Floats<S> {
    let fraction = Floats::from_bits(number.to_bits() & 0x7F_FFFF | 0x3F80_0000) - 1.0;
    let slope = fraction.polynomial([1.441_825, -0.708_675, 0.415_398, -0.194_39, 0.045_871]);
    number.exponent().to_floats() + fraction * slope
}
