mod burst;

use core::hint::{cold_path, select_unpredictable};
use core::ops::Range;

use num_traits::Zero;

use crate::format::{Convert, Standard};
use crate::register::{Register, Scale};
use crate::{Checkpoint, Encode, Error, Format, Sink};

/// The arithmetic encoder, writing digits of format `F` to the sink `S`.
///
/// Its coding methods are those of [`Encode`]. The code is complete only after
/// [`finish`](Self::finish), which consumes the encoder:
///
/// ```compile_fail,E0382
/// use ac_core::{Encode, Encoder};
/// let mut encoder = Encoder::new(ac_io::CounterCarry::new(Vec::new()));
/// let code = encoder.finish();
/// encoder.encode_bits(1, 1);
/// ```
///
/// A code is a number within the last interval:
///
/// ```
/// use ac_core::{Encode, Encoder, format::Bytes64};
///
/// let mut encoder = Encoder::with_format(ac_io::BufferCarry::new(Vec::new()), Bytes64::new());
/// encoder.encode_interval(1..2, 3)?; // The middle third.
/// assert_eq!(encoder.finish()?, [0x56]);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "the code is incomplete until `finish` is called"]
#[doc(alias = "range encoder")]
pub struct Encoder<S, F: Format = Standard> {
    base: F::Word,
    /// Zero after a failure, which sends every later call to `renormalize` to learn of it.
    length: F::Word,
    /// The base just after the last digit left. Less than one turn of the register is added
    /// before the next one leaves, so a base below this has carried.
    shifted_base: F::Word,
    position: u64,
    failure: Option<Error>,
    sink: S,
}

impl<S: Sink<Standard>> Encoder<S> {
    /// An encoder in the [`Standard`] format.
    pub fn new(sink: S) -> Self {
        Self::with_format(sink, Standard::new())
    }
}

impl<S: Sink<F>, F: Format> Encoder<S, F> {
    /// An encoder in any format.
    pub fn with_format(sink: S, _format: F) -> Self {
        let (base, length) = (Zero::zero(), F::largest());
        Self { base, length, shifted_base: base, position: 0, failure: None, sink }
    }

    /// The point after the symbols encoded so far.
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { position: self.position, base: self.base.widen(), length: self.length.widen() }
    }

    /// How many digits the sink would have been given in all, if the code were finished now.
    pub fn digits(&self) -> u64 {
        self.position + u64::from(F::ending(self.base, self.length).1 + S::GUARD_DIGITS)
    }

    /// The sink, such as to take out the digits that it has settled.
    pub fn sink_mut(&mut self) -> &mut S {
        &mut self.sink
    }

    /// Ends the code and starts another in the same sink, settling all digits that it holds back.
    ///
    /// The decoder must call [`Decoder::restart`](crate::Decoder::restart) at the same point.
    ///
    /// # Errors
    ///
    /// Any failure of the sink, now or earlier, such as [`Error::OutputFull`].
    pub fn restart(&mut self) -> Result<(), Error> {
        self.failure.map_or(Ok(()), Err)?;
        let (offset, digits) = F::ending(self.base, self.length);
        self.base = F::add(self.base, offset);
        // The digits of the base after the ending are zero, so they serve as guard digits.
        for _ in 0..digits + S::GUARD_DIGITS {
            self.shift_out()?;
        }
        self.length = F::largest();
        self.sink.settle().map_err(|error| self.fail(error))
    }

    /// Ends the code with one or two digits, flushes the sink and gives its storage back.
    ///
    /// Whatever follows the code cannot change how it decodes.
    ///
    /// # Errors
    ///
    /// Any failure of the sink, now or earlier, such as [`Error::OutputFull`].
    #[inline]
    #[doc(alias = "flush", alias = "terminate")]
    pub fn finish(mut self) -> Result<S::Output, Error> {
        self.restart()?;
        self.sink.finish().map_err(Error::into_final)
    }

    #[inline(always)]
    fn narrow(&mut self, offset: F::Word, length: F::Word) -> Result<(), Error> {
        self.base = F::add(self.base, offset);
        self.length = length;
        if length < F::top_place() { self.renormalize() } else { Ok(()) }
    }

    #[inline(always)]
    fn renormalize(&mut self) -> Result<(), Error> {
        if self.length.is_zero() {
            cold_path();
            return Err(self.failure.unwrap_or(Error::InvalidInterval));
        }
        loop {
            let length = self.length * F::radix();
            self.shift_out()?;
            self.length = length;
            // With two digits in the register, one shift restores any length.
            if F::DIGITS == 2 || length >= F::top_place() {
                return Ok(());
            }
        }
    }

    #[inline(always)]
    fn shift_out(&mut self) -> Result<(), Error> {
        let carry = self.base < self.shifted_base;
        let (digit, base) = F::shift(self.base);
        self.sink.push(carry, digit).map_err(|error| self.fail(error))?;
        (self.base, self.shifted_base) = (base, base);
        self.position += 1;
        Ok(())
    }

    #[inline]
    fn fail(&mut self, error: Error) -> Error {
        self.length = Zero::zero();
        *self.failure.insert(error.into_final())
    }
}

// Each step is always inlined: a call would move the registers to memory and halve the speed.
impl<S: Sink<F>, F: Format> Encode for Encoder<S, F> {
    const MAX_TOTAL: u32 = F::MAX_TOTAL;

    #[inline(always)]
    fn encode_interval(&mut self, interval: Range<u32>, total: u32) -> Result<(), Error> {
        let (offset, length) = Scale::<F>::new(self.length, total)?.part(interval)?;
        self.narrow(offset, length)
    }

    #[inline(always)]
    fn encode_bit(&mut self, bit: bool, probability_of_false: u16) -> Result<(), Error> {
        let (offset, length) = bit_part::<F>(self.length, bit, probability_of_false);
        self.narrow(offset, length)
    }
}

/// The offset and length of the part of `length` that stands for `bit`.
#[inline(always)]
fn bit_part<F: Format>(length: F::Word, bit: bool, of_false: u16) -> (F::Word, F::Word) {
    let split = F::split(length, of_false);
    select_unpredictable(bit, (split, length - split), (Zero::zero(), split))
}
