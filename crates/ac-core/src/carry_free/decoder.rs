use core::marker::PhantomData;
use core::ops::Range;

use num_traits::{WrappingSub, Zero};

use super::Renormalization;
use crate::cumulative::Cumulative;
use crate::feed::Feed;
use crate::format::Convert;
use crate::register::{Register, Scale, check_total};
use crate::{Decode, Error, Format, Source};

/// A decoder that renormalizes by the rule `R`. Its coding methods are those of [`Decode`].
#[derive(Clone, Debug)]
pub struct Decoder<S, F: Format, R> {
    base: F::Word,
    length: F::Word,
    /// The code value less the base.
    value: F::Word,
    failure: Option<Error>,
    feed: Feed<S>,
    rule: PhantomData<R>,
}

impl<S: Source<F>, F: Format, R: Renormalization<F>> Decoder<S, F, R> {
    /// A decoder that reads from `source`.
    ///
    /// # Errors
    ///
    /// [`Error::Truncated`] if the source has no digit, [`Error::Corrupt`] if no code starts as it
    /// does, or the source's own error.
    pub fn new(source: S, _format: F, _rule: R) -> Result<Self, Error> {
        let (mut feed, mut value) = (Feed::new(source), Zero::zero());
        for _ in 0..F::DIGITS {
            value = F::add(F::shift(value).1, feed.next::<F>().map_err(Error::into_final)?);
        }
        let (base, length) = (Zero::zero(), F::largest());
        if value >= length {
            return Err(Error::Corrupt);
        }
        Ok(Self { base, length, value, failure: None, feed, rule: PhantomData })
    }

    /// Checks that the input held the whole code, and returns the source placed just after it.
    ///
    /// # Errors
    ///
    /// [`Error::Truncated`] if the code was cut, and [`Error::Corrupt`] if no encoder ends a code
    /// so. Otherwise any failure of the input, now or earlier.
    pub fn finish(mut self) -> Result<S, Error> {
        self.failure.map_or(Ok(()), Err)?;
        self.renormalize(1)?;
        let read_ahead = F::DIGITS - F::ending(self.base, self.length).1;
        let room = (self.length - self.value).widen();
        self.feed.end_code::<F>(read_ahead, room).map_err(Error::into_final)?;
        Ok(self.feed.source)
    }

    /// Makes the interval long enough for `total`, and divides it up.
    fn scale(&mut self, total: u32) -> Result<Scale<F>, Error> {
        self.failure.map_or(Ok(()), Err)?;
        check_total(total, R::MAX_TOTAL)?;
        self.renormalize(total).map_err(|error| *self.failure.insert(error))?;
        Scale::new(self.length, total)
    }

    fn narrow<T>(&mut self, (found, offset, length): (T, F::Word, F::Word)) -> T {
        (self.base, self.length, self.value) = (self.base + offset, length, self.value - offset);
        found
    }

    fn renormalize(&mut self, total: u32) -> Result<(), Error> {
        while let Some(step) = R::rescaling(self.base, self.length, total) {
            let value = self.value.wrapping_sub(&step.cut);
            if value >= step.length / F::radix() {
                return Err(Error::Corrupt);
            }
            self.value = value * F::radix() + self.feed.next::<F>().map_err(Error::into_final)?;
            (self.base, self.length) = (step.base, step.length);
        }
        if self.value < self.length { Ok(()) } else { Err(Error::Corrupt) }
    }
}

impl<S: Source<F>, F: Format, R: Renormalization<F>> Decode for Decoder<S, F, R> {
    const MAX_TOTAL: u32 = R::MAX_TOTAL;

    fn decode_interval<T>(
        &mut self,
        total: u32,
        find: impl FnOnce(u32) -> (T, Range<u32>),
    ) -> Result<T, Error> {
        let choice = self.scale(total)?.select(self.value, find)?;
        Ok(self.narrow(choice))
    }

    fn decode_cumulative(&mut self, cumulative: &[u32]) -> Result<usize, Error> {
        self.failure.map_or(Ok(()), Err)?;
        let table = Cumulative::new(cumulative)?;
        let choice = self.scale(table.total)?.select_by_products(self.value, table)?;
        Ok(self.narrow(choice))
    }
}
