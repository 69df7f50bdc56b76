//! How digits lie in bytes.

use ac_core::{Error, Format};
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

/// What a source returns for a stored value, which an odd radix may not have as a digit.
#[inline]
pub(crate) fn checked<F: Format>(stored: u32) -> Result<Option<u64>, Error> {
    if stored <= largest::<F>() { Ok(Some(stored.into())) } else { Err(Error::Corrupt) }
}

/// Adds `carry` to the number whose last digit ends `bytes` (the paper's Algorithm 25).
#[inline]
pub(crate) fn add_carry<F: Format>(bytes: &mut [u8], carry: bool) {
    // Carries are unpredictable, but seldom pass a digit: so add first, and branch on that alone.
    for place in bytes.rchunks_exact_mut(width::<F>()) {
        let sum = u64::from(read(place)) + u64::from(carry);
        if sum != F::RADIX {
            return write(place, sum as u32);
        }
        write(place, 0);
    }
}

/// The value of `bits`, which is one digit wide.
#[cfg(feature = "bitvec")]
pub(crate) fn read_bits<T: BitStore, O: BitOrder>(bits: &BitSlice<T, O>) -> u32 {
    bits.iter().by_vals().fold(0, |value, bit| value << 1 | u32::from(bit))
}
