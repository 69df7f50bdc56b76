//! What a source, a model and a coder each cost, in bits.
//!
//! ```
//! use ac_models::{Static, cost};
//!
//! let probabilities = [0.2, 0.5, 0.2, 0.1];
//! let mut model = Static::from_counts(&[2, 5, 2, 1])?;
//! assert!((cost::entropy(&probabilities)? - 1.761).abs() < 0.001);
//! assert!((cost::of_message(&mut model, [2, 1, 0, 0, 1, 3])? - 12.288).abs() < 0.001);
//! assert!(cost::quantization_loss(&probabilities, &model)? < 1e-12);
//! # Ok::<(), ac_core::Error>(())
//! ```

use core::ops::Range;

use ac_core::{Checkpoint, Distribution, Encode, Encoder, Error, Format, Model, Sink};
use libm::log2;

use crate::ModelError;
use crate::weights::normalized;

/// The bits per symbol of a source with these probabilities or counts.
///
/// # Errors
///
/// If a weight is negative or not finite, if all are zero, or if there are none or more than
/// [`MAX_SYMBOLS`](crate::MAX_SYMBOLS).
pub fn entropy<P: Copy + Into<f64>>(weights: &[P]) -> Result<f64, ModelError> {
    Ok(normalized(weights)?
        .filter(|&probability| probability > 0.0)
        .fold(0.0, |sum, p| sum - p * log2(p)))
}

/// The bits per symbol that `model` costs above the entropy, on a source with these weights.
///
/// It is infinite if the source has a symbol that the model cannot code.
///
/// # Errors
///
/// For the weights that [`entropy`] refuses.
pub fn quantization_loss<P: Copy + Into<f64>>(
    weights: &[P],
    model: &impl Distribution<Symbol = usize>,
) -> Result<f64, ModelError> {
    let loss = |(symbol, probability): (usize, f64)| {
        let count = model
            .interval(&symbol)
            .map_or(0, |interval| interval.end.saturating_sub(interval.start));
        probability * log2(probability * f64::from(model.total()) / f64::from(count))
    };
    Ok(normalized(weights)?
        .enumerate()
        .filter(|&(_, probability)| probability > 0.0)
        .map(loss)
        .sum())
}

/// The bits that `model` charges for `symbols`, learning as it would in an encoder.
///
/// # Errors
///
/// The model's first error, such as [`Error::SymbolOutsideModel`].
pub fn of_message<M: Model>(
    model: &mut M,
    symbols: impl IntoIterator<Item = M::Symbol>,
) -> Result<f64, Error> {
    let mut meter = Meter::new();
    meter.encode_all(model, symbols)?;
    Ok(meter.bits())
}

/// The bits that the rounding of `format` adds to `symbols`, apart from the ending.
///
/// Rounding takes from one symbol what it gives to another, so on a short message this may be negative.
///
/// # Errors
///
/// As [`of_message`], or [`Error::TotalTooLarge`] if the model does not fit the format.
pub fn leakage<F: Format, M: Model>(
    format: F,
    model: &mut M,
    symbols: impl IntoIterator<Item = M::Symbol>,
) -> Result<f64, Error> {
    let mut metered = Metered::new(Encoder::with_format(Discard, format));
    metered.encode_all(model, symbols)?;
    Ok(metered.report().leakage)
}

/// The bits that a code has taken up to `checkpoint`, with fractions, as for a rate estimate.
///
/// The finished code is up to two digits longer.
///
/// ```
/// use ac_core::{Encode, Encoder, format::Standard};
///
/// let mut encoder = Encoder::new(ac_io::BufferCarry::new(Vec::new()));
/// encoder.encode_bits(7, 40)?;
/// encoder.encode_interval(0..1, 3)?;
/// let bits = ac_models::cost::up_to(Standard::new(), encoder.checkpoint());
/// assert!((bits - 41.585).abs() < 0.001);
/// # Ok::<(), ac_core::Error>(())
/// ```
pub fn up_to<F: Format>(_format: F, checkpoint: Checkpoint) -> f64 {
    (checkpoint.position as f64 + f64::from(F::DIGITS)) * log2(F::RADIX as f64)
        - log2(checkpoint.length as f64)
}

/// An encoder that writes nothing, and adds up what its symbols would cost.
///
/// ```
/// use ac_core::Encode;
///
/// let mut meter = ac_models::cost::Meter::new();
/// meter.encode_interval(0..1, 4)?;
/// meter.encode_bits(5, 3)?;
/// assert_eq!(meter.bits(), 5.0);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Meter {
    bits: f64,
}

