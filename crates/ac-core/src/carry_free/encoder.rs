use core::marker::PhantomData;
use core::ops::Range;

use num_traits::Zero;

use super::Renormalization;
use crate::register::{Register, Scale, check_interval, check_total};
use crate::{Encode, Error, Format, Sink};

/// An encoder that renormalizes by the rule `R`. Its coding methods are those of [`Encode`].
#[derive(Clone, Debug)]
#[must_use = "the code is incomplete until `finish` is called"]
pub struct Encoder<S, F: Format, R> {
    base: F::Word,
    length: F::Word,
    /// Witten, Neal and Cleary's bits to follow: each will be the opposite of the next one known.
    pending_bits: u64,
    failure: Option<Error>,
    sink: S,
    rule: PhantomData<R>,
}

impl<S: Sink<F>, F: Format, R: Renormalization<F>> Encoder<S, F, R> {
    /// An encoder that writes to `sink`.
    pub fn new(sink: S, _format: F, _rule: R) -> Self {
        Self {
            base: Zero::zero(),
            length: F::largest(),
            pending_bits: 0,
            failure: None,
            sink,
            rule: PhantomData,
        }
    }

    /// Ends the code, flushes the sink and gives its storage back.
    ///
    /// # Errors
    ///
    /// Any failure of the sink, now or earlier, such as [`Error::OutputFull`].
    pub fn finish(mut self) -> Result<S::Output, Error> {
        self.renormalize(1)?;
        let (offset, digits) = F::ending(self.base, self.length);
        let mut value = self.base + offset;
        for _ in 0..digits + S::GUARD_DIGITS {
            let digit;
            (digit, value) = F::shift(value);
            self.push(digit)?;
        }
        self.sink.settle().and_then(|()| self.sink.finish()).map_err(Error::into_final)
    }

    fn renormalize(&mut self, total: u32) -> Result<(), Error> {
        self.failure.map_or(Ok(()), Err)?;
        while let Some(step) = R::rescaling(self.base, self.length, total) {
            (self.base, self.length) = (step.base, step.length);
            match step.digit {
                Some(digit) => self.push(digit).map_err(|error| *self.failure.insert(error))?,
                None => self.pending_bits += 1,
            }
        }
        Ok(())
    }

    fn push(&mut self, digit: u32) -> Result<(), Error> {
        let mut push = |digit| self.sink.push(false, digit).map_err(Error::into_final);
        push(digit)?;
        (0..core::mem::take(&mut self.pending_bits)).try_for_each(|_| push(digit ^ 1))
    }
}

impl<S: Sink<F>, F: Format, R: Renormalization<F>> Encode for Encoder<S, F, R> {
    const MAX_TOTAL: u32 = R::MAX_TOTAL;

    fn encode_interval(&mut self, interval: Range<u32>, total: u32) -> Result<(), Error> {
        check_total(total, R::MAX_TOTAL)?;
        check_interval(&interval, total)?;
        self.renormalize(total)?;
        let (offset, length) = Scale::<F>::new(self.length, total)?.part(interval)?;
        (self.base, self.length) = (self.base + offset, length);
        Ok(())
    }
}
