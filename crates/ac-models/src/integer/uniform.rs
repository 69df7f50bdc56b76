use core::ops::RangeInclusive;

use ac_core::{Decode, Encode, Error, Model};

use super::range::{Integer, Span};
use crate::ModelError;

/// The integers of a range of any size, all equally likely.
///
/// It costs nothing to make, so the range can change with every symbol.
///
/// ```
/// use ac_models::{Uniform, cost};
///
/// let bits = cost::of_message(&mut Uniform::new(1..=6)?, [4])?;
/// assert!((bits - 6_f64.log2()).abs() < 1e-9);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uniform<T> {
    span: Span<T>,
}

impl<T: Integer> Uniform<T> {
    /// The model of this range, which must not be empty.
    ///
    /// # Errors
    ///
    /// [`ModelError::NoSymbols`] if it is.
    pub fn new(range: RangeInclusive<T>) -> Result<Self, ModelError> {
        Span::new(range).map(|span| Self { span })
    }

    /// Goes through an index in pieces, from the top. `code` gets each one's shift and total.
    fn by_pieces(
        &self,
        max_total: u32,
        mut code: impl FnMut(u32, u32) -> Result<u32, Error>,
    ) -> Result<u64, Error> {
        // Three quarters of the coder's precision: rounding in the coder and here then costs alike.
        let widest = (max_total.ilog2() * 3).div_ceil(4);
        let (mut last, mut index) = (self.span.last_index, 0);
        while last > 0 {
            let shift = (last.ilog2() + 1).saturating_sub(widest);
            let piece = u64::from(code(shift, (last >> shift) as u32 + 1)?);
            index |= piece << shift;
            let below = (1 << shift) - 1;
            last = if piece == last >> shift { last & below } else { below };
        }
        Ok(index)
    }
}

impl<T: Integer> Model for Uniform<T> {
    type Symbol = T;

    fn write<E: Encode>(&mut self, encoder: &mut E, value: T) -> Result<(), Error> {
        let mut rest = self.span.index(value).ok_or(Error::SymbolOutsideModel)?;
        let coded = self.by_pieces(E::MAX_TOTAL, |shift, total| {
            let piece = (rest >> shift) as u32;
            rest -= u64::from(piece) << shift;
            encoder.encode_interval(piece..piece + 1, total).map(|()| piece)
        });
        coded.map(drop)
    }

    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<T, Error> {
        let index = self.by_pieces(D::MAX_TOTAL, |_, total| {
            decoder.decode_interval(total, |piece| (piece, piece..piece + 1))
        })?;
        self.span.value(index.into())
    }
}
