use ac_core::{Error, Format, Sink};

use crate::{IntoStore, Store, digit};

/// Stores only digits that no carry can reach, and counts the others.
///
/// Those outstanding digits are always one digit and then a run of the largest digit, so memory is
/// fixed. The delay is not: a run can be of any length. Schindler's range coder carries this way.
///
/// ```
/// use ac_core::{Encode, Encoder, format::Bytes64};
///
/// let mut encoder = Encoder::with_format(ac_io::CounterCarry::new(Vec::new()), Bytes64::new());
/// encoder.encode_bits(0x1234_5678, 32)?;
/// // These bytes can be sent while the code goes on.
/// assert!(encoder.sink_mut().store_mut().starts_with(&[0x12, 0x34]));
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[doc(alias = "outstanding digits")]
pub struct CounterCarry<S> {
    store: S,
    /// The digit at which a carry would stop.
    first: Option<u32>,
    /// How many largest digits follow it.
    run: u64,
}

impl<S: Store> CounterCarry<S> {
    /// A sink that appends to `store`.
    pub fn new(store: impl IntoStore<Store = S>) -> Self {
        Self { store: store.into_store(), first: None, run: 0 }
    }

    /// The store. All that is in it is final, so it may be drained as the code grows.
    pub fn store_mut(&mut self) -> &mut S {
        &mut self.store
    }

    #[inline(always)]
    fn release<F: Format>(&mut self, carry: bool) -> Result<(), Error> {
        if let Some(first) = self.first.take() {
            self.store.push_digit::<F>(first.wrapping_add(carry.into()))?;
        }
        if self.run > 0 { self.release_run::<F>(carry) } else { Ok(()) }
    }

    #[cold]
    fn release_run<F: Format>(&mut self, carry: bool) -> Result<(), Error> {
        while self.run > 0 {
            self.store.push_digit::<F>(if carry { 0 } else { digit::largest::<F>() })?;
            self.run -= 1;
        }
        Ok(())
    }
}

impl<F: Format, S: Store> Sink<F> for CounterCarry<S> {
    type Output = S::Output;

    #[inline(always)]
    fn push(&mut self, carry: bool, digit: u32) -> Result<(), Error> {
        // No digit is reached twice, so after a carry even the largest digit can head a run.
        if digit == digit::largest::<F>() && !carry {
            self.run += 1;
        } else {
            self.release::<F>(carry)?;
            self.first = Some(digit);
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
