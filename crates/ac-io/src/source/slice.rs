use ac_core::{Error, Format, Source};

use crate::digit;

/// Reads digits from bytes in memory. They need no padding.
///
/// ```
/// use ac_core::{Decode, Decoder};
///
/// let mut decoder = Decoder::new(ac_io::SliceSource::new(b"\xC0\0\0\0rest"))?;
/// assert_eq!(decoder.decode_bits(2)?, 0b11);
/// assert_eq!(decoder.finish()?.rest(), b"rest");
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SliceSource<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> SliceSource<'a> {
    /// A source at the start of `bytes`.
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// The bytes taken so far. After the decoder's `finish`, exactly those of the code.
    pub const fn position(&self) -> usize {
        self.position
    }

    /// The bytes not yet taken.
    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position..]
    }
}

impl<F: Format> Source<F> for SliceSource<'_> {
    #[inline]
    fn next_digit(&mut self) -> Result<Option<u64>, Error> {
        let end = self.position + digit::width::<F>();
        let Some(bytes) = self.bytes.get(self.position..end) else { return Ok(None) };
        self.position = end;
        Ok(Some(digit::clamped::<F>(digit::read(bytes))))
    }

    #[inline]
    fn rewind(&mut self, digits: u32) {
        let distance = digit::width::<F>().saturating_mul(digits as usize);
        self.position = self.position.saturating_sub(distance);
    }

    #[inline]
    fn skip(&mut self, digits: u64) -> Result<(), Error> {
        self.position =
            super::skipped(self.position, digits, digit::width::<F>(), self.bytes.len())?;
        Ok(())
    }
}
