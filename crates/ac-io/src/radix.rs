//! Carrying a binary code over a channel with any number of levels.
//!
//! Decoding the code under a uniform model turns it into digits, and encoding those turns them
//! back. That is faster than coding in an odd radix, and works for the output of any coder.
//!
//! ```
//! let trits = ac_io::radix::to_digits(b"\xBE\x20", 3)?;
//! assert_eq!(trits[..7], [2, 0, 2, 0, 0, 1, 1]);
//! assert_eq!(ac_io::radix::from_digits(&trits, 3)?, b"\xBE\x20");
//! # Ok::<(), ac_core::Error>(())
//! ```

use alloc::vec::Vec;
use core::ops::Range;

use ac_core::format::Bytes64;
use ac_core::{Decode, Decoder, Encode, Encoder, Error};

use crate::{BufferCarry, SliceSource};

/// Fraction bits of the logarithms here.
const POINT: u32 = 24;

/// No code starts with eight `FF`s, but `bytes` may. So they go behind a zero byte, and a first
/// step, out of `u32::MAX`, narrows to just over the codes that start with it.
const BEHIND_ZERO: Range<u32> = 0..1 << 24;

/// The digits that stand for `bytes`, in a `radix` from 2 to 256. They cost two bits and a digit more.
///
/// # Errors
///
/// [`Error::UnsupportedRadix`] for any other radix, and [`Error::TooLong`] if the number of digits
/// does not fit a `usize`.
pub fn to_digits(bytes: &[u8], radix: u32) -> Result<Vec<u8>, Error> {
    // Aim at the middle of the values that start with these bytes.
    let padded = [&[0], bytes, &[0x80], &[0; 16], &alloc::vec![0; bytes.len() >> 20]].concat();
    let mut decoder = Decoder::with_format(SliceSource::new(&padded), Bytes64::new())?;
    decoder.decode_interval(u32::MAX, |_| ((), BEHIND_ZERO))?;
    let uniform = |digit: u32| (digit as u8, digit..digit + 1);
    (0..digits_for(bytes.len(), radix)?).map(|_| decoder.decode_interval(radix, uniform)).collect()
}

/// The bytes for which [`to_digits`] gave `digits`.
///
/// # Errors
///
/// [`Error::UnsupportedRadix`] for a radix outside 2 to 256. [`Error::Corrupt`] for a digit that is
/// not below the radix, or a number of digits or a value that no bytes give. Most damage goes
/// unseen.
pub fn from_digits(digits: &[u8], radix: u32) -> Result<Vec<u8>, Error> {
    let bits = (digits.len() as u128 * log2_from_below(radix)?) >> POINT;
    let length = (bits.saturating_sub(2) / 8) as usize;
    if digits_for(length, radix)? != digits.len()
        || digits.iter().any(|&digit| u32::from(digit) >= radix)
    {
        return Err(Error::Corrupt);
    }
    let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), Bytes64::new());
    encoder.encode_interval(BEHIND_ZERO, u32::MAX)?;
    for digit in digits.iter().copied().map(u32::from) {
        encoder.encode_interval(digit..digit + 1, radix)?;
    }
    match encoder.finish()?.get(..=length) {
        Some([0, bytes @ ..]) => Ok(bytes.to_vec()),
        _ => Err(Error::Corrupt),
    }
}

/// Enough digits that their interval is a quarter of the last byte's unit, and so inside it.
fn digits_for(bytes: usize, radix: u32) -> Result<usize, Error> {
    let digits = ((8 * bytes as u128 + 2) << POINT).div_ceil(log2_from_below(radix)?);
    usize::try_from(digits).map_err(|_| Error::TooLong { limit: usize::MAX })
}

/// A logarithm in integers, so that both sides agree on the number of digits on any platform.
fn log2_from_below(radix: u32) -> Result<u128, Error> {
    if !(2..=256).contains(&radix) {
        return Err(Error::UnsupportedRadix);
    }
    let (mut log, mut mantissa) =
        (u128::from(radix.ilog2()), u128::from(radix) << (62 - radix.ilog2()));
    for _ in 0..POINT {
        mantissa = (mantissa * mantissa) >> 62;
        log = log << 1 | mantissa >> 63;
        mantissa >>= u32::from(mantissa >= 1 << 63);
    }
    Ok(log)
}
