use core::ops::RangeInclusive;

use ac_core::{Decode, Encode, Error, Model};

use crate::error::{check_alphabet, check_room};
use crate::{ExpGolomb, ModelError};

/// A primitive integer type of up to 64 bits.
pub trait Integer: Copy + TryFrom<i128> + Widen {}

pub trait Widen {
    fn widen(self) -> i128;
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Integer for $integer {}
        impl Widen for $integer {
            #[inline]
            fn widen(self) -> i128 {
                self as i128
            }
        }
    )*};
}
integers!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);

/// A range of integers that is not empty, numbered from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span<T> {
    first: T,
    pub(crate) last_index: u64,
}

impl<T: Integer> Span<T> {
    pub(crate) fn new(range: RangeInclusive<T>) -> Result<Self, ModelError> {
        let (first, last) = range.into_inner();
        let last_index =
            u64::try_from(last.widen() - first.widen()).map_err(|_| ModelError::NoSymbols)?;
        Ok(Self { first, last_index })
    }

    #[inline]
    pub(crate) fn index(&self, value: T) -> Option<u64> {
        u64::try_from(value.widen() - self.first.widen())
            .ok()
            .filter(|&index| index <= self.last_index)
    }

    #[inline]
    pub(crate) fn value(&self, index: i128) -> Result<T, Error> {
        T::try_from(self.first.widen() + index).map_err(|_| Error::Corrupt)
    }

    /// Encodes a value outside the range as its side and its distance.
    #[inline(never)]
    pub(crate) fn write_outlier(&self, encoder: &mut impl Encode, value: T) -> Result<(), Error> {
        let index = value.widen() - self.first.widen();
        let distance = if index < 0 { -index } else { index - i128::from(self.last_index) };
        encoder.encode_bits((index < 0).into(), 1)?;
        encoder.encode(&mut ExpGolomb::default(), (distance - 1) as u64)
    }

    pub(crate) fn read_outlier(&self, decoder: &mut impl Decode) -> Result<T, Error> {
        let is_below = decoder.decode_bits(1)? == 1;
        let distance = i128::from(decoder.decode(&mut ExpGolomb::default())?) + 1;
        self.value(if is_below { -distance } else { i128::from(self.last_index) + distance })
    }
}

/// Lets a model of `0..n` code a range of any integer type, and with an escape the whole type.
///
/// ```
/// use ac_models::{Integers, Static, cost};
///
/// let mut steps = Integers::new(Static::from_counts(&[1, 2, 1])?, -1..=1)?;
/// assert_eq!(cost::of_message(&mut steps, [-1, 0])?, 3.0);
/// assert_eq!(cost::of_message(&mut steps, [2]), Err(ac_core::Error::SymbolOutsideModel));
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Integers<T, M> {
    span: Span<T>,
    has_escape: bool,
    model: M,
}

impl<T: Integer, M: Model<Symbol = usize>> Integers<T, M> {
    /// Codes the first value of `range` as the model's symbol 0, and so on. Others are refused.
    ///
    /// # Errors
    ///
    /// If the range is empty or has more than [`MAX_SYMBOLS`](crate::MAX_SYMBOLS) values, or the
    /// model is known to have too few symbols for it.
    pub fn new(model: M, range: RangeInclusive<T>) -> Result<Self, ModelError> {
        Self::build(model, range, false)
    }

    /// As [`new`](Self::new), for a model with one more symbol than the range has values.
    ///
    /// That last symbol announces any other value, whose distance from the range follows in an
    /// [`ExpGolomb`] code.
    ///
    /// # Errors
    ///
    /// As `new`, counting the escape among the symbols that the model needs.
    pub fn with_escape(model: M, range: RangeInclusive<T>) -> Result<Self, ModelError> {
        Self::build(model, range, true)
    }

    pub(crate) fn build(
        model: M,
        range: RangeInclusive<T>,
        has_escape: bool,
    ) -> Result<Self, ModelError> {
        let span = Span::new(range)?;
        let values = usize::try_from(span.last_index).unwrap_or(usize::MAX).saturating_add(1);
        check_alphabet(values)?;
        check_room(&model, values + usize::from(has_escape))?;
        Ok(Self { span, has_escape, model })
    }

    /// The model inside.
    pub fn model(&self) -> &M {
        &self.model
    }

    pub(crate) fn borrowed(&self) -> Integers<T, &M> {
        Integers { span: self.span, has_escape: self.has_escape, model: &self.model }
    }
}

impl<T: Integer, M: Model<Symbol = usize>> Model for Integers<T, M> {
    type Symbol = T;

    #[inline(always)]
    fn write<E: Encode>(&mut self, encoder: &mut E, value: T) -> Result<(), Error> {
        match self.span.index(value) {
            Some(index) => encoder.encode(&mut self.model, index as usize),
            None if self.has_escape => {
                encoder.encode(&mut self.model, self.span.last_index as usize + 1)?;
                self.span.write_outlier(encoder, value)
            }
            None => Err(Error::SymbolOutsideModel),
        }
    }

    #[inline]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<T, Error> {
        match decoder.decode(&mut self.model)? as u64 {
            index if index <= self.span.last_index => self.span.value(index.into()),
            index if self.has_escape && index == self.span.last_index + 1 => {
                self.span.read_outlier(decoder)
            }
            _ => Err(Error::Corrupt),
        }
    }
}
