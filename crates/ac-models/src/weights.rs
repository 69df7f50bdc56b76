//! Probabilities that need not add up to one.

use core::hint::cold_path;

use crate::error::check_alphabet;
use crate::subnormal::{TINY, lift, widen};
use crate::{ModelError, requirement};

/// The largest of some valid weights. Their ratios to it can be added up without overflow.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Largest {
    Plain(f64),
    /// It is so small that subnormal weights count.
    Lifted(f64),
}

impl Largest {
    /// Refuses weights that are negative, not finite, or all zero.
    #[inline]
    pub(crate) fn of(weights: impl Iterator<Item = f64> + Clone) -> Result<Self, ModelError> {
        // By the bits, since a negative subnormal may compare as zero.
        let is_valid =
            |weight: f64| weight.to_bits() < f64::INFINITY.to_bits() || weight.to_bits() << 1 == 0;
        if let Some(index) = weights.clone().position(|weight| !is_valid(weight)) {
            return Err(ModelError::at(index, requirement::WEIGHT));
        }
        let largest = weights.clone().fold(0.0, f64::max);
        if largest > TINY { Ok(Self::Plain(largest)) } else { Self::lifted(weights) }
    }

    #[cold]
    #[inline(never)]
    fn lifted(weights: impl Iterator<Item = f64>) -> Result<Self, ModelError> {
        let lifted = weights.map(lift).fold(0.0, f64::max);
        if lifted > 0.0 { Ok(Self::Lifted(lifted)) } else { Err(ModelError::AllZero) }
    }

    /// `weight` divided by the largest.
    #[inline]
    pub(crate) fn ratio(self, weight: f64) -> f64 {
        match self {
            Self::Plain(largest) => weight / largest,
            Self::Lifted(largest) => {
                cold_path();
                lift(weight) / largest
            }
        }
    }
}

/// Checks `weights`, and scales them to add up to one.
pub(crate) fn normalized<P: Copy + Into<f64>>(
    weights: &[P],
) -> Result<impl Iterator<Item = f64> + Clone, ModelError> {
    check_alphabet(weights.len())?;
    let weights = weights.iter().map(|&weight| widen(weight));
    let largest = Largest::of(weights.clone())?;
    let ratios = weights.map(move |weight| largest.ratio(weight));
    let sum = ratios.clone().fold(0.0, |sum, ratio| sum + ratio);
    Ok(ratios.map(move |ratio| ratio / sum))
}
