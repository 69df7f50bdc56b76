//! Knuth's multiplicative hashing, in which the high bits are the well-mixed ones.
//!
//! The mixing types have it in their format.

/// 2⁶⁴ over the golden ratio.
const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

#[inline(always)]
pub(crate) fn scatter(value: u64) -> u64 {
    value.wrapping_mul(MULTIPLIER)
}

/// A place in a table of this `length`, which is below 2³².
#[inline(always)]
pub(crate) fn slot(hash: u64, length: usize) -> usize {
    (((hash >> 32) * length as u64) >> 32) as usize
}
