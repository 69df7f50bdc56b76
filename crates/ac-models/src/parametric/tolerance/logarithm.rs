//! The bits of a float as a logarithm: exact at powers of two, and straight in between (Mitchell).

const ONE: i64 = 1.0_f64.to_bits() as i64;
const OCTAVE: f64 = (1_u64 << 52) as f64;

/// Within 0.09 of the logarithm to base 2 of a positive normal number. It never falls.
#[inline(always)]
pub(super) fn log2(number: f64) -> f64 {
    (number.to_bits() as i64 - ONE) as f64 / OCTAVE
}

/// The inverse of [`log2`], for powers from -1,022 to 1,023.
#[inline(always)]
pub(super) fn exp2(power: f64) -> f64 {
    f64::from_bits((ONE + (power * OCTAVE) as i64) as u64)
}

/// Within 7% of the cube root.
pub(super) fn cube_root(number: f64) -> f64 {
    exp2(log2(number) / 3.0)
}
