use core::ops::Range;

use ac_core::{Decode, Encode, Error, Model};

use super::Normalizer;
use crate::error::require;
use crate::{MAX_SYMBOLS, ModelError, requirement};

/// Outcomes this much less likely than the likeliest get only the one count that each is due.
const NEGLIGIBLE: f64 = 1.0 / (1_u64 << 36) as f64;

fn check_probability(probability: f64) -> Result<(), ModelError> {
    require((0.0..=1.0).contains(&probability), requirement::PROBABILITY)
}

/// A `bool` with a known probability, to 24 bits.
///
/// ```
/// use ac_models::{cost, parametric::Bernoulli};
///
/// assert!((cost::of_message(&mut Bernoulli::new(0.125)?, [true])? - 3.0).abs() < 1e-4);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bernoulli {
    pub(super) probability: f64,
}

impl Bernoulli {
    /// The model in which `true` has this probability.
    ///
    /// # Errors
    ///
    /// [`ModelError::InvalidParameter`] unless it is from 0 to 1.
    #[inline]
    pub fn new(probability: f64) -> Result<Self, ModelError> {
        check_probability(probability).map(|()| Self { probability })
    }

    /// Where `true` starts, and the total.
    #[inline]
    fn split(self, max_total: u32) -> Result<(u32, u32), Error> {
        Normalizer::new(2, max_total)
            .map(|normalizer| (normalizer.edge(1, 1.0 - self.probability), normalizer.total))
    }
}

impl Model for Bernoulli {
    type Symbol = bool;

    #[inline]
    fn write<E: Encode>(&mut self, encoder: &mut E, bit: bool) -> Result<(), Error> {
        let (split, total) = self.split(E::MAX_TOTAL)?;
        encoder.encode_interval(if bit { split..total } else { 0..split }, total)
    }

    #[inline]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<bool, Error> {
        let (split, total) = self.split(D::MAX_TOTAL)?;
        decoder.decode_interval(total, |target| {
            if target < split { (false, 0..split) } else { (true, split..total) }
        })
    }

    fn probability(&self, &bit: &bool) -> Option<f64> {
        Some(if bit { self.probability } else { 1.0 - self.probability })
    }
}

/// The number of successes in so many trials. It takes time in proportion to its standard deviation.
///
/// ```
/// use ac_models::{cost, parametric::Binomial};
///
/// // One head in four tosses has a probability of a quarter.
/// assert!((cost::of_message(&mut Binomial::new(4, 0.5)?, [1])? - 2.0).abs() < 1e-4);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Binomial {
    trials: usize,
    odds: f64,
    /// The least outcome that is not negligible, and its weight if the likeliest has 1.
    first: (usize, f64),
    total_weight: f64,
}

impl Binomial {
    /// The model of the symbols `0..=trials`, for fewer trials than [`MAX_SYMBOLS`].
    ///
    /// # Errors
    ///
    /// [`ModelError::InvalidParameter`] for more trials, or a probability that is not from 0 to 1.
    pub fn new(trials: usize, probability: f64) -> Result<Self, ModelError> {
        require(trials < MAX_SYMBOLS, requirement::TRIALS)?;
        check_probability(probability)?;
        let odds = probability / (1.0 - probability);
        let likeliest = (((trials + 1) as f64 * probability) as usize).min(trials);
        let mut model = Self { trials, odds, first: (likeliest, 1.0), total_weight: 0.0 };
        while let (outcome @ 1.., weight) = model.first
            && weight / model.ratio(outcome - 1) > NEGLIGIBLE
        {
            model.first = (outcome - 1, weight / model.ratio(outcome - 1));
        }
        model.total_weight = model.weights().map(|(_, weight)| weight).sum();
        Ok(model)
    }

    /// How much likelier the next outcome is than this one.
    fn ratio(&self, outcome: usize) -> f64 {
        self.odds * (self.trials - outcome) as f64 / (outcome + 1) as f64
    }

    /// The outcomes that are not negligible.
    fn weights(&self) -> impl Iterator<Item = (usize, f64)> {
        core::iter::successors(Some(self.first), |&(outcome, weight)| {
            let next = weight * self.ratio(outcome);
            (outcome < self.trials && next > NEGLIGIBLE).then_some((outcome + 1, next))
        })
    }

    /// The first outcome that `is_it` accepts, with its counts, among those that are not negligible.
    fn find(
        &self,
        normalizer: Normalizer,
        is_it: impl Fn(usize, &Range<u32>) -> bool,
    ) -> Option<(usize, Range<u32>)> {
        let mut below = 0.0;
        let mut intervals = self.weights().map(|(outcome, weight)| {
            let start = normalizer.edge(outcome, below / self.total_weight);
            below += weight;
            (outcome, start..normalizer.edge(outcome + 1, below / self.total_weight))
        });
        intervals.find(|(outcome, counts)| is_it(*outcome, counts))
    }
}

impl Model for Binomial {
    type Symbol = usize;

    fn write<E: Encode>(&mut self, encoder: &mut E, outcome: usize) -> Result<(), Error> {
        if outcome > self.trials {
            return Err(Error::SymbolOutsideModel);
        }
        let normalizer = Normalizer::new(self.trials as u32 + 1, E::MAX_TOTAL)?;
        let count =
            outcome as u32 + if outcome < self.first.0 { 0 } else { normalizer.proportional };
        let found = self.find(normalizer, |other, _| other == outcome);
        encoder
            .encode_interval(found.map_or(count..count + 1, |(_, counts)| counts), normalizer.total)
    }

    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<usize, Error> {
        let normalizer = Normalizer::new(self.trials as u32 + 1, D::MAX_TOTAL)?;
        decoder.decode_interval(normalizer.total, |target| {
            self.find(normalizer, |_, counts| counts.contains(&target)).unwrap_or_else(|| {
                let outcome = if (target as usize) < self.first.0 {
                    target
                } else {
                    target - normalizer.proportional
                };
                (outcome as usize, target..target + 1)
            })
        })
    }

    fn probability(&self, &outcome: &usize) -> Option<f64> {
        let found = self.weights().find(|&(other, _)| other == outcome);
        Some(found.map_or(0.0, |(_, weight)| weight / self.total_weight))
    }
}
