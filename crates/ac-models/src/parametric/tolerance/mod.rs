//! Decoding when the floats differ.
//!
//! Both sides replace each parameter by the middle of its cell in a coarse grid, as PMATIC does
//! (Adler and Tang, arXiv 2601.10678). They agree unless an edge lies between their values, so the
//! encoder first shifts the grid until no edge is near.
//!
//! The proof has three parts:
//!
//! 1. A parameter's position on its grid is a monotone function of it, rounding included.
//! 2. The encoder bounds the decoder's parameter, and takes a shift that has both bounds in one
//!    cell. By the first part, the decoder's position is in that cell too.
//! 3. The bounds are so close that they rule out fewer shifts than there are.
//!
//! All else that is coded depends on the cells alone. Every constant here is part of the code.

mod bernoulli;
mod branch;
mod categorical;
mod curve;
mod logarithm;
mod shift;
#[cfg(test)]
mod tests;

use ac_core::{Decode, Encode, Error, Model};

use self::branch::BranchGrid;
use self::curve::CurveGrid;
use self::shift::Shift;
use crate::error::require;
use crate::{ModelError, requirement};

const LARGEST: f64 = 0.1;
/// Added to each margin. It is a thousand times what a few `f64` operations can round away.
const SLACK: f64 = 1e-12;

/// Lets a decoder's parameters differ a little from the encoder's, as they do on another GPU.
///
/// ```
/// use ac_core::{Decode, Decoder, Encode, Encoder};
/// use ac_io::{BufferCarry, SliceSource};
/// use ac_models::parametric::{Categorical, Tolerance};
///
/// let (ours, theirs) = ([0.3_f32, 2.0, -1.0], [0.3004_f64, 1.9991, -1.0007]);
/// let tokens = [1, 1, 0, 2, 1];
///
/// let (mut encoder, mut tolerance) = (Encoder::new(BufferCarry::new(Vec::new())), Tolerance::new(1e-3)?);
/// encoder.encode_all(&mut tolerance.snap(&Categorical::from_logits(&ours)?), tokens)?;
/// let code = encoder.finish()?;
///
/// let (mut decoder, mut tolerance) = (Decoder::new(SliceSource::new(&code))?, Tolerance::new(1e-3)?);
/// let mut decoded = [0; 5];
/// decoder.decode_into(&mut tolerance.snap(&Categorical::from_logits(&theirs)?), &mut decoded)?;
/// assert_eq!(decoded, tokens);
/// # Ok::<(), ac_core::Error>(())
/// ```
///
/// It has state, as an adaptive model has: keep one for a whole code, and start the decoder with a
/// fresh one of the same tolerance. Two that round to the same `f32` are the same.
///
/// # The guarantee
///
/// Let `t` be the tolerance, `a` a parameter of the encoder's, and `b` the decoder's. The decoder
/// goes through the very intervals that the encoder did, and so returns the same symbols, if every
/// parameter meets its condition:
///
/// | parameter | condition |
/// |---|---|
/// | a logit, or the mean of a [`Curve`](super::Curve) | `abs(a - b) <= t` |
/// | a probability, or the scale of a curve | `abs(a - b) <= t * max(a, b)` |
///
/// - All of them may be off at once, and in the worst directions. The models' own rounding is
///   allowed for, and either side may use `f32` or `f64`.
/// - A logit of minus infinity, or a probability of zero, must be the same on both sides.
/// - So must all else: the number of symbols, whether they have logits or probabilities, the shape
///   of a curve, and its [`Support`](super::Support).
///
/// Past the tolerance, symbols may come out wrong with no error. A
/// [`DriftCheck`](crate::DriftCheck) reports that: `check.watch(&mut tolerance.snap(&model))`.
///
/// # The cost
///
/// Parameters are rounded to a grid, and a rare flag moves the grid when one lies too near an edge.
/// The idea is that of PMATIC (Adler and Tang, arXiv 2601.10678). [`Metered`](crate::cost::Metered)
/// counts what that adds as quantization. At 10⁻⁴ it is some 0.1 bit for a token, and 0.03 for a curve.
#[derive(Clone, Debug, PartialEq)]
pub struct Tolerance {
    categorical: BranchGrid,
    bernoulli: BranchGrid,
    curve: CurveGrid,
    /// Each kind has its own, so that a constant mean is left in peace while the scale varies.
    branch_shift: Shift,
    scale_shift: Shift,
    mean_shift: Shift,
}

