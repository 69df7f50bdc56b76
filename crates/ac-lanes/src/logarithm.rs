//! For estimates that decide which bytes are written, and so must be the same on every platform.

/// The logarithm of a positive number, to within 0.0002.
#[inline]
pub(crate) fn log2(number: f32) -> f32 {
    let exponent = (number.to_bits() >> 23) as i32 - 127;
    let x = f32::from_bits(number.to_bits() & 0x7F_FFFF | 1.0_f32.to_bits()) - 1.0;
    exponent as f32 + x + x * (1.0 - x) * (0.438_07 + x * (-0.236_69 + x * 0.080_31))
}
