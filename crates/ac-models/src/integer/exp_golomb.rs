use ac_core::{Decode, Encode, Error, Model};

use crate::error::require;
use crate::{ModelError, requirement};

const EVEN: u16 = 1 << 15;

/// Teuhola's Exp-Golomb code: any `u64`, as its length in unary and then its bits.
///
/// A number costs about twice its length in bits.
///
/// ```
/// use ac_models::{ExpGolomb, cost};
///
/// assert_eq!(cost::of_message(&mut ExpGolomb::default(), [6])?, 5.0);
/// assert_eq!(cost::of_message(&mut ExpGolomb::new(3)?, [6])?, 4.0);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ExpGolomb {
    order: u32,
}

impl ExpGolomb {
    /// The code in which all numbers below `2^order` cost `order + 1` bits. The default order is 0.
    ///
    /// # Errors
    ///
    /// [`ModelError::InvalidParameter`] for an order of 64 or more.
    pub fn new(order: u32) -> Result<Self, ModelError> {
        require(order < 64, requirement::GOLOMB_ORDER).map(|()| Self { order })
    }
}

impl Model for ExpGolomb {
    type Symbol = u64;

    fn write<E: Encode>(&mut self, encoder: &mut E, number: u64) -> Result<(), Error> {
        let shifted = u128::from(number) + (1 << self.order);
        let width = shifted.ilog2();
        (self.order..=width).try_for_each(|shorter| encoder.encode_bit(shorter < width, EVEN))?;
        encoder.encode_bits((shifted - (1 << width)) as u64, width)
    }

    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<u64, Error> {
        let mut width = self.order;
        while decoder.decode_bit(EVEN)? {
            width += 1;
            if width > u64::BITS {
                return Err(Error::Corrupt);
            }
        }
        let shifted = u128::from(decoder.decode_bits(width)?) + (1 << width);
        u64::try_from(shifted - (1 << self.order)).map_err(|_| Error::Corrupt)
    }
}
