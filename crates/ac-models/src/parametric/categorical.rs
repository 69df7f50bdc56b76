use alloc::vec::Vec;
use core::hint::cold_path;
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
const SIDE_BY_SIDE: usize = 4;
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
        let mut model = Self::unsummed(probabilities, Weighing::Plain)?;
        model.sum_up(
            // With no early exit, it becomes vector code.
            #[inline(always)]
            |part| !part.iter().fold(false, |any, &entry| any | (entry < P::from(0.0))),
            P::into,
        );
        if model.below[GROUPS] < SMALL_SUM {
            model.lift()?;
        }
        model.check(0.0..f64::INFINITY, requirement::WEIGHT)?;
        Ok(model)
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
        let mut model = Self::unsummed(logits, Weighing::Softmax { largest })?;
        model.sum_up(
            |_| true,
            #[inline(always)]
            |logit| exp(logit.minus(largest)).into(),
        );
        model.check(f64::NEG_INFINITY..f64::INFINITY, requirement::LOGIT)?;
        Ok(model)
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
    fn lift(&mut self) -> Result<(), ModelError> {
        let weigh = |entry| lift(widen(entry));
        if !self.entries.iter().all(|&entry| weigh(entry) >= 0.0) {
            // This finds the entry at fault.
            Largest::of(self.entries.iter().map(|&entry| widen(entry)))?;
        }
        self.weighing = Weighing::Lifted;
        self.sum_up(|_| true, weigh);
        Ok(())
    }

    #[inline(always)]
    fn unsummed(entries: &'a [P], weighing: Weighing<P>) -> Result<Self, ModelError> {
        check_alphabet(entries.len())?;
        let group_size = entries.len().div_ceil(GROUPS).next_multiple_of(LANES);
        Ok(Self { entries, weighing, group_size, below: [0.0; GROUPS + 1] })
    }

    /// The whole is NaN unless each part of the entries `is_sound`.
    #[inline(always)]
    fn sum_up(&mut self, is_sound: impl Fn(&[P]) -> bool, weigh: impl Fn(P) -> f64 + Copy) {
        let (size, mut rest, mut total, mut done) = (self.group_size, self.entries, 0.0, 0);
        let mut all_sound = true;
        // A group's lanes are added in order, which is slow unless several groups go side by side.
        // For long groups that gains little, and the processor prefetches a single loop better.
        while size <= 4 * LANES
            && let Some((groups, after)) = rest.split_at_checked(SIDE_BY_SIDE * size)
        {
            let mut lanes = [[0.0; LANES]; SIDE_BY_SIDE];
            for (group, lanes) in lanes.iter_mut().enumerate() {
                *lanes = sum_rows(groups[group * size..][..size].as_chunks().0, weigh);
            }
            let mut sums = [0.0; SIDE_BY_SIDE];
            for lane in 0..LANES {
                for (sum, lanes) in sums.iter_mut().zip(&lanes) {
                    *sum += lanes[lane];
                }
            }
            for sum in sums {
                (total, done) = (total + sum, done + 1);
                self.below[done] = total;
            }
            (all_sound, rest) = (all_sound & is_sound(groups), after);
        }
        while !rest.is_empty() {
            let group;
            (group, rest) = rest.split_at(size.min(rest.len()));
            all_sound &= is_sound(group);
            let (rows, last) = group.as_chunks();
            if !rows.is_empty() {
                total += sum_rows(rows, weigh).iter().sum::<f64>();
            }
            total += last.iter().map(|&entry| weigh(entry)).sum::<f64>();
            done += 1;
            self.below[done] = total;
        }
        self.below[done..].fill(if all_sound { total } else { f64::NAN });
    }

    /// A bad entry shows in the sum, so only a bad list is searched for the cause.
    #[inline(always)]
    fn check(&self, allowed: Range<f64>, of_each: &Requirement) -> Result<(), ModelError> {
        let total = self.below[GROUPS];
        if total > 0.0 && total.is_finite() {
            return Ok(());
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
        // Multiplying is quicker than dividing, and hardly ever rounds to another symbol.
        let slope = f64::from(normalizer.proportional) / self.below[GROUPS];
        let found = self.search(normalizer, |symbol, below| {
            below * slope < f64::from(target as i32 + 1 - symbol as i32)
        });
        if found.1.contains(&target) {
            return found;
        }
        cold_path();
        self.search(normalizer, |symbol, below| self.edge(normalizer, symbol, below) <= target)
    }

    /// The last symbol whose start `is_reached`, given the weight below it, and its counts.
    #[inline(always)]
    fn search(
        &self,
        normalizer: Normalizer,
        is_reached: impl Fn(usize, f64) -> bool,
    ) -> (usize, Range<u32>) {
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

#[inline(always)]
fn sum_rows<P: Float>(rows: &[[P; LANES]], weigh: impl Fn(P) -> f64) -> [f64; LANES] {
    let mut sums = [0.0; LANES];
    for row in rows {
        for lane in 0..LANES {
            sums[lane] += weigh(row[lane]);
        }
    }
    sums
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
