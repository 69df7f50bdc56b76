use alloc::vec::Vec;
use core::ops::Range;

use ac_core::{Decode, Encode, Error, Model, Requirement};

use super::Normalizer;
use super::float::{Float, exp};
use crate::error::check_alphabet;
use crate::subnormal::{lift, widen};
use crate::weights::Largest;
use crate::{ModelError, Static, requirement};

/// The symbols are summed in so many groups, and only the coded symbol's group is gone through.
pub(super) const GROUPS: usize = 64;
/// Sums kept side by side. This fixes the order of the additions, whatever the width of a vector.
const LANES: usize = 16;
/// In a sum above this, even a whole alphabet of subnormal `f32`s is lost in rounding.
const SMALL_SUM: f64 = 1e-6;

/// A distribution over the symbols `0..n`, from borrowed probabilities or logits.
///
/// Making one takes a vectorized pass over them (two for logits), and builds no table. That suits
/// a distribution that is used once. For many symbols under one, see [`to_static`](Self::to_static).
///
/// Its total grows with the alphabet, so rounding costs a million symbols about 0.005 bits each at
/// most. A format whose totals are smaller costs more: see
/// [`Quantizer::bits`](crate::Quantizer::bits).
///
/// ```
/// use ac_models::{cost, parametric::Categorical};
///
/// let mut next_token = Categorical::from_logits(&[2.0_f32, 2.0, f32::NEG_INFINITY])?;
/// assert!((cost::of_message(&mut next_token, [1])? - 1.0).abs() < 1e-6);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Categorical<'a, P> {
    pub(super) entries: &'a [P],
    weighing: Weighing<P>,
    pub(super) group_size: usize,
    /// The weight below each group, and last the whole.
    pub(super) below: [f64; GROUPS + 1],
}

/// How an entry becomes a weight.
#[derive(Clone, Copy, Debug)]
enum Weighing<P> {
    Plain,
    /// For probabilities so small that subnormal ones count.
    Lifted,
    Softmax {
        largest: P,
    },
}

impl<'a, P: Float> Categorical<'a, P> {
    /// The model of these probabilities, which need not add up to one.
    ///
    /// For logits or log-probabilities, which can be negative, take
    /// [`from_logits`](Self::from_logits).
    ///
    /// # Errors
    ///
    /// If one is negative or not finite, if their sum is zero or overflows, or if there are no
    /// symbols or more than [`MAX_SYMBOLS`](crate::MAX_SYMBOLS).
    #[inline(always)]
    pub fn from_probabilities(probabilities: &'a [P]) -> Result<Self, ModelError> {
        let mut least = [P::from(0.0); LANES];
        let mut model = Self::summed(
            probabilities,
            Weighing::Plain,
            #[inline(always)]
            |lane, entry| {
                least[lane] = if entry < least[lane] { entry } else { least[lane] };
                entry.into()
            },
        )?;
        let is_sound = least.iter().all(|&least| least == P::from(0.0));
        if model.below[GROUPS] < SMALL_SUM {
            (model.weighing, model.below) = (Weighing::Lifted, Self::lifted_sums(probabilities)?);
        }
        model.checked(is_sound, 0.0..f64::INFINITY, requirement::WEIGHT)
    }

    /// The model of the softmax of these logits.
    ///
    /// Minus infinity stands for a probability of zero. That symbol stays codable, as all do, so
    /// a mask does not keep a decoder from returning it.
    ///
    /// # Errors
    ///
    /// If one is NaN or plus infinity, if all are minus infinity, or if there are no symbols or
    /// more than [`MAX_SYMBOLS`](crate::MAX_SYMBOLS).
    #[inline(always)]
    pub fn from_logits(logits: &'a [P]) -> Result<Self, ModelError> {
        let larger = |largest: P, &logit: &P| if logit > largest { logit } else { largest };
        let (rows, rest) = logits.as_chunks::<{ 2 * LANES }>();
        let mut largest = [P::from(f32::NEG_INFINITY); 2 * LANES];
        for row in rows {
            for (largest, logit) in largest.iter_mut().zip(row) {
                *largest = larger(*largest, logit);
            }
        }
        let largest = largest.iter().chain(rest).fold(largest[0], larger);
        let model = Self::summed(
            logits,
            Weighing::Softmax { largest },
            #[inline(always)]
            |_, logit| exp(logit.minus(largest)).into(),
        )?;
        model.checked(true, f64::NEG_INFINITY..f64::INFINITY, requirement::LOGIT)
    }

    /// A table that writes the same code, in the formats that take any total.
    ///
    /// # Errors
    ///
    /// Only as [`Static::from_cumulative`] does, which no table of a `Categorical` gives cause for.
    pub fn to_static(&self) -> Result<Static, ModelError> {
        let normalizer = Normalizer::new(self.entries.len() as u32, u32::MAX)
            .map_err(|_| ModelError::NoSymbols)?;
        let intervals = (0..GROUPS).flat_map(|group| self.intervals(normalizer, group));
        let edges = intervals.map(|(_, counts)| counts.start).chain([normalizer.total]);
        Static::from_cumulative(edges.collect::<Vec<u32>>())
    }

