//! What a model can ask of any coder. Each trait has one required step and builds the rest on it.

use core::ops::Range;

use crate::cumulative::Cumulative;
use crate::{Error, Model};

/// The encoding half of a coder.
pub trait Encode: Sized {
    /// The largest total that this coder takes: at least 2.
    const MAX_TOTAL: u32;

    /// Narrows the code to the part `interval` of `0..total`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidInterval`] if the interval is empty or passes the total, and
    /// [`Error::TotalTooLarge`] for a total above `MAX_TOTAL`. Otherwise any failure of the sink,
    /// now or earlier.
    fn encode_interval(&mut self, interval: Range<u32>, total: u32) -> Result<(), Error>;

    /// Encodes a bit whose `probability_of_false` is out of 65,536, with no division.
    ///
    /// Both values stay codable in every format: a probability too small for it is rounded up.
    ///
    /// # Errors
    ///
    /// Any failure of the sink, now or earlier.
    #[inline]
    fn encode_bit(&mut self, bit: bool, probability_of_false: u16) -> Result<(), Error> {
        let (split, total) = bit_split(probability_of_false, Self::MAX_TOTAL);
        self.encode_interval(if bit { split..total } else { 0..split }, total)
    }

    /// Encodes one symbol, and lets the model learn from it.
    ///
    /// # Errors
    ///
    /// [`Error::SymbolOutsideModel`] if the model cannot code the symbol. Otherwise as
    /// [`encode_interval`](Self::encode_interval).
    #[inline(always)]
    fn encode<M: Model + ?Sized>(&mut self, model: &mut M, symbol: M::Symbol) -> Result<(), Error> {
        model.write(self, symbol)
    }

    /// Encodes each symbol in turn. After an error, those before it stay encoded.
    ///
    /// # Errors
    ///
    /// The first error of [`encode`](Self::encode).
    #[inline]
    fn encode_all<M: Model + ?Sized>(
        &mut self,
        model: &mut M,
        symbols: impl IntoIterator<Item = M::Symbol>,
    ) -> Result<(), Error> {
        symbols.into_iter().try_for_each(|symbol| self.encode(model, symbol))
    }

    /// Encodes `value` as `count` equally likely bits, at most 64. It must fit them.
    ///
    /// # Errors
    ///
    /// [`Error::TooManyBits`] for more than 64, and [`Error::SymbolOutsideModel`] if the value does
    /// not fit. Otherwise any failure of the sink.
    #[inline]
    fn encode_bits(&mut self, value: u64, count: u32) -> Result<(), Error> {
        let pieces = pieces(count, Self::MAX_TOTAL)?;
        if value.unbounded_shr(count) != 0 {
            return Err(Error::SymbolOutsideModel);
        }
        for (shift, total) in pieces {
            let piece = (value >> shift) as u32 & (total - 1);
            self.encode_interval(piece..piece + 1, total)?;
        }
        Ok(())
    }
}

/// The decoding half of a coder. Each call mirrors one of [`Encode`].
pub trait Decode: Sized {
    /// The largest total that this coder takes: at least 2.
    const MAX_TOTAL: u32;

    /// Hands `find` the count in `0..total` that the code points at, and narrows the code to the
    /// interval that it returns, which must hold that count.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidInterval`] if the total is zero, or the interval misses the count or passes
    /// the total, and [`Error::TotalTooLarge`] for a total above `MAX_TOTAL`. [`Error::Truncated`],
    /// [`Error::Corrupt`] or the source's own error if the input fails, now or earlier.
    fn decode_interval<T>(
        &mut self,
        total: u32,
        find: impl FnOnce(u32) -> (T, Range<u32>),
    ) -> Result<T, Error>;

    /// Decodes the symbol `s` that was encoded as `cumulative[s]..cumulative[s + 1]`, out of the
    /// table's last entry.
    ///
    /// The integer decoders bisect the table by multiplication alone (the paper's Algorithm 28),
    /// so they do not divide if the total is a power of two. By default it goes through
    /// [`decode_interval`](Self::decode_interval).
    ///
    /// ```
    /// use ac_core::{Decode, Decoder, Encode, Encoder};
    /// use ac_io::{BufferCarry, SliceSource};
    ///
    /// let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
    /// encoder.encode_interval(11..14, 16)?;
    /// let code = encoder.finish()?;
    /// assert_eq!(Decoder::new(SliceSource::new(&code))?.decode_cumulative(&[0, 3, 11, 14, 16])?, 2);
    /// # Ok::<(), ac_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As `decode_interval`. The table should start at 0 and never fall, but only the interval
    /// found is checked: [`Error::InvalidInterval`] if that is unsound, or if there is no symbol.
    #[inline]
    #[doc(alias = "Interval_Selection")]
    fn decode_cumulative(&mut self, cumulative: &[u32]) -> Result<usize, Error> {
        let table = Cumulative::new(cumulative)?;
        self.decode_interval(table.total, |target| table.bisect(|count| target < count))
    }

