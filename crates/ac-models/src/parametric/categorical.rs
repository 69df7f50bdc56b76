use alloc::vec::Vec;
use core::ops::Range;

use ac_core::{Decode, Encode, Error, Model, Requirement};

use super::Normalizer;
use super::float::{Float, exp};
use crate::error::check_alphabet;
use crate::search::{Lookup, Search};
use crate::subnormal::{lift, widen};
use crate::weights::Largest;
use crate::{ModelError, Static, requirement};

/// The symbols are summed in so many groups, and only the coded symbol's group is gone through.
pub(super) const GROUPS: usize = RADIX * RADIX;
/// The decoder finds a group in two steps, each among so many.
const RADIX: usize = 8;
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
        self.to_static_with(Lookup::default())
    }

    /// As [`to_static`](Self::to_static), with another search. The default takes longer to prepare
    /// than the table itself, which an encoder or a few symbols do not repay.
    ///
    /// # Errors
    ///
    /// As `to_static`.
    pub fn to_static_with<S: Search>(&self, search: S) -> Result<Static<S>, ModelError> {
        let normalizer = Normalizer::new(self.entries.len() as u32, u32::MAX)
            .map_err(|_| ModelError::NoSymbols)?;
        let mut edges = Vec::with_capacity(self.entries.len() + 1);
        for group in 0..self.entries.len().div_ceil(self.group_size) {
            let start =
                |(symbol, span): (usize, Range<f64>)| self.edge(normalizer, symbol, span.start);
            edges.extend(self.spans(group).map(start));
        }
        edges.push(normalizer.total);
        Static::searched_by(edges, search)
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

    #[inline]
    fn counts(&self, normalizer: Normalizer, symbol: usize, span: Range<f64>) -> Range<u32> {
        self.edge(normalizer, symbol, span.start)..self.edge(normalizer, symbol + 1, span.end)
    }

    /// Each symbol of a group, with the weight below its start and below its end.
    #[inline]
    fn spans(&self, group: usize) -> impl Iterator<Item = (usize, Range<f64>)> {
        let [first, end] =
            [group, group + 1].map(|group| (group * self.group_size).min(self.entries.len()));
        let (mut sum, most) = (self.below[group], self.below[group + 1]);
        let mut start = sum;
        (first..end).zip(&self.entries[first..end]).map(
            #[inline(always)]
            move |(symbol, &entry)| {
                // This sum rounds unlike the group's, and has to end where that does.
                sum += self.weight(entry);
                let next = if symbol + 1 < end && sum < most { sum } else { most };
                (symbol, core::mem::replace(&mut start, next)..next)
            },
        )
    }

    /// The symbol whose counts hold `target`, and those counts.
    #[inline]
    fn find(&self, normalizer: Normalizer, target: u32) -> (usize, Range<u32>) {
        // Whether a symbol's edge is at most the target, without the rounding to an integer.
        let is_reached = |symbol: usize, below: f64| {
            below / self.below[GROUPS] * f64::from(normalizer.proportional)
                < f64::from(target as i32 + 1 - symbol as i32)
        };
        // Counting has no branch to mispredict.
        let count = |first: usize, step: usize| {
            let groups = (1..RADIX).map(|number| (first + number * step) % GROUPS);
            groups.filter(|&group| is_reached(group * self.group_size, self.below[group])).count()
        };
        let first = RADIX * count(0, RADIX);
        let mut spans = self.spans(first + count(first, 1));
        let found = spans.find(|(symbol, span)| !is_reached(symbol + 1, span.end));
        found.map_or((0, 0..0), |(symbol, span)| (symbol, self.counts(normalizer, symbol, span)))
    }
}

impl<P: Float> Model for Categorical<'_, P> {
    type Symbol = usize;

    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: usize) -> Result<(), Error> {
        let normalizer = Normalizer::new(self.entries.len() as u32, E::MAX_TOTAL)?;
        let group = (symbol / self.group_size).min(GROUPS - 1);
        let found = self.spans(group).find(|&(other, _)| other == symbol);
        let span = found.ok_or(Error::SymbolOutsideModel)?.1;
        encoder.encode_interval(self.counts(normalizer, symbol, span), normalizer.total)
    }

    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<usize, Error> {
        let normalizer = Normalizer::new(self.entries.len() as u32, D::MAX_TOTAL)?;
        decoder.decode_interval(normalizer.total, |target| self.find(normalizer, target))
    }

    fn probability(&self, &symbol: &usize) -> Option<f64> {
        Some(self.weight(*self.entries.get(symbol)?) / self.below[GROUPS])
    }
}
