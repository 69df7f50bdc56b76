use core::num::NonZeroU32;

use ac_core::{Error, Format, Sink};

use crate::{IntoStore, Store, digit};

pub(crate) const DEFAULT_THRESHOLD: NonZeroU32 = NonZeroU32::new(16).unwrap();

/// Bounds the delay: after a run of largest digits it stuffs in a digit that takes the carry.
///
/// Whenever `threshold` largest digits have been stored in a row, the next one stored is 0, or 1
/// for a carry into them. So at most `threshold` digits are ever held back. Each code also ends
/// with a zero digit, which keeps what follows from being read as a carry into it.
///
/// This is the bit stuffing of Langdon and Rissanen and of the Q-coder, in any radix. Read its
/// output through [`Unstuffing`](crate::Unstuffing).
///
/// ```
/// use ac_core::{Decode, Decoder, Encode, Encoder};
/// use ac_io::{BitStuffing, SliceSource, Unstuffing};
///
/// let mut encoder = Encoder::new(BitStuffing::new(Vec::new()));
/// encoder.encode_bits(u64::MAX, 64)?;
/// let code = encoder.finish()?;
/// assert_eq!(Decoder::new(Unstuffing::new(SliceSource::new(&code)))?.decode_bits(64)?, u64::MAX);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BitStuffing<S> {
    store: S,
    threshold: u32,
    /// The digit at which a carry would stop.
    first: Option<Held>,
    /// How many largest digits are held after it: fewer than the threshold.
    run: u32,
    /// How many largest digits end the store.
    stored_run: u32,
}

#[derive(Clone, Copy, Debug)]
enum Held {
    Digit(u32),
    Stuffed,
}

impl<S: Store> BitStuffing<S> {
    /// A sink that appends to `store`, with a threshold of 16.
    pub fn new(store: impl IntoStore<Store = S>) -> Self {
        Self::with_threshold(store, DEFAULT_THRESHOLD)
    }

    /// A sink that appends to `store`, and holds back at most `threshold` digits.
    pub fn with_threshold(store: impl IntoStore<Store = S>, threshold: NonZeroU32) -> Self {
        let threshold = threshold.get();
        Self { store: store.into_store(), threshold, first: None, run: 0, stored_run: 0 }
    }

    /// The store. All that is in it is final, so it may be drained as the code grows.
    pub fn store_mut(&mut self) -> &mut S {
        &mut self.store
    }

    fn store_settled<F: Format>(&mut self, digit: u32) -> Result<(), Error> {
        self.store.push_digit::<F>(digit)?;
        self.stored_run = if digit == digit::largest::<F>() { self.stored_run + 1 } else { 0 };
        if self.stored_run == self.threshold {
            self.stored_run = 0;
            self.store.push_digit::<F>(0)?;
        }
        Ok(())
    }

    fn release_first<F: Format>(&mut self, carry: bool) -> Result<(), Error> {
        match self.first.take() {
            Some(Held::Digit(digit)) => self.store_settled::<F>(digit.wrapping_add(carry.into())),
            Some(Held::Stuffed) => self.store.push_digit::<F>(carry.into()),
            None => Ok(()),
        }
    }

    fn release<F: Format>(&mut self, carry: bool) -> Result<(), Error> {
        self.release_first::<F>(carry)?;
        let digit = if carry { 0 } else { digit::largest::<F>() };
        (0..core::mem::take(&mut self.run)).try_for_each(|_| self.store_settled::<F>(digit))
    }
}

impl<F: Format, S: Store> Sink<F> for BitStuffing<S> {
    type Output = S::Output;

    const GUARD_DIGITS: u32 = 1;

    fn push(&mut self, carry: bool, digit: u32) -> Result<(), Error> {
        if carry || digit != digit::largest::<F>() {
            self.release::<F>(carry)?;
        }
        if digit != digit::largest::<F>() {
            self.first = Some(Held::Digit(digit));
        } else if self.first.is_none() {
            // Nothing here could stop a carry, so none can come.
            self.store_settled::<F>(digit)?;
        } else if self.run + 1 < self.threshold {
            self.run += 1;
        } else {
            self.release_first::<F>(false)?;
            (0..self.threshold).try_for_each(|_| self.store.push_digit::<F>(digit))?;
            (self.first, self.run) = (Some(Held::Stuffed), 0);
        }
        Ok(())
    }

    fn settle(&mut self) -> Result<(), Error> {
        self.release::<F>(false)
    }

    fn finish(self) -> Result<S::Output, Error> {
        self.store.finish()
    }
}