    /// Decodes a bit whose `probability_of_false` is out of 65,536.
    ///
    /// # Errors
    ///
    /// If the input fails, as for [`decode_interval`](Self::decode_interval).
    #[inline]
    fn decode_bit(&mut self, probability_of_false: u16) -> Result<bool, Error> {
        let (split, total) = bit_split(probability_of_false, Self::MAX_TOTAL);
        self.decode_interval(total, |target| {
            if target < split { (false, 0..split) } else { (true, split..total) }
        })
    }

    /// Decodes one symbol, and lets the model learn from it.
    ///
    /// # Errors
    ///
    /// [`Error::Corrupt`] if the code stands for no symbol of the model. Otherwise as
    /// [`decode_interval`](Self::decode_interval).
    #[inline(always)]
    fn decode<M: Model + ?Sized>(&mut self, model: &mut M) -> Result<M::Symbol, Error> {
        model.read(self)
    }

    /// Fills `symbols` by decoding each in turn.
    ///
    /// # Errors
    ///
    /// The first error of [`decode`](Self::decode). The symbols before it are filled in.
    #[inline]
    fn decode_into<M: Model + ?Sized>(
        &mut self,
        model: &mut M,
        symbols: &mut [M::Symbol],
    ) -> Result<(), Error> {
        for symbol in symbols {
            *symbol = self.decode(model)?;
        }
        Ok(())
    }

    /// Decodes `count` equally likely bits, at most 64.
    ///
    /// # Errors
    ///
    /// [`Error::TooManyBits`] for more than 64. Otherwise if the input fails, as for
    /// [`decode_interval`](Self::decode_interval).
    #[inline]
    fn decode_bits(&mut self, count: u32) -> Result<u64, Error> {
        pieces(count, Self::MAX_TOTAL)?.try_fold(0, |value, (shift, total)| {
            let piece = self.decode_interval(total, |target| (target, target..target + 1))?;
            Ok(value | u64::from(piece) << shift)
        })
    }
}

impl<E: Encode> Encode for &mut E {
    const MAX_TOTAL: u32 = E::MAX_TOTAL;

    #[inline(always)]
    fn encode_interval(&mut self, interval: Range<u32>, total: u32) -> Result<(), Error> {
        E::encode_interval(self, interval, total)
    }

    #[inline(always)]
    fn encode_bit(&mut self, bit: bool, probability_of_false: u16) -> Result<(), Error> {
        E::encode_bit(self, bit, probability_of_false)
    }

    #[inline(always)]
    fn encode<M: Model + ?Sized>(&mut self, model: &mut M, symbol: M::Symbol) -> Result<(), Error> {
        E::encode(self, model, symbol)
    }

    #[inline]
    fn encode_bits(&mut self, value: u64, count: u32) -> Result<(), Error> {
        E::encode_bits(self, value, count)
    }
}

impl<D: Decode> Decode for &mut D {
    const MAX_TOTAL: u32 = D::MAX_TOTAL;

    #[inline(always)]
    fn decode_interval<T>(
        &mut self,
        total: u32,
        find: impl FnOnce(u32) -> (T, Range<u32>),
    ) -> Result<T, Error> {
        D::decode_interval(self, total, find)
    }

    #[inline(always)]
    fn decode_cumulative(&mut self, cumulative: &[u32]) -> Result<usize, Error> {
        D::decode_cumulative(self, cumulative)
    }

    #[inline(always)]
    fn decode_bit(&mut self, probability_of_false: u16) -> Result<bool, Error> {
        D::decode_bit(self, probability_of_false)
    }

    #[inline(always)]
    fn decode<M: Model + ?Sized>(&mut self, model: &mut M) -> Result<M::Symbol, Error> {
        D::decode(self, model)
    }

    #[inline]
    fn decode_bits(&mut self, count: u32) -> Result<u64, Error> {
        D::decode_bits(self, count)
    }
}

/// A 16-bit probability as a count and a total that a coder with this `limit` takes.
#[inline]
fn bit_split(probability: u16, limit: u32) -> (u32, u32) {
    let bits = limit.ilog2().min(16);
    ((u32::from(probability) >> (16 - bits)).max(1), 1 << bits)
}

/// Cuts `count` raw bits into steps, most significant first: the shift and total of each.
///
/// A step takes half the bits of the `limit`, so that rounding costs next to nothing.
#[inline]
fn pieces(count: u32, limit: u32) -> Result<impl Iterator<Item = (u32, u32)>, Error> {
    if count > u64::BITS {
        return Err(Error::TooManyBits);
    }
    let widest = limit.ilog2().div_ceil(2);
    Ok((0..count.div_ceil(widest)).rev().map(move |piece| {
        let shift = piece * widest;
        (shift, 1 << widest.min(count - shift))
    }))
}
