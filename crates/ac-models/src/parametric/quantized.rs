//! From a distribution over the reals to a model of integers.

use core::ops::{Range, RangeInclusive};

use ac_core::{Decode, Encode, Error, Model};

use super::Normalizer;
use super::shape::ONE;
use crate::error::check_alphabet;
use crate::{ExpGolomb, ModelError};

/// A distribution over the reals: a [`Curve`](super::Curve), a [`Mixture`](super::Mixture), or a
/// closure from `x` to the probability below `x`.
///
/// A closure that falls or returns NaN costs size, never correctness. It must give the same
/// results on both sides, which `f64::exp` and its kin do not promise across platforms.
pub trait Continuous: Edges {}

pub trait Edges {
    /// Whether `below` is sure never to fall.
    const RISES: bool = true;

    /// The probability below `x`, out of [`ONE`].
    fn below(&self, x: f64) -> u32;

    /// Roughly where `fraction` of 2³² lies below. It affects speed alone.
    fn guess(&self, fraction: u32) -> f64;

    /// The unrounded probability of a stretch.
    fn between(&self, from: f64, to: f64) -> f64;
}

impl<F: Fn(f64) -> f64> Continuous for F {}

impl<F: Fn(f64) -> f64> Edges for F {
    const RISES: bool = false;

    fn below(&self, x: f64) -> u32 {
        ((self(x) * f64::from(ONE)) as u32).min(ONE)
    }

    fn guess(&self, _fraction: u32) -> f64 {
        0.0
    }

    fn between(&self, from: f64, to: f64) -> f64 {
        let below = |x: f64| if x.is_finite() { self(x) } else { f64::from(u8::from(x > 0.0)) };
        below(to) - below(from)
    }
}

/// The integers that a [`Quantized`] model codes directly.
///
/// Each stands for the reals within a half of it. The two at the ends take the tails too, unless
/// there is an escape.
///
/// ```
/// use ac_models::{cost, parametric::Support};
///
/// // Any CDF will do. This one is even from -0.5 to 7.5.
/// let mut model = Support::new(0..=7)?.quantize(|x: f64| (x + 0.5) / 8.0);
/// assert_eq!(cost::of_message(&mut model, [5])?, 3.0);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Support {
    /// The value of symbol 0. An escape adds a symbol at each end.
    first: i64,
    symbols: u32,
    has_escape: bool,
}

impl Support {
    /// A range of at most [`MAX_SYMBOLS`](crate::MAX_SYMBOLS) values. Others are refused.
    ///
    /// # Errors
    ///
    /// [`ModelError::NoSymbols`] for an empty range, and [`ModelError::TooManySymbols`] for a
    /// larger one.
    pub fn new(range: RangeInclusive<i32>) -> Result<Self, ModelError> {
        let (first, last) = (i64::from(*range.start()), i64::from(*range.end()));
        let symbols = (last - first + 1).max(0);
        check_alphabet(usize::try_from(symbols).unwrap_or(usize::MAX))?;
        Ok(Self { first, symbols: symbols as u32, has_escape: false })
    }

    /// Codes any other `i32` too: as its tail, and then its distance in an [`ExpGolomb`] code.
    #[must_use]
    pub const fn with_escape(self) -> Self {
        if self.has_escape {
            return self;
        }
        Self { first: self.first - 1, symbols: self.symbols + 2, has_escape: true }
    }

    /// The model of these integers under `distribution`.
    #[inline(always)]
    pub fn quantize<C: Continuous>(self, distribution: C) -> Quantized<C> {
        Quantized { support: self, distribution }
    }

    /// Fails as a model of these integers would, in a coder with this limit.
    #[inline(always)]
    pub(super) fn check_total(self, max_total: u32) -> Result<(), Error> {
        Normalizer::new(self.symbols, max_total).map(drop)
    }

    #[inline(always)]
    pub(super) fn can_code(self, value: i32) -> bool {
        self.has_escape || (0..self.symbols.into()).contains(&(i64::from(value) - self.first))
    }

    #[inline(always)]
    fn is_escape(self, symbol: u32) -> bool {
        self.has_escape && (symbol == 0 || symbol == self.symbols - 1)
    }
}

/// A model of `i32` values, made by [`Support::quantize`].
#[derive(Clone, Copy, Debug)]
pub struct Quantized<C> {
    pub(super) support: Support,
    pub(super) distribution: C,
}

impl<C: Continuous> Quantized<C> {
    /// Where `symbol` starts.
    #[inline]
    fn edge(&self, normalizer: Normalizer, symbol: u32) -> u32 {
        match symbol {
            0 => 0,
            _ if symbol == self.support.symbols => normalizer.total,
            _ => {
                self.proportional_below(
                    normalizer,
                    (self.support.first + i64::from(symbol)) as f64 - 0.5,
                ) + symbol
            }
        }
    }

