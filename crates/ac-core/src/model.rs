use core::ops::Range;

use crate::{Decode, Encode, Error};

/// A model that gives each symbol a share of a total: the simplest kind to write.
///
/// Every `Distribution` is a [`Model`]. The [crate's example](crate) implements one.
pub trait Distribution {
    /// What is coded.
    type Symbol;

    /// The sum of all shares. A power of two saves the coder a division.
    fn total(&self) -> u32;

    /// The symbol's part of `0..total`, or `None` if it cannot occur.
    fn interval(&self, symbol: &Self::Symbol) -> Option<Range<u32>>;

    /// The symbol whose interval holds `target`, which is below the total, and that interval.
    fn find(&self, target: u32) -> (Self::Symbol, Range<u32>);

    /// Learns from a symbol. Encoder and decoder both call it after coding one.
    #[inline]
    fn update(&mut self, symbol: &Self::Symbol) {
        let _ = symbol;
    }

    /// As [`Model::alphabet_size`].
    fn alphabet_size(&self) -> Option<usize> {
        None
    }
}

macro_rules! forward {
    ($pointer:ty) => {
        impl<D: Distribution + ?Sized> Distribution for $pointer {
            type Symbol = D::Symbol;

            #[inline]
            fn total(&self) -> u32 {
                D::total(self)
            }

            #[inline]
            fn interval(&self, symbol: &D::Symbol) -> Option<Range<u32>> {
                D::interval(self, symbol)
            }

            #[inline]
            fn find(&self, target: u32) -> (D::Symbol, Range<u32>) {
                D::find(self, target)
            }

            #[inline]
            fn update(&mut self, symbol: &D::Symbol) {
                D::update(self, symbol);
            }

            fn alphabet_size(&self) -> Option<usize> {
                <D as Distribution>::alphabet_size(self)
            }
        }
    };
}
forward!(&mut D);
#[cfg(feature = "alloc")]
forward!(alloc::boxed::Box<D>);

/// Anything that can code a symbol, in as many steps as it likes.
///
/// Implement it directly for a symbol made of several decisions, or to search and update in one
/// walk; otherwise implement [`Distribution`]. To keep the encoder usable after a refusal, check
/// the symbol before coding any part of it.
///
/// ```
/// use ac_core::{Decode, Encode, Error, Model};
///
/// /// A byte that is nearly always absent.
/// struct RareByte;
///
/// impl Model for RareByte {
///     type Symbol = Option<u8>;
///     fn write<E: Encode>(&mut self, encoder: &mut E, byte: Option<u8>) -> Result<(), Error> {
///         encoder.encode_bit(byte.is_some(), 65_000)?;
///         byte.map_or(Ok(()), |byte| encoder.encode_bits(byte.into(), 8))
///     }
///     fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<Option<u8>, Error> {
///         let present = decoder.decode_bit(65_000)?;
///         Ok(if present { Some(decoder.decode_bits(8)? as u8) } else { None })
///     }
/// }
///
/// let bits = ac_models::cost::of_message(&mut RareByte, [None, Some(7), None])?;
/// assert_eq!(bits.round(), 15.0);
/// # Ok::<(), Error>(())
/// ```
pub trait Model {
    /// What is coded.
    type Symbol;

    /// Encodes `symbol` and learns from it. Callers use [`Encode::encode`].
    ///
    /// # Errors
    ///
    /// [`Error::SymbolOutsideModel`] for a symbol that it cannot code, [`Error::TotalTooLarge`] if
    /// it needs more precision than the encoder has, or the encoder's error.
    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: Self::Symbol) -> Result<(), Error>;

    /// Decodes a symbol and learns from it. Callers use [`Decode::decode`].
    ///
    /// # Errors
    ///
    /// [`Error::Corrupt`] if the code stands for no symbol, [`Error::TotalTooLarge`] if it needs
    /// more precision than the decoder has, or the decoder's error.
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<Self::Symbol, Error>;

    /// What the model thinks of `symbol` before it rounds that to counts, if it does round.
    ///
    /// It serves reports on size alone: no code depends on it.
    fn probability(&self, symbol: &Self::Symbol) -> Option<f64> {
        let _ = symbol;
        None
    }

    /// For a model of the symbols `0..n`, that `n`. It lets a wrapper refuse one that is too small.
    fn alphabet_size(&self) -> Option<usize> {
        None
    }
}

impl<M: Distribution + ?Sized> Model for M {
    type Symbol = M::Symbol;

    #[inline(always)]
    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: M::Symbol) -> Result<(), Error> {
        let interval = self.interval(&symbol).filter(|interval| interval.start != interval.end);
        encoder.encode_interval(interval.ok_or(Error::SymbolOutsideModel)?, self.total())?;
        self.update(&symbol);
        Ok(())
    }

    #[inline(always)]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<M::Symbol, Error> {
        let symbol = decoder.decode_interval(self.total(), |target| self.find(target))?;
        self.update(&symbol);
        Ok(symbol)
    }

    fn alphabet_size(&self) -> Option<usize> {
        Distribution::alphabet_size(self)
    }
}
