use std::fs::File;
use std::io::{BufWriter, ErrorKind, Write};
use std::vec::Vec;

use ac_core::{Error, Format};

use crate::interruption::uninterrupted;
use crate::{Buffer, IntoStore, Store, digit};

const BUFFER_SIZE: usize = 8192;
/// The bytes that a stalled writer may fall behind before it is given up.
const BACKLOG_LIMIT: usize = 1 << 20;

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
///
/// # Stalls
///
/// If the writer would block or times out, the encoder goes on: the store keeps the digits and
/// offers them again later. The error is [final](Error::into_final) if the writer stalls with 1 MiB
/// waiting, or in `finish`, which consumes the store.
///
/// [`flush`](Self::flush) reports a stall, and can be called again. So for a writer that does not
/// wait, flush now and then, and end the code with `restart` and a flush in place of `finish`:
///
/// ```
/// # use ac_core::{Encode, Encoder};
/// # use ac_io::{CounterCarry, WriteStore};
/// # let (mut socket, wait_until_writable) = (Vec::new(), || ());
/// let mut encoder = Encoder::new(CounterCarry::new(WriteStore::new(&mut socket)));
/// encoder.encode_bits(0xC0FFEE, 24)?;
/// encoder.restart()?;
/// while let Err(error) = encoder.sink_mut().store_mut().flush() {
///     if !error.is_stall() {
///         return Err(error);
///     }
///     wait_until_writable();
/// }
/// # assert_eq!(socket.len(), 4);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Debug)]
pub struct WriteStore<W> {
    writer: W,
    buffer: Vec<u8>,
    /// The length of `buffer` at which a stalled writer is tried again.
    retry_at: usize,
    /// Why a digit was refused. The code has a gap from then on.
    failure: Option<Error>,
}

impl<W: Write> WriteStore<W> {
    /// A store around `writer`.
    pub fn new(writer: W) -> Self {
        Self { writer, buffer: Vec::new(), retry_at: 0, failure: None }
    }

    /// Sends on every digit stored so far, and flushes the writer.
    ///
    /// Reach it through the `store_mut` of [`CounterCarry`](crate::CounterCarry) or
    /// [`BitStuffing`](crate::BitStuffing).
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if the writer fails. After a [stall](Error::is_stall), another call goes on
    /// from where this one stopped.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.write_buffer()?;
        Ok(uninterrupted(|| self.writer.flush())?)
    }

    /// The writer.
    pub fn get_ref(&self) -> &W {
        &self.writer
    }

    /// Writes the buffer, and keeps what the writer did not take.
    #[cold]
    fn write_buffer(&mut self) -> Result<(), Error> {
        self.failure.map_or(Ok(()), Err)?;
        let (mut written, mut outcome) = (0, Ok(()));
        while written < self.buffer.len() && outcome.is_ok() {
            match uninterrupted(|| self.writer.write(&self.buffer[written..])) {
                Ok(0) => outcome = Err(ErrorKind::WriteZero.into()),
                Ok(count) => written += count,
                Err(error) => outcome = Err(error),
            }
        }
        self.buffer.drain(..written);
        // Each try may take a whole timeout, so they come ever less often.
        self.retry_at = BACKLOG_LIMIT.min(2 * self.buffer.len());
        Ok(outcome?)
    }

    #[cold]
    fn make_room(&mut self) -> Result<(), Error> {
        if self.buffer.len() < self.retry_at {
            return Ok(());
        }
        match self.write_buffer() {
            Ok(()) => Ok(()),
            Err(error) if error.is_stall() && self.buffer.len() < BACKLOG_LIMIT => Ok(()),
            Err(error) => {
                self.retry_at = 0;
                Err(*self.failure.insert(error.into_final()))
            }
        }
    }
}

impl<W: Write> Store for WriteStore<W> {
    type Output = W;

    #[inline]
    fn push_digit<F: Format>(&mut self, digit: u32) -> Result<(), Error> {
        if self.buffer.len() >= BUFFER_SIZE {
            self.make_room()?;
        }
        self.buffer.push_digit::<F>(digit)
    }

    fn finish(mut self) -> Result<W, Error> {
        self.flush().map_err(Error::into_final)?;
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
