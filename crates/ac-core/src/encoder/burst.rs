//! Encoding with no branch on whether a digit is due, which no processor can foresee.

use core::hint::{cold_path, select_unpredictable};
use core::ops::Range;

use num_traits::Zero;

use super::{Encoder, bit_part};
use crate::register::{Register, Scale};
use crate::{Encode, Error, Format, Sink};

const CAPACITY: usize = 32;

impl<S: Sink<F>, F: Format> Encoder<S, F> {
    /// Another way to write the same code, which is faster for many symbols under ready tables.
    ///
    /// Some digits wait in it until it is dropped. So a failure of the sink shows a little late: in
    /// a later call, or in [`finish`](Self::finish). It pays at a few bits a symbol or more, in
    /// formats with two digits in the register, such as [`Standard`](crate::format::Standard). In
    /// others it changes nothing.
    ///
    /// ```
    /// use ac_core::{Encode, Encoder};
    ///
    /// let mut encoder = Encoder::new(ac_io::CounterCarry::new(Vec::new()));
    /// let mut burst = encoder.burst();
    /// (0..=255).try_for_each(|byte| burst.encode_bits(byte, 8))?;
    /// drop(burst);
    /// assert_eq!(encoder.finish()?.len(), 260);
    /// # Ok::<(), ac_core::Error>(())
    /// ```
    #[inline]
    pub fn burst(&mut self) -> impl Encode + '_ {
        let (base, length) = (self.base, self.length);
        Burst { encoder: self, base, length, waiting: [Zero::zero(); CAPACITY], count: 0 }
    }

    /// Shifts a digit out of each base. A failure stays in the encoder.
    #[inline(never)]
    fn shift_out_each(&mut self, bases: &[F::Word]) {
        for &base in bases {
            self.base = base;
            if self.shift_out().is_err() {
                return;
            }
        }
    }
}

struct Burst<'a, S: Sink<F>, F: Format> {
    encoder: &'a mut Encoder<S, F>,
    base: F::Word,
    length: F::Word,
    /// The base at each time that a digit was due.
    waiting: [F::Word; CAPACITY],
    count: usize,
}

impl<S: Sink<F>, F: Format> Burst<'_, S, F> {
    /// With two digits in the register, one shift restores any length.
    const PAYS: bool = F::DIGITS == 2;

    #[inline(always)]
    fn narrow(&mut self, (offset, length): (F::Word, F::Word)) -> Result<(), Error> {
        if length.is_zero() {
            cold_path();
            return Err(self.encoder.failure.unwrap_or(Error::InvalidInterval));
        }
        let (base, is_due) = (F::add(self.base, offset), length < F::top_place());
        self.waiting[self.count % CAPACITY] = base;
        self.count += usize::from(is_due);
        self.base = select_unpredictable(is_due, F::shift(base).1, base);
        self.length = select_unpredictable(is_due, F::shift(length).1, length);
        if self.count == CAPACITY {
            cold_path();
            return self.catch_up();
        }
        Ok(())
    }

    /// Brings the encoder to this point.
    #[inline(always)]
    fn catch_up(&mut self) -> Result<(), Error> {
        self.encoder.shift_out_each(&self.waiting[..core::mem::take(&mut self.count)]);
        if let Some(failure) = self.encoder.failure {
            self.length = Zero::zero();
            return Err(failure);
        }
        (self.encoder.base, self.encoder.length) = (self.base, self.length);
        Ok(())
    }
}

impl<S: Sink<F>, F: Format> Drop for Burst<'_, S, F> {
    #[inline]
    fn drop(&mut self) {
        if Self::PAYS {
            // The encoder keeps a failure, and reports it from here on.
            let _ = self.catch_up();
        }
    }
}

impl<S: Sink<F>, F: Format> Encode for Burst<'_, S, F> {
    const MAX_TOTAL: u32 = F::MAX_TOTAL;

    #[inline(always)]
    fn encode_interval(&mut self, interval: Range<u32>, total: u32) -> Result<(), Error> {
        if !Self::PAYS {
            return self.encoder.encode_interval(interval, total);
        }
        self.narrow(Scale::<F>::new(self.length, total)?.part(interval)?)
    }

    #[inline(always)]
    fn encode_bit(&mut self, bit: bool, probability_of_false: u16) -> Result<(), Error> {
        if !Self::PAYS {
            return self.encoder.encode_bit(bit, probability_of_false);
        }
        self.narrow(bit_part::<F>(self.length, bit, probability_of_false))
    }
}
