use core::hint::{cold_path, select_unpredictable};
use core::ops::Range;

use num_traits::{WrappingSub, Zero};

use crate::cumulative::Cumulative;
use crate::feed::Feed;
use crate::format::{Convert, Standard};
use crate::register::{Register, Scale};
use crate::{Checkpoint, Decode, Error, Format, Source};

/// The arithmetic decoder, reading digits of format `F` from the source `S`.
///
/// Its coding methods are those of [`Decode`]. A code does not say how many symbols it holds, and
/// has no checksum: most damage decodes to other symbols without an error.
///
/// It reads a register's worth of digits ahead of its symbols, and so past the end of a code. On a
/// live connection it would wait for them: give each message a length, and decode it from a slice.
///
/// ```
/// use ac_core::{Decode, Decoder, format::Bytes64};
///
/// let mut decoder = Decoder::with_format(ac_io::SliceSource::new(b"\x56rest"), Bytes64::new())?;
/// assert_eq!(decoder.decode_interval(3, |third| (third, third..third + 1))?, 1);
/// assert_eq!(decoder.finish()?.rest(), b"rest");
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[doc(alias = "range decoder")]
pub struct Decoder<S, F: Format = Standard> {
    /// The code value less the base. Below `length`, unless the decoder has failed.
    value: F::Word,
    /// Zero after a failure, so that the hot path needs no flag of its own.
    length: F::Word,
    /// The last register's worth of digits read. Less `value`, it is the encoder's base.
    window: F::Word,
    /// Digits taken so far, counting those made up.
    taken: u64,
    failure: Option<Error>,
    feed: Feed<S>,
}

impl<S: Source<Standard>> Decoder<S> {
    /// A decoder in the [`Standard`] format.
    ///
    /// # Errors
    ///
    /// As [`with_format`](Self::with_format).
    #[inline]
    pub fn new(source: S) -> Result<Self, Error> {
        Self::with_format(source, Standard::new())
    }
}

impl<S: Source<F>, F: Format> Decoder<S, F> {
    /// A decoder in any format.
    ///
    /// # Errors
    ///
    /// [`Error::Truncated`] if the source has no digit, [`Error::Corrupt`] if no code starts as it
    /// does, or the source's own error.
    #[inline]
    pub fn with_format(source: S, format: F) -> Result<Self, Error> {
        Self::resume(source, format, Checkpoint { position: 0, base: 0, length: F::LARGEST })
    }

    /// A decoder that starts at `checkpoint`, given a source at the start of the stream.
    ///
    /// # Errors
    ///
    /// [`Error::Corrupt`] if the checkpoint is out of the format's range or the code lies outside
    /// its interval, [`Error::Truncated`] if the input ends before it, or the source's own error.
    #[inline]
    pub fn resume(mut source: S, _format: F, checkpoint: Checkpoint) -> Result<Self, Error> {
        let Checkpoint { position, base, length } = checkpoint;
        if base > F::LARGEST || !(F::TOP_PLACE..=F::LARGEST).contains(&length) {
            return Err(Error::Corrupt);
        }
        source.skip(position).map_err(Error::into_final)?;
        let zero = Zero::zero();
        let mut decoder = Self {
            value: zero,
            length: zero,
            window: zero,
            taken: position,
            failure: None,
            feed: Feed::new(source),
        };
        decoder.start(F::Word::narrow(base), F::Word::narrow(length))?;
        Ok(decoder)
    }

    /// The point after the symbols decoded so far: the same as the encoder's there.
    pub fn checkpoint(&self) -> Checkpoint {
        let position = self.taken.saturating_sub(F::DIGITS.into());
        Checkpoint { position, base: self.base().widen(), length: self.length.widen() }
    }

    /// Moves on to the next code, where the encoder called [`restart`](crate::Encoder::restart).
    ///
    /// # Errors
    ///
    /// As [`finish`](Self::finish) for this code, and as [`with_format`](Self::with_format) for the
    /// next.
    pub fn restart(&mut self) -> Result<(), Error> {
        self.end_code()?;
        self.start(Zero::zero(), F::largest())
    }

