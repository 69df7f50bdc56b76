use core::num::NonZeroU32;

use ac_core::{Error, Format, Source};

use crate::carry::DEFAULT_THRESHOLD;
use crate::digit;

/// Reads what [`BitStuffing`](crate::BitStuffing) wrote, from any other source.
///
/// It needs no look-ahead. The digits before a stuffed carry were those of the base when they
/// left the encoder, so they decode rightly as they are until the carry arrives.
#[derive(Clone, Debug)]
pub struct Unstuffing<S> {
    source: S,
    threshold: u32,
    /// How many largest digits were just read.
    run: u32,
    /// One bit for each recent digit, the last lowest: whether a stuffed digit followed it.
    stuffed: u64,
}

impl<S> Unstuffing<S> {
    /// A source for the default threshold of 16.
    pub const fn new(source: S) -> Self {
        Self::with_threshold(source, DEFAULT_THRESHOLD)
    }

    /// A source for the `threshold` that the sink had.
    pub const fn with_threshold(source: S, threshold: NonZeroU32) -> Self {
        Self { source, threshold: threshold.get(), run: 0, stuffed: 0 }
    }

    /// The source inside.
    pub fn into_inner(self) -> S {
        self.source
    }
}

impl<F: Format, S: Source<F>> Source<F> for Unstuffing<S> {
    const GUARD_DIGITS: u32 = 1;

    fn next_digit(&mut self) -> Result<Option<u64>, Error> {
        let Some(digit) = self.source.next_digit()? else { return Ok(None) };
        self.stuffed <<= 1;
        self.run = if digit == digit::largest::<F>().into() { self.run + 1 } else { 0 };
        if self.run < self.threshold {
            return Ok(Some(digit));
        }
        self.run = 0;
        // Past the end of the code this may be anything, so it is not checked to be 0 or 1.
        let carry = self.source.next_digit().inspect_err(|_| {
            // After a stall, the next try must find both digits.
            self.source.rewind(1);
            (self.run, self.stuffed) = (self.threshold - 1, self.stuffed >> 1);
        })?;
        self.stuffed |= u64::from(carry.is_some());
        Ok(Some(digit + u64::from(carry == Some(1))))
    }

    fn rewind(&mut self, digits: u32) {
        let stuffed = self.stuffed & !u64::MAX.unbounded_shl(digits);
        self.source.rewind(digits.saturating_add(stuffed.count_ones()));
        // A rewind lands just after a guard digit, which ends any run.
        (self.run, self.stuffed) = (0, 0);
    }
}
