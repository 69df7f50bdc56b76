use std::io::{self, Read};
use std::vec::Vec;

use ac_core::{Error, Format, Source};

use crate::digit;
use crate::interruption::uninterrupted;

const BUFFER_SIZE: usize = 8192;
/// What a rewind can need: a register of 64 one-byte digits, each followed by a stuffed one.
const HISTORY: usize = 128;

/// Reads digits from any reader. It has its own buffer.
///
/// A decoder reads ahead of its code. To get at what follows, read on from this source, which is
/// itself a reader, after the decoder's `finish` has given it back.
///
/// ```
/// use ac_core::{Decode, Decoder};
///
/// let file = std::io::Cursor::new(b"\xC0\0\0\0rest");
/// let mut decoder = Decoder::new(ac_io::ReadSource::new(file))?;
/// assert_eq!(decoder.decode_bits(2)?, 0b11);
/// assert_eq!(std::io::read_to_string(decoder.finish()?)?, "rest");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Stalls
///
/// An interrupted read is made again. If the reader would block or times out, the source loses
/// nothing and can be read again. A decoder cannot go on, since it is in the middle of a symbol: its
/// error is [final](Error::into_final). So give a decoder a reader that waits, or gather the code
/// first and decode it from a slice.
#[derive(Debug)]
pub struct ReadSource<R> {
    reader: R,
    buffer: Vec<u8>,
    /// The next byte of `buffer` to take.
    next: usize,
    /// The bytes dropped from the front of `buffer`.
    dropped: u64,
    /// How many more digits count as missing. A decoder puts up to a register's worth of zeros after
    /// the end of the input, and what a growing file brings must not be taken to follow those.
    missing: u32,
}

impl<R: Read> ReadSource<R> {
    /// A source around `reader`.
    pub const fn new(reader: R) -> Self {
        Self { reader, buffer: Vec::new(), next: 0, dropped: 0, missing: 0 }
    }

    /// The bytes taken so far. After the decoder's `finish`, exactly those of the code.
    pub const fn position(&self) -> u64 {
        self.dropped + self.next as u64
    }

    /// Reads once more, and says whether that brought anything.
    fn refill(&mut self) -> io::Result<bool> {
        let stale = self.next.saturating_sub(HISTORY);
        self.buffer.drain(..stale);
        self.next -= stale;
        self.dropped += stale as u64;
        let mut fresh = [0; BUFFER_SIZE];
        let count = uninterrupted(|| self.reader.read(&mut fresh))?;
        self.buffer.extend_from_slice(&fresh[..count]);
        Ok(count > 0)
    }

    /// As `refill`, but an input that has ended stays so for the next `digits`.
    #[cold]
    fn refill_code(&mut self, digits: u32) -> io::Result<bool> {
        if self.missing > 0 {
            self.missing -= 1;
            return Ok(false);
        }
        let has_more = self.refill()?;
        self.missing = if has_more { 0 } else { digits };
        Ok(has_more)
    }
}

impl<F: Format, R: Read> Source<F> for ReadSource<R> {
    #[inline]
    fn next_digit(&mut self) -> Result<Option<u64>, Error> {
        loop {
            if let Some(bytes) = self.buffer.get(self.next..self.next + digit::width::<F>()) {
                self.next += bytes.len();
                return Ok(Some(digit::clamped::<F>(digit::read(bytes))));
            }
            if !self.refill_code(F::DIGITS)? {
                return Ok(None);
            }
        }
    }

    fn rewind(&mut self, digits: u32) {
        self.missing = 0;
        self.next = self.next.saturating_sub(digit::width::<F>().saturating_mul(digits as usize));
    }
}

impl<R: Read> Read for ReadSource<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        if self.next == self.buffer.len() && !output.is_empty() {
            self.refill()?;
        }
        let count = (&self.buffer[self.next..]).read(output)?;
        self.next += count;
        Ok(count)
    }
}
