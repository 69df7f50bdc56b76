//! How digits lie in bytes.

use ac_core::Format;
#[cfg(feature = "bitvec")]
use bitvec::prelude::{BitOrder, BitSlice, BitStore};

/// The size of a slice that holds any code of `intervals` steps with totals up to `total`.
///
/// This is [`Format::max_digits`] in bytes. Stuffed digits come on top.
pub fn max_bytes<F: Format>(intervals: usize, total: u32) -> usize {
    F::max_digits(intervals, total).saturating_mul(width::<F>())
}

/// The bytes that one digit takes.
pub(crate) const fn width<F: Format>() -> usize {
    match F::RADIX {
        ..=0x100 => 1,
        0x101..=0x1_0000 => 2,
        _ => 4,
    }
}

/// The bits that one digit takes.
#[cfg(feature = "bitvec")]
pub(crate) const fn bits<F: Format>() -> usize {
    (F::RADIX - 1).ilog2() as usize + 1
}

/// The digit that passes a carry on.
pub(crate) const fn largest<F: Format>() -> u32 {
    (F::RADIX - 1) as u32
}

/// Fills `bytes`, which is one digit wide.
#[inline]
pub(crate) fn write(bytes: &mut [u8], digit: u32) {
    bytes.copy_from_slice(&digit.to_be_bytes()[4 - bytes.len()..]);
}

/// The value of `bytes`, which is one digit wide.
#[inline]
pub(crate) fn read(bytes: &[u8]) -> u32 {
    let mut word = [0; 4];
    word[4 - bytes.len()..].copy_from_slice(bytes);
    u32::from_be_bytes(word)
}

/// The digit for a stored value. What follows a code may hold values that the radix lacks.
#[inline]
pub(crate) fn clamped<F: Format>(stored: u32) -> u64 {
    stored.min(largest::<F>()).into()
}

/// Adds `carry` to the number whose last digit ends `bytes` (the paper's Algorithm 25).
#[inline]
pub(crate) fn add_carry<F: Format>(bytes: &mut [u8], carry: bool) {
    // Carries are unpredictable, but seldom pass a digit: so add first, and branch on that alone.
    let Some(start) = bytes.len().checked_sub(width::<F>()) else { return };
    let (earlier, last) = bytes.split_at_mut(start);
    let sum = u64::from(read(last)) + u64::from(carry);
    if sum == F::RADIX { pass_carry::<F>(earlier, last) } else { write(last, sum as u32) }
}

#[cold]
fn pass_carry<F: Format>(earlier: &mut [u8], last: &mut [u8]) {
    last.fill(0);
    for place in earlier.rchunks_exact_mut(width::<F>()) {
        if read(place) != largest::<F>() {
            return write(place, read(place).wrapping_add(1));
        }
        place.fill(0);
    }
}

/// The value of `bits`, which is one digit wide.
#[cfg(feature = "bitvec")]
pub(crate) fn read_bits<T: BitStore, O: BitOrder>(bits: &BitSlice<T, O>) -> u32 {
    bits.iter().by_vals().fold(0, |value, bit| value << 1 | u32::from(bit))
}
