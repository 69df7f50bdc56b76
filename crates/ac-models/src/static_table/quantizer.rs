use alloc::vec::Vec;

use crate::error::{check_alphabet, require};
use crate::subnormal::{lift, widen};
use crate::weights::normalized;
use crate::{ModelError, Static, requirement};

/// Turns real probabilities into integer counts, in linear time.
///
/// It normalizes them: each codable symbol gets one count, and the rest go in proportion.
///
/// ```
/// use ac_core::Distribution;
/// use ac_models::Quantizer;
///
/// let model = Quantizer::new().bits(12).zero_is_impossible().quantize(&[0.5, 0.0, 0.5])?;
/// assert_eq!(model.total(), 4096);
/// assert_eq!(model.interval(&1), None);
/// # Ok::<(), ac_models::ModelError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
#[doc(alias = "normalize frequencies")]
pub struct Quantizer {
    bits: u32,
    zero_is_impossible: bool,
    has_escape: bool,
}

impl Quantizer {
    /// A total of 2²⁴, with every symbol codable, even one of probability zero.
    ///
    /// That is too small for a million symbols: see [`bits`](Self::bits).
    pub const fn new() -> Self {
        Self { bits: 24, zero_is_impossible: false, has_escape: false }
    }

    /// Makes the total `2^bits`, for `bits` up to 31.
    ///
    /// The count that each symbol is due comes out of the others' shares. That costs up to about
    /// `-log2(1 - symbols / total)` bits a symbol, where a few symbols have most of the probability.
    /// These are the losses when probabilities fall as the square of the rank:
    ///
    /// | symbols | 24 bits | 28 bits |
    /// |--:|--:|--:|
    /// | 65,536 | 0.005 | 0.000 |
    /// | 1,000,000 | 0.088 | 0.005 |
    /// | 4,000,000 | 0.392 | 0.021 |
    ///
    /// [`quantization_loss`](crate::cost::quantization_loss) gives the figure for your own table.
    /// More bits are not always better: in the standard format, the coder's
    /// [`leakage`](crate::cost::leakage) is 0.002 bits a symbol at 28, and over 0.01 at 31.
    pub const fn bits(self, bits: u32) -> Self {
        Self { bits, ..self }
    }

    /// Gives a symbol of probability zero no count, so that encoding it is an error.
    pub const fn zero_is_impossible(self) -> Self {
        Self { zero_is_impossible: true, ..self }
    }

    /// Appends a symbol that is always codable, with whatever the probabilities lack of one.
    ///
    /// It is the escape of [`Tables::with_escape`](crate::Tables::with_escape) and
    /// [`Integers::with_escape`](crate::Integers::with_escape).
    ///
    /// ```
    /// let table = ac_models::Quantizer::new().bits(8).with_escape().quantize(&[0.25, 0.5])?;
    /// assert_eq!(table.cumulative(), [0, 64, 192, 256]);
    /// # Ok::<(), ac_models::ModelError>(())
    /// ```
    pub const fn with_escape(self) -> Self {
        Self { has_escape: true, ..self }
    }

    /// The model nearest to `probabilities`, which need not add up to one.
    ///
    /// # Errors
    ///
    /// If a probability is negative or not finite, or all are zero. If there are none, more than
    /// [`MAX_SYMBOLS`](crate::MAX_SYMBOLS), or more codable ones than the total. If there are more
    /// than 31 bits.
    pub fn quantize<P: Copy + Into<f64>>(&self, probabilities: &[P]) -> Result<Static, ModelError> {
        require(self.bits <= 31, requirement::BITS)?;
        if !self.has_escape {
            return self.share_out(probabilities);
        }
        let mut all: Vec<f64> =
            probabilities.iter().map(|&probability| widen(probability)).collect();
        check_alphabet(all.len())?;
        all.push((1.0 - all.iter().sum::<f64>()).max(f64::MIN_POSITIVE));
        self.share_out(&all)
    }

    fn share_out<P: Copy + Into<f64>>(&self, probabilities: &[P]) -> Result<Static, ModelError> {
        let shares = normalized(probabilities)?;
        let is_codable =
            |&probability: &P| !self.zero_is_impossible || lift(widen(probability)) > 0.0;
        let symbols = probabilities.iter().filter(|probability| is_codable(probability)).count();
        let limit = 1 << self.bits;
        let proportional = usize::checked_sub(limit, symbols)
            .ok_or(ModelError::TooManySymbols { symbols, limit })?;
        // Dividing by the rounded sum makes the last edge the total exactly.
        let sum = shares.clone().fold(0.0, |sum, share| sum + share);

        let mut cumulative = Vec::with_capacity(probabilities.len() + 1);
        cumulative.push(0);
        let (mut below, mut reserved) = (0.0, 0);
        for (probability, share) in probabilities.iter().zip(shares) {
            below += share;
            reserved += u32::from(is_codable(probability));
            cumulative.push((below / sum * proportional as f64 + 0.5) as u32 + reserved);
        }
        Static::from_cumulative(cumulative)
    }
}

impl Default for Quantizer {
    fn default() -> Self {
        Self::new()
    }
}
