use core::ops::Range;

use ac_core::{Decode, Encode, Error, Model};

const CHECK_BITS: u32 = 16;
const END_BITS: u32 = 32;

/// The checked mode: it notices when the decoder's models are not the encoder's.
///
/// Without it, such a decoder returns other symbols and no error. With it, both sides keep a hash
/// of the intervals coded, and compare 16 bits of it every so many symbols and 32 at the end. The
/// decoder then fails with [`Error::Drifted`], which says how far all was well.
///
/// ```
/// use ac_core::{Decode, Decoder, Encode, Encoder, Error};
/// use ac_io::{BufferCarry, SliceSource};
/// use ac_models::{DriftCheck, Static};
///
/// let (mut encoder, mut check) = (Encoder::new(BufferCarry::new(Vec::new())), DriftCheck::every(64));
/// encoder.encode_all(&mut check.watch(&mut Static::from_counts(&[900, 100])?), [0; 200])?;
/// check.encode_end(&mut encoder)?;
/// let code = encoder.finish()?;
///
/// let (mut decoder, mut check) = (Decoder::new(SliceSource::new(&code))?, DriftCheck::every(64));
/// decoder.decode_into(&mut check.watch(&mut Static::from_counts(&[900, 100])?), &mut [0; 150])?;
/// let rest = decoder.decode_into(&mut check.watch(&mut Static::from_counts(&[901, 99])?), &mut [0; 50]);
/// assert_eq!(rest, Err(Error::Drifted { verified: 128 }));
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DriftCheck {
    period: u32,
    /// The symbols up to the last check, and those since.
    verified: u64,
    unverified: u32,
    hash: u64,
}

impl DriftCheck {
    /// A check after every so many symbols, or for 0 at the end alone. Both sides need the same.
    pub const fn every(symbols: u32) -> Self {
        Self { period: symbols, verified: 0, unverified: 0, hash: 1 }
    }

    /// `model`, with its symbols checked.
    pub fn watch<'a, M: Model + ?Sized>(
        &'a mut self,
        model: &'a mut M,
    ) -> impl Model<Symbol = M::Symbol> + 'a {
        Watched { check: self, model }
    }

    /// The state between two symbols, to store beside the coder's [`Checkpoint`](ac_core::Checkpoint).
    pub const fn checkpoint(&self) -> [u64; 2] {
        [self.verified.wrapping_add(self.unverified as u64), self.hash]
    }

    /// This check, moved to where one with the same period gave `checkpoint`.
    #[must_use]
    pub const fn resume(self, checkpoint: [u64; 2]) -> Self {
        let [symbols, hash] = checkpoint;
        let unverified = if self.period == 0 { symbols } else { symbols % self.period as u64 };
        Self { verified: symbols - unverified, unverified: unverified as u32, hash, ..self }
    }

    /// Encodes the last check. Call it after the last symbol.
    ///
    /// # Errors
    ///
    /// Any failure of the encoder's sink.
    pub fn encode_end(self, encoder: &mut impl Encode) -> Result<(), Error> {
        encoder.encode_bits(self.top_bits(END_BITS), END_BITS)
    }

    /// Decodes the last check, and so vouches for every symbol.
    ///
    /// # Errors
    ///
    /// [`Error::Drifted`] if the check differs or the code is cut or corrupt, or the source's own
    /// error.
    pub fn decode_end(self, decoder: &mut impl Decode) -> Result<(), Error> {
        self.compare(decoder, END_BITS)
    }

    const fn top_bits(&self, bits: u32) -> u64 {
        self.hash >> (64 - bits)
    }

    fn mix_in(&mut self, interval: &Range<u32>, total: u32) {
        for word in [interval.start, interval.end, total] {
            self.hash =
                (self.hash.rotate_left(29) ^ u64::from(word)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        }
    }

    const fn is_due(&self) -> bool {
        self.period != 0 && self.unverified + 1 == self.period
    }

    const fn count_symbol(&mut self) {
        if self.is_due() {
            (self.verified, self.unverified) = (self.verified.wrapping_add(self.period as u64), 0);
        } else {
            self.unverified = self.unverified.wrapping_add(1);
        }
    }

    fn compare(&self, decoder: &mut impl Decode, bits: u32) -> Result<(), Error> {
        match decoder.decode_bits(bits) {
            Ok(found) if found == self.top_bits(bits) => Ok(()),
            other => Err(self.explain(other.err().unwrap_or(Error::Corrupt))),
        }
    }

    /// A decoder that has gone astray may run off its input before the next check.
    const fn explain(&self, error: Error) -> Error {
        match error {
            Error::Corrupt | Error::Truncated => Error::Drifted { verified: self.verified },
            other => other,
        }
    }
}

struct Watched<'a, M: ?Sized> {
    check: &'a mut DriftCheck,
    model: &'a mut M,
}

impl<M: Model + ?Sized> Model for Watched<'_, M> {
    type Symbol = M::Symbol;

    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: M::Symbol) -> Result<(), Error> {
        self.model.write(&mut Hashing { check: self.check, coder: encoder }, symbol)?;
        if self.check.is_due() {
            encoder.encode_bits(self.check.top_bits(CHECK_BITS), CHECK_BITS)?;
        }
        self.check.count_symbol();
        Ok(())
    }

    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<M::Symbol, Error> {
        let symbol = self.model.read(&mut Hashing { check: self.check, coder: decoder });
        let symbol = symbol.map_err(|error| self.check.explain(error))?;
        if self.check.is_due() {
            self.check.compare(decoder, CHECK_BITS)?;
        }
        self.check.count_symbol();
        Ok(symbol)
    }

    fn probability(&self, symbol: &M::Symbol) -> Option<f64> {
        // A check's bits are no loss to quantization.
        let checks = if self.check.is_due() { 1 << CHECK_BITS } else { 1 };
        Some(self.model.probability(symbol)? / f64::from(checks))
    }
}

/// A coder that hashes each step.
struct Hashing<'a, C> {
    check: &'a mut DriftCheck,
    coder: &'a mut C,
}

impl<E: Encode> Encode for Hashing<'_, E> {
    const MAX_TOTAL: u32 = E::MAX_TOTAL;

    fn encode_interval(&mut self, interval: Range<u32>, total: u32) -> Result<(), Error> {
        self.coder
            .encode_interval(interval.clone(), total)
            .map(|()| self.check.mix_in(&interval, total))
    }
}

impl<D: Decode> Decode for Hashing<'_, D> {
    const MAX_TOTAL: u32 = D::MAX_TOTAL;

    fn decode_interval<T>(
        &mut self,
        total: u32,
        find: impl FnOnce(u32) -> (T, Range<u32>),
    ) -> Result<T, Error> {
        self.coder.decode_interval(total, |target| {
            let (found, interval) = find(target);
            self.check.mix_in(&interval, total);
            (found, interval)
        })
    }

    fn decode_cumulative(&mut self, cumulative: &[u32]) -> Result<usize, Error> {
        let symbol = self.coder.decode_cumulative(cumulative)?;
        let (Some(&[start, end, ..]), Some(&total)) = (cumulative.get(symbol..), cumulative.last())
        else {
            return Err(Error::InvalidInterval);
        };
        self.check.mix_in(&(start..end), total);
        Ok(symbol)
    }
}