    /// Checks that the input held the whole code of the symbols decoded so far, and returns the
    /// source placed just after it. Until then, the last few symbols of a cut code may be wrong.
    ///
    /// # Errors
    ///
    /// [`Error::Truncated`] if the code was cut. Otherwise any failure of the input, now or
    /// earlier.
    #[inline]
    pub fn finish(mut self) -> Result<S, Error> {
        self.end_code()?;
        Ok(self.feed.source)
    }

    /// Repeats an earlier failure.
    #[inline]
    fn check(&self) -> Result<(), Error> {
        if self.length.is_zero() {
            cold_path();
            return Err(self.failure.unwrap_or(Error::Corrupt));
        }
        Ok(())
    }

    #[inline]
    fn base(&self) -> F::Word {
        F::subtract(self.window, self.value)
    }

    #[inline]
    fn start(&mut self, base: F::Word, length: F::Word) -> Result<(), Error> {
        for _ in 0..F::DIGITS {
            self.shift_in()?;
        }
        (self.value, self.length) = (F::subtract(self.window, base), length);
        if self.value < length { Ok(()) } else { Err(self.fail(Error::Corrupt)) }
    }

    #[inline]
    fn end_code(&mut self) -> Result<(), Error> {
        self.check()?;
        let read_ahead = F::DIGITS - F::ending(self.base(), self.length).1;
        let room = (self.length - self.value).widen();
        self.feed.end_code::<F>(read_ahead, room).map_err(|error| self.fail(error))?;
        self.taken =
            self.taken.wrapping_add(S::GUARD_DIGITS.into()).wrapping_sub(read_ahead.into());
        Ok(())
    }

    #[inline(always)]
    fn narrow(&mut self, offset: F::Word, length: F::Word) -> Result<(), Error> {
        (self.value, self.length) = (self.value - offset, length);
        if length < F::top_place() { self.renormalize() } else { Ok(()) }
    }

    #[inline(always)]
    fn renormalize(&mut self) -> Result<(), Error> {
        self.check()?;
        loop {
            let (value, length) = (self.value * F::radix(), self.length * F::radix());
            (self.value, self.length) = (value + self.shift_in()?, length);
            // Only a digit with a carry added can bring this about.
            if self.value >= length {
                return Err(self.fail(Error::Corrupt));
            }
            if F::DIGITS == 2 || length >= F::top_place() {
                return Ok(());
            }
        }
    }

    #[inline(always)]
    fn shift_in(&mut self) -> Result<F::Word, Error> {
        let digit = self.feed.next::<F>().map_err(|error| self.fail(error))?;
        self.window = F::add(F::shift(self.window).1, digit);
        self.taken = self.taken.wrapping_add(1);
        Ok(digit)
    }

    #[inline]
    fn fail(&mut self, error: Error) -> Error {
        (self.value, self.length) = (Zero::zero(), Zero::zero());
        *self.failure.insert(error.into_final())
    }
}

impl<S: Source<F>, F: Format> Decode for Decoder<S, F> {
    const MAX_TOTAL: u32 = F::MAX_TOTAL;

    #[inline(always)]
    fn decode_interval<T>(
        &mut self,
        total: u32,
        find: impl FnOnce(u32) -> (T, Range<u32>),
    ) -> Result<T, Error> {
        self.check()?;
        let (found, offset, length) =
            Scale::<F>::new(self.length, total)?.select(self.value, find)?;
        self.narrow(offset, length)?;
        Ok(found)
    }

    #[inline(always)]
    fn decode_cumulative(&mut self, cumulative: &[u32]) -> Result<usize, Error> {
        self.check()?;
        let table = Cumulative::new(cumulative)?;
        let (symbol, offset, length) =
            Scale::<F>::new(self.length, table.total)?.select_by_products(self.value, table)?;
        self.narrow(offset, length)?;
        Ok(symbol)
    }

    #[inline(always)]
    fn decode_bit(&mut self, probability_of_false: u16) -> Result<bool, Error> {
        let split = F::split(self.length, probability_of_false);
        let bit = self.value >= split;
        self.value = select_unpredictable(bit, self.value.wrapping_sub(&split), self.value);
        self.length = select_unpredictable(bit, self.length - split, split);
        if self.length < F::top_place() {
            self.renormalize()?;
        }
        Ok(bit)
    }
}