    #[inline(always)]
    fn proportional_below(&self, normalizer: Normalizer, x: f64) -> u32 {
        (u64::from(self.distribution.below(x)) * u64::from(normalizer.proportional)
            / u64::from(ONE)) as u32
    }

    /// The counts of a symbol at neither end, which stands for `value`. It needs a CDF that rises.
    #[inline(always)]
    fn inner_counts(&self, normalizer: Normalizer, symbol: u32, value: f64) -> Range<u32> {
        self.proportional_below(normalizer, value - 0.5) + symbol
            ..self.proportional_below(normalizer, value + 0.5) + symbol + 1
    }

    /// The plain way to a symbol, which even a CDF that falls can take.
    fn bisect(
        &self,
        normalizer: Normalizer,
        is_below: impl Fn(u32, u32) -> bool,
    ) -> (u32, Range<u32>) {
        normalizer.bisect(self.support.symbols, |symbol| self.edge(normalizer, symbol), is_below)
    }

    #[inline(always)]
    fn find(&self, normalizer: Normalizer, target: u32) -> (u32, Range<u32>) {
        if !C::RISES {
            return self.bisect(normalizer, |_, edge| target < edge);
        }
        // Adding this leaves the nearest integer in the low bits, sooner than a conversion would.
        const ROUNDER: f64 = (3_u64 << 51) as f64;
        let rounded =
            self.distribution.guess(target << (32 - normalizer.total.trailing_zeros())) + ROUNDER;
        let symbol = rounded
            .to_bits()
            .wrapping_sub(ROUNDER.to_bits().wrapping_add_signed(self.support.first));
        if (1..u64::from(self.support.symbols - 1)).contains(&symbol) {
            let counts = self.inner_counts(normalizer, symbol as u32, rounded - ROUNDER);
            if counts.contains(&target) {
                return (symbol as u32, counts);
            }
        }
        let guess = (rounded - ROUNDER - self.support.first as f64) as u32;
        self.search(normalizer, target, guess.min(self.support.symbols - 1))
    }

    /// Looks on from a guess, which is seldom off by more than a few.
    #[inline(always)]
    fn search(&self, normalizer: Normalizer, target: u32, mut symbol: u32) -> (u32, Range<u32>) {
        let mut counts = self.edge(normalizer, symbol)..self.edge(normalizer, symbol + 1);
        for _ in 0..4 {
            if target < counts.start {
                symbol -= 1;
                counts = self.edge(normalizer, symbol)..counts.start;
            } else if target >= counts.end {
                symbol += 1;
                counts = counts.end..self.edge(normalizer, symbol + 1);
            } else {
                return (symbol, counts);
            }
        }
        self.bisect(normalizer, |_, edge| target < edge)
    }
}

impl<C: Continuous> Model for Quantized<C> {
    type Symbol = i32;

    #[inline(always)]
    fn write<E: Encode>(&mut self, encoder: &mut E, value: i32) -> Result<(), Error> {
        let Support { first, symbols, has_escape } = self.support;
        let (normalizer, index) =
            (Normalizer::new(symbols, E::MAX_TOTAL)?, i64::from(value) - first);
        // Most values are at neither end, and so need none of the tests below.
        if C::RISES && 0 < index && index + 1 < symbols.into() {
            return encoder.encode_interval(
                self.inner_counts(normalizer, index as u32, value.into()),
                normalizer.total,
            );
        }
        let symbol = index.clamp(0, i64::from(symbols - 1)) as u32;
        if index != i64::from(symbol) && !has_escape {
            return Err(Error::SymbolOutsideModel);
        }
        let counts = if C::RISES {
            self.edge(normalizer, symbol)..self.edge(normalizer, symbol + 1)
        } else {
            self.bisect(normalizer, |middle, _| symbol < middle).1
        };
        encoder.encode_interval(counts, normalizer.total)?;
        if self.support.is_escape(symbol) {
            encoder.encode(&mut ExpGolomb::default(), index.abs_diff(symbol.into()))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<i32, Error> {
        let normalizer = Normalizer::new(self.support.symbols, D::MAX_TOTAL)?;
        let symbol = decoder.decode_interval(
            normalizer.total,
            #[inline(always)]
            |target| self.find(normalizer, target),
        )?;
        let mut value = self.support.first + i64::from(symbol);
        if self.support.is_escape(symbol) {
            let distance = decoder.decode(&mut ExpGolomb::default())?.min(1 << 33) as i64;
            value += if symbol == 0 { -distance } else { distance };
        }
        value.try_into().map_err(|_| Error::Corrupt)
    }

    fn probability(&self, &value: &i32) -> Option<f64> {
        let Support { first, symbols, has_escape } = self.support;
        let takes_tail = |end: i64| !has_escape && i64::from(value) == end;
        let from = if takes_tail(first) { f64::NEG_INFINITY } else { f64::from(value) - 0.5 };
        let to = if takes_tail(first + i64::from(symbols) - 1) {
            f64::INFINITY
        } else {
            f64::from(value) + 0.5
        };
        Some(self.distribution.between(from, to))
    }
}
