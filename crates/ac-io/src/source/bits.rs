use ac_core::{Error, Format, Source};
use bitvec::prelude::{BitOrder, BitSlice, BitStore};

use crate::digit;

/// Reads digits that were packed into a `BitVec`.
///
/// ```
/// use ac_core::{Decode, Decoder, Encode, Encoder, format::Binary32};
/// use ac_io::bitvec::vec::BitVec;
/// use ac_io::{BitSource, BufferCarry};
///
/// let mut encoder = Encoder::with_format(BufferCarry::new(BitVec::<u8>::new()), Binary32::new());
/// encoder.encode_bits(0b101, 3)?;
/// let code = encoder.finish()?;
/// assert!(code.len() <= 5);
/// let mut decoder = Decoder::with_format(BitSource::new(&code), Binary32::new())?;
/// assert_eq!(decoder.decode_bits(3)?, 0b101);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BitSource<'a, T: BitStore, O: BitOrder> {
    bits: &'a BitSlice<T, O>,
    position: usize,
}

impl<'a, T: BitStore, O: BitOrder> BitSource<'a, T, O> {
    /// A source at the start of `bits`.
    pub const fn new(bits: &'a BitSlice<T, O>) -> Self {
        Self { bits, position: 0 }
    }

    /// The bits taken so far. After the decoder's `finish`, exactly those of the code.
    pub const fn position(&self) -> usize {
        self.position
    }

    /// The bits not yet taken.
    pub fn rest(&self) -> &'a BitSlice<T, O> {
        &self.bits[self.position..]
    }
}

impl<F: Format, T: BitStore, O: BitOrder> Source<F> for BitSource<'_, T, O> {
    fn next_digit(&mut self) -> Result<Option<u64>, Error> {
        let Some(bits) = self.rest().get(..digit::bits::<F>()) else { return Ok(None) };
        self.position += bits.len();
        Ok(Some(digit::clamped::<F>(digit::read_bits(bits))))
    }

    fn rewind(&mut self, digits: u32) {
        let distance = digit::bits::<F>().saturating_mul(digits as usize);
        self.position = self.position.saturating_sub(distance);
    }

    fn skip(&mut self, digits: u64) -> Result<(), Error> {
        self.position = super::skipped(self.position, digits, digit::bits::<F>(), self.bits.len())?;
        Ok(())
    }
}
