//! Models of a single decision.

use core::hint::select_unpredictable;
use core::ops::Range;

use ac_core::{Decode, Distribution, Encode, Error, Model};

use super::limit::Limit;

/// A bit that is `false` in `zeros` cases out of `total`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Split {
    pub(super) zeros: u32,
    pub(super) total: u32,
}

impl Split {
    #[inline]
    fn part(self, bit: bool) -> Range<u32> {
        select_unpredictable(bit, self.zeros..self.total, 0..self.zeros)
    }
}

impl Distribution for Split {
    type Symbol = bool;

    #[inline]
    fn total(&self) -> u32 {
        self.total
    }

    #[inline]
    fn interval(&self, &bit: &bool) -> Option<Range<u32>> {
        Some(self.part(bit))
    }

    #[inline]
    fn find(&self, target: u32) -> (bool, Range<u32>) {
        (target >= self.zeros, self.part(target >= self.zeros))
    }
}

/// Counts how often a bit was `false` (the paper's Algorithms 15 to 17).
///
/// It learns a steady source best, at the price of a division per bit.
///
/// ```
/// use ac_models::{CountingBit, cost};
///
/// // The probabilities are 1/2, 2/3 and 3/4.
/// let bits = cost::of_message(&mut CountingBit::new(), [true; 3])?;
/// assert!((bits - 2.0).abs() < 1e-9);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CountingBit {
    split: Split,
    limit: Limit,
}

impl CountingBit {
    /// A model that has seen each value once.
    pub fn new() -> Self {
        Self { split: Split { zeros: 1, total: 2 }, limit: Limit::default_for(2) }
    }

    /// As [`AdaptiveCounts::with_limit`](crate::AdaptiveCounts::with_limit).
    #[must_use]
    pub fn with_limit(self, total: u32) -> Self {
        Self { limit: Limit::new(total, 2), ..self }
    }

    #[inline]
    fn code(
        &mut self,
        max_total: u32,
        code: impl FnOnce(&mut Split) -> Result<bool, Error>,
    ) -> Result<bool, Error> {
        let split = &mut self.split;
        while split.total > self.limit.under(max_total, 2)? {
            let (zeros, ones) = (split.zeros.div_ceil(2), (split.total - split.zeros).div_ceil(2));
            *split = Split { zeros, total: zeros + ones };
        }
        let bit = code(split)?;
        *split = Split { zeros: split.zeros + u32::from(!bit), total: split.total + 1 };
        Ok(bit)
    }
}

impl Default for CountingBit {
    fn default() -> Self {
        Self::new()
    }
}

impl Model for CountingBit {
    type Symbol = bool;

    #[inline]
    fn write<E: Encode>(&mut self, encoder: &mut E, bit: bool) -> Result<(), Error> {
        self.code(E::MAX_TOTAL, |split| encoder.encode(split, bit).map(|()| bit)).map(drop)
    }

    #[inline]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<bool, Error> {
        self.code(D::MAX_TOTAL, |split| decoder.decode(split))
    }
}

/// Moves a 16-bit probability `1 / 2^RATE` of the way towards each bit. It needs no division.
///
/// This is the shift-register estimator of LZMA and its kin, with a learning rate of `2^-RATE`.
///
/// A low `RATE` follows change quickly, and a high one is more exact on a steady source. It may be
/// 1 to 12; for another than 6, write `ShiftBit::<4>::default()`.
///
/// ```
/// use ac_models::{ShiftBit, cost};
///
/// let mut flag = ShiftBit::new();
/// assert!(cost::of_message(&mut flag, [false; 1000])? < 200.0);
/// assert!(flag.chance() > 65_000);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShiftBit<const RATE: u32 = 6> {
    probability_of_false: u16,
}

impl ShiftBit {
    /// A model that takes both values for equally likely.
    pub const fn new() -> Self {
        Self::with_chance(1 << 15)
    }
}

impl<const RATE: u32> ShiftBit<RATE> {
    /// A model that starts with this probability of `false`, out of 65,536.
    #[doc(alias = "with_probability")]
    pub const fn with_chance(probability_of_false: u16) -> Self {
        const { assert!(RATE >= 1 && RATE <= 12, "the RATE of a ShiftBit must be 1 to 12") };
        Self { probability_of_false }
    }

    /// The probability that the next bit is `false`, out of 65,536.
    #[doc(alias = "probability")]
    pub const fn chance(&self) -> u16 {
        self.probability_of_false
    }

    #[inline]
    fn update(&mut self, bit: bool) {
        // The shift rounds down. Aiming just above zero makes both directions stop alike.
        let goal = select_unpredictable(bit, (1 << RATE) - 1, 0xFFFF);
        let probability = i32::from(self.probability_of_false);
        self.probability_of_false = (probability + ((goal - probability) >> RATE)) as u16;
    }
}

impl<const RATE: u32> Default for ShiftBit<RATE> {
    fn default() -> Self {
        Self::with_chance(1 << 15)
    }
}

impl<const RATE: u32> Model for ShiftBit<RATE> {
    type Symbol = bool;

    #[inline(always)]
    fn write<E: Encode>(&mut self, encoder: &mut E, bit: bool) -> Result<(), Error> {
        encoder.encode_bit(bit, self.probability_of_false)?;
        self.update(bit);
        Ok(())
    }

    #[inline(always)]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<bool, Error> {
        let bit = decoder.decode_bit(self.probability_of_false)?;
        self.update(bit);
        Ok(bit)
    }
}