impl Tolerance {
    /// The state at the start of a code, for parameters that differ by at most `tolerance`.
    ///
    /// # Errors
    ///
    /// [`ModelError::InvalidParameter`] unless it is above zero and at most 0.1.
    pub fn new(tolerance: f64) -> Result<Self, ModelError> {
        // Positive floats are ordered as their bits are, even where subnormals are flushed.
        require((1..=LARGEST.to_bits()).contains(&tolerance.to_bits()), requirement::TOLERANCE)?;
        // So that one which was stored as an `f32` is still the same.
        let tolerance = f64::from((tolerance as f32).next_up());
        // Neither of two probabilities, scales or exponentials of logits is above 1 + margin times
        // the other, since e^t < 1 / (1 - t).
        let margin = tolerance / (1.0 - tolerance) + SLACK;
        Ok(Self {
            categorical: BranchGrid::new(categorical::with_rounding(margin)),
            bernoulli: BranchGrid::new(margin),
            curve: CurveGrid::new(margin),
            branch_shift: Shift::default(),
            scale_shift: Shift::default(),
            mean_shift: Shift::default(),
        })
    }

    /// `model`, with its parameters snapped to the grid. Every symbol of it stays codable.
    #[inline]
    pub fn snap<'a, M: Snap>(&'a mut self, model: &'a M) -> impl Model<Symbol = M::Symbol> + 'a {
        Snapped { tolerance: self, model }
    }

    /// The state between two symbols, which is the same on both sides. To seek, store it beside
    /// the coder's own checkpoint. It starts at zero.
    pub fn checkpoint(&self) -> u64 {
        [self.mean_shift, self.scale_shift, self.branch_shift]
            .iter()
            .fold(0, |bits, shift| bits << Shift::BITS | shift.to_bits())
    }

    /// This tolerance, in the state of a [`checkpoint`](Self::checkpoint). Any number is a valid
    /// state, though a wrong one decodes wrong symbols.
    #[must_use]
    pub fn resume(self, checkpoint: u64) -> Self {
        let [branch_shift, scale_shift, mean_shift] =
            [0, 1, 2].map(|field| Shift::from_bits(checkpoint >> (field * Shift::BITS)));
        Self { branch_shift, scale_shift, mean_shift, ..self }
    }
}

/// A model that a [`Tolerance`] takes: a [`Categorical`](super::Categorical), a
/// [`Bernoulli`](super::Bernoulli), or a [`Quantized`](super::Quantized) [`Curve`](super::Curve).
///
/// It is sealed: no other crate can implement it.
pub trait Snap: Model + OnGrid {}

pub trait OnGrid: Model {
    /// It refuses a symbol before it writes anything, or changes `tolerance`.
    fn write_snapped<E: Encode>(
        &self,
        tolerance: &mut Tolerance,
        encoder: &mut E,
        symbol: Self::Symbol,
    ) -> Result<(), Error>;

    fn read_snapped<D: Decode>(
        &self,
        tolerance: &mut Tolerance,
        decoder: &mut D,
    ) -> Result<Self::Symbol, Error>;
}

struct Snapped<'a, M> {
    tolerance: &'a mut Tolerance,
    model: &'a M,
}

impl<M: Snap> Model for Snapped<'_, M> {
    type Symbol = M::Symbol;

    #[inline]
    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: M::Symbol) -> Result<(), Error> {
        self.model.write_snapped(self.tolerance, encoder, symbol)
    }

    #[inline]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<M::Symbol, Error> {
        self.model.read_snapped(self.tolerance, decoder)
    }

    fn probability(&self, symbol: &M::Symbol) -> Option<f64> {
        self.model.probability(symbol)
    }

    fn alphabet_size(&self) -> Option<usize> {
        self.model.alphabet_size()
    }
}