    /// Sums in which subnormals count. Every thread takes them, since another may use the model.
    #[cold]
    #[inline(never)]
    fn lifted_sums(entries: &'a [P]) -> Result<[f64; GROUPS + 1], ModelError> {
        let mut is_sound = true;
        let model = Self::summed(entries, Weighing::Lifted, |_, entry| {
            let weight = lift(widen(entry));
            is_sound &= weight >= 0.0;
            weight
        })?;
        if !is_sound {
            // This finds the entry at fault.
            Largest::of(entries.iter().map(|&entry| widen(entry)))?;
        }
        Ok(model.below)
    }

    #[inline(always)]
    fn summed(
        entries: &'a [P],
        weighing: Weighing<P>,
        mut weigh: impl FnMut(usize, P) -> f64,
    ) -> Result<Self, ModelError> {
        check_alphabet(entries.len())?;
        let group_size = entries.len().div_ceil(GROUPS).next_multiple_of(LANES);
        let (mut below, mut total) = ([0.0; GROUPS + 1], 0.0);
        for (group, below) in entries.chunks(group_size).zip(&mut below[1..]) {
            let (rows, rest) = group.as_chunks::<LANES>();
            let mut sums = [0.0; LANES];
            for row in rows {
                for lane in 0..LANES {
                    sums[lane] += weigh(lane, row[lane]);
                }
            }
            total += sums.iter().sum::<f64>();
            total += rest.iter().map(|&entry| weigh(0, entry)).sum::<f64>();
            *below = total;
        }
        below[entries.len().div_ceil(group_size)..].fill(total);
        Ok(Self { entries, weighing, group_size, below })
    }

    /// NaN and infinity show in the sum, so only a bad list is searched for the cause.
    #[inline(always)]
    fn checked(
        self,
        is_sound: bool,
        allowed: Range<f64>,
        of_each: &Requirement,
    ) -> Result<Self, ModelError> {
        let total = self.below[GROUPS];
        if is_sound && total > 0.0 && total.is_finite() {
            return Ok(self);
        }
        Err(match self.entries.iter().position(|&entry| !allowed.contains(&entry.into())) {
            Some(index) => ModelError::at(index, of_each),
            None if total.is_infinite() => ModelError::unmet(requirement::FINITE_SUM),
            None => ModelError::AllZero,
        })
    }

    #[inline(always)]
    pub(super) fn weight(&self, entry: P) -> f64 {
        match self.weighing {
            Weighing::Plain => entry.into(),
            Weighing::Lifted => lift(widen(entry)),
            Weighing::Softmax { largest } => exp(entry.minus(largest)).into(),
        }
    }

    #[inline]
    fn edge(&self, normalizer: Normalizer, symbol: usize, below: f64) -> u32 {
        normalizer.edge(symbol, below / self.below[GROUPS])
    }

    /// Each symbol of a group, with its counts.
    #[inline]
    fn intervals(
        &self,
        normalizer: Normalizer,
        group: usize,
    ) -> impl Iterator<Item = (usize, Range<u32>)> {
        let [first, end] =
            [group, group + 1].map(|group| (group * self.group_size).min(self.entries.len()));
        let (mut below, most) = (self.below[group], self.below[group + 1]);
        let mut edge = self.edge(normalizer, first, below);
        (first..end).map(
            #[inline(always)]
            move |symbol| {
                // This sum rounds unlike the group's, and has to end where that does.
                below += self.weight(self.entries[symbol]);
                let next = self.edge(
                    normalizer,
                    symbol + 1,
                    if symbol + 1 < end && below < most { below } else { most },
                );
                (symbol, core::mem::replace(&mut edge, next)..next)
            },
        )
    }
}

impl<P: Float> Model for Categorical<'_, P> {
    type Symbol = usize;

    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: usize) -> Result<(), Error> {
        let normalizer = Normalizer::new(self.entries.len() as u32, E::MAX_TOTAL)?;
        let group = (symbol / self.group_size).min(GROUPS - 1);
        let found = self.intervals(normalizer, group).find(|&(other, _)| other == symbol);
        encoder.encode_interval(found.ok_or(Error::SymbolOutsideModel)?.1, normalizer.total)
    }

    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<usize, Error> {
        let normalizer = Normalizer::new(self.entries.len() as u32, D::MAX_TOTAL)?;
        decoder.decode_interval(normalizer.total, |target| {
            let is_reached = |&group: &usize| {
                self.edge(normalizer, group * self.group_size, self.below[group]) <= target
            };
            let group = (1..GROUPS).take_while(is_reached).count();
            self.intervals(normalizer, group)
                .find(|(_, counts)| target < counts.end)
                .unwrap_or_default()
        })
    }

    fn probability(&self, &symbol: &usize) -> Option<f64> {
        Some(self.weight(*self.entries.get(symbol)?) / self.below[GROUPS])
    }
}
