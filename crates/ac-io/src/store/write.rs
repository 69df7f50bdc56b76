use std::fs::File;
use std::io::{BufWriter, Write};
use std::vec::Vec;

use ac_core::{Error, Format};

use crate::{Buffer, IntoStore, Store, digit};

const BUFFER_SIZE: usize = 8192;

/// A store that sends digits to any writer. It gathers 8 KiB at a time, unless flushed.
///
/// ```
/// use ac_core::{Encode, Encoder};
/// use ac_io::{CounterCarry, WriteStore};
///
/// let writer = std::io::Cursor::new([0; 64]);
/// let mut encoder = Encoder::new(CounterCarry::new(WriteStore::new(writer)));
/// encoder.encode_bits(0xC0FFEE, 24)?;
/// assert_eq!(encoder.finish()?.position(), 4);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Debug)]
pub struct WriteStore<W> {
    writer: W,
    buffer: Vec<u8>,
}

impl<W: Write> WriteStore<W> {
    /// A store around `writer`.
    pub fn new(writer: W) -> Self {
        Self { writer, buffer: Vec::new() }
    }

    /// Sends on every digit stored so far, and flushes the writer.
    ///
    /// Reach it through the `store_mut` of [`CounterCarry`](crate::CounterCarry) or
    /// [`BitStuffing`](crate::BitStuffing).
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if the writer fails. Give the code up then.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.write_buffer()?;
        Ok(self.writer.flush()?)
    }

    /// The writer.
    pub fn get_ref(&self) -> &W {
        &self.writer
    }

    #[cold]
    fn write_buffer(&mut self) -> Result<(), Error> {
        self.writer.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }
}

impl<W: Write> Store for WriteStore<W> {
    type Output = W;

    #[inline]
    fn push_digit<F: Format>(&mut self, digit: u32) -> Result<(), Error> {
        if self.buffer.len() >= BUFFER_SIZE {
            self.write_buffer()?;
        }
        self.buffer.push_digit::<F>(digit)
    }

    fn finish(mut self) -> Result<W, Error> {
        self.flush()?;
        Ok(self.writer)
    }
}

impl<W: Write> Buffer for WriteStore<W> {
    #[inline]
    fn carry_and_push<F: Format>(&mut self, carry: bool, digit: u32) -> Result<(), Error> {
        digit::add_carry::<F>(&mut self.buffer, carry);
        // Any digit but the largest stops later carries, and so settles all before it.
        if digit == digit::largest::<F>() {
            self.buffer.push_digit::<F>(digit)
        } else {
            self.push_digit::<F>(digit)
        }
    }
}

impl IntoStore for File {
    type Store = WriteStore<Self>;

    fn into_store(self) -> Self::Store {
        WriteStore::new(self)
    }
}

impl<W: Write> IntoStore for BufWriter<W> {
    type Store = WriteStore<Self>;

    fn into_store(self) -> Self::Store {
        WriteStore::new(self)
    }
}