impl Meter {
    /// A meter at zero.
    pub const fn new() -> Self {
        Self { bits: 0.0 }
    }

    /// The cost so far.
    pub const fn bits(&self) -> f64 {
        self.bits
    }
}

impl Encode for Meter {
    const MAX_TOTAL: u32 = u32::MAX;

    fn encode_interval(&mut self, interval: Range<u32>, total: u32) -> Result<(), Error> {
        if interval.is_empty() || interval.end > total {
            return Err(Error::InvalidInterval);
        }
        self.bits += log2(f64::from(total) / f64::from(interval.end - interval.start));
        Ok(())
    }
}

/// Where the bits of a code went. The four parts add up to its size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// What the models' own probabilities cost, taking none as less than 2⁻⁶⁴.
    pub model: f64,
    /// What rounding them to counts added, for models that tell their [`Model::probability`].
    ///
    /// It is negative if outliers gained more from their guaranteed count than the others lost.
    pub quantization: f64,
    /// What the coder's own rounding added: see [`leakage`].
    pub leakage: f64,
    /// What it takes to end the code on a whole digit.
    pub ending: f64,
}

/// An encoder with a [`Meter`] beside it. It writes the same code as the encoder alone.
///
/// ```
/// use ac_core::{Encode, Encoder};
/// use ac_models::{cost::Metered, parametric::Bernoulli};
///
/// let mut encoder = Metered::new(Encoder::new(ac_io::BufferCarry::new(Vec::new())));
/// encoder.encode_all(&mut Bernoulli::new(0.25)?, [true; 100])?;
/// let report = encoder.report();
/// assert_eq!((report.model.round(), report.ending.round()), (200.0, 24.0));
/// assert_eq!(encoder.into_inner().finish()?.len(), 28);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Metered<E> {
    encoder: E,
    meter: Meter,
    quantization: f64,
}

impl<E> Metered<E> {
    /// Starts metering `encoder`.
    pub const fn new(encoder: E) -> Self {
        Self { encoder, meter: Meter::new(), quantization: 0.0 }
    }

    /// What the models have charged so far.
    pub const fn bits(&self) -> f64 {
        self.meter.bits
    }

    /// The encoder.
    pub const fn get_ref(&self) -> &E {
        &self.encoder
    }

    /// The encoder. What is coded through this is not metered.
    pub const fn get_mut(&mut self) -> &mut E {
        &mut self.encoder
    }

    /// Gives the encoder back.
    pub fn into_inner(self) -> E {
        self.encoder
    }
}

impl<S: Sink<F>, F: Format> Metered<Encoder<S, F>> {
    /// Splits up the size that the code would have if finished now. All of it must have been metered.
    pub fn report(&self) -> Report {
        let narrowed = up_to(F::default(), self.encoder.checkpoint());
        Report {
            model: self.bits() - self.quantization,
            quantization: self.quantization,
            leakage: narrowed - self.bits(),
            ending: self.encoder.digits() as f64 * log2(F::RADIX as f64) - narrowed,
        }
    }
}

impl<E: Encode> Encode for Metered<E> {
    const MAX_TOTAL: u32 = E::MAX_TOTAL;

    fn encode<M: Model + ?Sized>(&mut self, model: &mut M, symbol: M::Symbol) -> Result<(), Error> {
        let (bits, quantization, probability) =
            (self.bits(), self.quantization, model.probability(&symbol));
        model.write(self, symbol)?;
        if let Some(probability) = probability {
            // This replaces what any models inside this one have added.
            self.quantization = quantization + (self.bits() - bits) + log2(probability).max(-64.0);
        }
        Ok(())
    }

    fn encode_interval(&mut self, interval: Range<u32>, total: u32) -> Result<(), Error> {
        self.encoder.encode_interval(interval.clone(), total)?;
        self.meter.encode_interval(interval, total)
    }

    fn encode_bit(&mut self, bit: bool, probability_of_false: u16) -> Result<(), Error> {
        self.encoder.encode_bit(bit, probability_of_false)?;
        self.meter.encode_bit(bit, probability_of_false)
    }
}

struct Discard;

impl<F: Format> Sink<F> for Discard {
    type Output = ();

    fn push(&mut self, _carry: bool, _digit: u32) -> Result<(), Error> {
        Ok(())
    }

    fn settle(&mut self) -> Result<(), Error> {
        Ok(())
    }

    fn finish(self) -> Result<(), Error> {
        Ok(())
    }
}
