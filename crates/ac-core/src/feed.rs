use num_traits::Zero;

use crate::format::Convert;
use crate::{Error, Format, Source};

/// A source as a decoder needs it: with zeros after its end, but no more than a whole code needs.
#[derive(Clone, Debug)]
pub(crate) struct Feed<S> {
    pub(crate) source: S,
    /// The zeros made up so far.
    padding: u32,
}

impl<S> Feed<S> {
    pub(crate) const fn new(source: S) -> Self {
        Self { source, padding: 0 }
    }

    #[inline]
    pub(crate) fn next<F: Format>(&mut self) -> Result<F::Word, Error>
    where
        S: Source<F>,
    {
        match self.source.next_digit()? {
            Some(digit) if digit <= F::RADIX => Ok(F::Word::narrow(digit)),
            Some(_) => Err(Error::Corrupt),
            // An ending has at least one digit, so a whole code never leaves the register empty.
            None if self.padding + 1 < F::DIGITS => {
                self.padding += 1;
                Ok(Zero::zero())
            }
            None => Err(Error::Truncated),
        }
    }

    /// Puts the source just after a code, of whose end the decoder has read `read_ahead` digits.
    ///
    /// `room` is the distance from the code value to the end of the last interval.
    #[inline]
    pub(crate) fn end_code<F: Format>(&mut self, read_ahead: u32, room: u64) -> Result<(), Error>
    where
        S: Source<F>,
    {
        // After a whole code, any digits in place of the made-up zeros give the same symbols.
        if room < F::RADIX.pow(self.padding) {
            return Err(Error::Truncated);
        }
        for _ in 0..S::GUARD_DIGITS {
            self.next::<F>()?;
        }
        self.source.rewind(read_ahead.checked_sub(self.padding).ok_or(Error::Truncated)?);
        self.padding = 0;
        Ok(())
    }
}
