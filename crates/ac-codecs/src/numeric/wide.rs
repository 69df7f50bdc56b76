//! Residuals of 64 bits as integers of 32, and raw bits for what those cannot hold.
//!
//! Up to 2³⁰ an integer stands for itself. Past that it is an exponent and 24 bits, like a float.

const EXACT_BITS: u32 = 30;
const MANTISSA_BITS: u32 = 24;
/// The most low bits that a series may leave raw in all its residuals.
pub(super) const MAX_SHIFT: u32 = 63 - EXACT_BITS;
/// The most low bits of one residual.
pub(super) const MAX_WIDTH: u32 = 62 - MANTISSA_BITS;

/// Whether all stand for themselves.
#[inline(always)]
pub(super) fn are_exact(values: impl Iterator<Item = i64>) -> bool {
    values.fold(0, |all, value| all | value.wrapping_add(1 << EXACT_BITS)) as u64
        >> (EXACT_BITS + 1)
        == 0
}

/// The integer for a residual, and how many of its low bits go with that: `shift` or more.
#[inline(always)]
pub(super) fn narrow(residual: i64, shift: u32) -> (i32, u32) {
    let sign = residual >> 63;
    let magnitude = (residual ^ sign) >> shift;
    if magnitude >> EXACT_BITS == 0 {
        return ((magnitude ^ sign) as i32, shift);
    }
    let (octave, dropped) = (magnitude.ilog2() - EXACT_BITS, magnitude.ilog2() - MANTISSA_BITS);
    let mantissa = (magnitude >> dropped) - (1 << MANTISSA_BITS);
    let integer = 1 << EXACT_BITS | i64::from(octave) << MANTISSA_BITS | mantissa;
    ((integer ^ sign) as i32, shift + dropped)
}

/// The high bits of an integer's residual, and how many bits lie below them. It has no branch.
#[inline(always)]
pub(super) fn widen(integer: i32, shift: u32) -> (i64, u32) {
    let sign = integer >> 31;
    let magnitude = integer ^ sign;
    let (high, dropped) =
        (magnitude & ((1 << MANTISSA_BITS) - 1) | 1 << MANTISSA_BITS, magnitude >> MANTISSA_BITS);
    let dropped =
        dropped - (1 << (EXACT_BITS - MANTISSA_BITS)) + (EXACT_BITS - MANTISSA_BITS) as i32;
    let (high, dropped) =
        if magnitude >> EXACT_BITS == 0 { (magnitude, 0) } else { (high, dropped) };
    ((high ^ sign).into(), shift + dropped as u32)
}
