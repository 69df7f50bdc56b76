/// `f32` or `f64`. Equal values give the same code in either.
pub trait Float: Copy + PartialOrd + From<f32> + Into<f64> + Difference {}

pub trait Difference {
    /// `self - other`, rounded to the nearest `f32`.
    fn minus(self, other: Self) -> f32;
}

impl Float for f32 {}
impl Difference for f32 {
    #[inline(always)]
    fn minus(self, other: Self) -> f32 {
        self - other
    }
}

impl Float for f64 {}
impl Difference for f64 {
    #[inline(always)]
    fn minus(self, other: Self) -> f32 {
        (self - other) as f32
    }
}

/// `e^x` for `x` up to 0, to five digits and never below 2⁻¹⁰⁰. NaN stays NaN. It vectorizes.
#[inline(always)]
pub(super) fn exp(x: f32) -> f32 {
    use core::f32::consts::{LN_2, LOG2_E};
    // Adding this leaves the nearest whole number in the low bits, biased as an exponent is.
    const ROUNDER: f32 = ((3 << 22) + 127) as f32;
    let power = x * LOG2_E;
    let power = if power < -100.0 { -100.0 } else { power };
    let rounded = power + ROUNDER;
    let rest = (power - (rounded - ROUNDER)) * LN_2;
    let series = [1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0]
        .iter()
        .fold(1.0 / 120.0, |sum, term| sum * rest + term);
    series * f32::from_bits(rounded.to_bits() << 23)
}
