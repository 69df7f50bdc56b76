//! Keeps codes the same in a thread that takes subnormal floats for zero.
//!
//! Libraries built for fast math switch the processor to that mode, often for the whole process.
//! So the value of a subnormal is read from its bits here, and never by arithmetic.

/// The factor that makes every subnormal normal. As a power of two, it changes no rounding.
pub(crate) const LIFT: f64 = (1_u64 << 52) as f64;
/// Beside a number above this, a subnormal `f64` is lost in rounding.
pub(crate) const TINY: f64 = 1e-30;

/// Whether this thread takes subnormal operands or results for zero.
#[inline]
pub(crate) fn are_flushed() -> bool {
    let least = core::hint::black_box(f64::from_bits(1));
    least + least == 0.0
}

/// `number * LIFT`.
#[inline]
pub(crate) fn lift(number: f64) -> f64 {
    if number.abs() < f64::MIN_POSITIVE {
        let mantissa = number.to_bits() % (1 << 52);
        (mantissa as f64 * f64::MIN_POSITIVE).copysign(number)
    } else {
        number * LIFT
    }
}

/// `number.into()`.
#[inline]
pub(crate) fn widen<P: Into<f64>>(number: P) -> f64 {
    const LEAST: f64 = f32::from_bits(1) as f64;
    match castaway::cast!(number, f32) {
        Ok(narrow) if narrow.abs() < f32::MIN_POSITIVE => {
            let mantissa = narrow.to_bits() % (1 << 23);
            (f64::from(mantissa) * LEAST).copysign(narrow.into())
        }
        Ok(narrow) => narrow.into(),
        Err(other) => other.into(),
    }
}
