//! What one table of a bank is made from.

use std::hint::black_box;

use ac_core::{Distribution, Requirement};

use crate::Error;
use crate::error::require;
use crate::message::TOTAL;

/// The most symbols of a table.
pub(super) const MAX_SYMBOLS: usize = TOTAL as usize;
/// What probabilities are scaled to. Rounding the square roots of such counts loses next to nothing.
const PROBABILITY_TOTAL: f64 = (1 << 22) as f64;

pub(super) const SYMBOLS: &Requirement = &Requirement {
    name: "a table",
    expected: "1 to 65,536 counts, not all zero, for neighbouring symbols that fit an i32",
};

/// How often each of a range of integers occurs: one table of a [`Bank`](super::Bank).
///
/// ```
/// use ac_lanes::{Bank, Frequencies};
///
/// // The symbols -1, 0 and 1, and an escape for all others.
/// let table = Frequencies::from_counts(&[3, 8, 3, 2])?.with_escape().starting_at(-1)?;
/// assert_eq!(Bank::new([table])?.interval(0, 0), Some(12_288..45_056));
/// # Ok::<(), ac_lanes::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frequencies {
    pub(super) first: i32,
    pub(super) counts: Vec<u32>,
    /// The escape's count, or zero if there is none.
    pub(super) escape: u32,
}

impl Frequencies {
    /// The counts of the symbols from 0 on. One with no count needs an escape to be coded.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] if there are more than 65,536 counts, or none above zero.
    pub fn from_counts(counts: &[u32]) -> Result<Self, Error> {
        Self::new(0, counts.to_vec(), 0)
    }

    /// As [`from_counts`](Self::from_counts), from weights that need not add up to one.
    ///
    /// # Errors
    ///
    /// As `from_counts`, and [`Error::InvalidEntry`] for a weight that is negative or not finite.
    pub fn from_probabilities<F: Copy + Into<f64>>(probabilities: &[F]) -> Result<Self, Error> {
        const WEIGHT: &Requirement =
            &Requirement { name: "the probability", expected: "finite and not negative" };
        let widen = |(index, &weight): (usize, &F)| {
            widen(weight).ok_or(Error::InvalidEntry { index, requirement: WEIGHT })
        };
        let weights: Vec<f64> =
            probabilities.iter().enumerate().map(widen).collect::<Result<_, _>>()?;
        let weights = || weights.iter().copied();
        let largest = weights().fold(0.0, f64::max);
        let scale = PROBABILITY_TOTAL / weights().map(|weight| weight / largest).sum::<f64>();
        let count = |weight: f64| square_near(weight / largest * scale).max((weight > 0.0).into());
        Self::new(0, weights().map(count).collect(), 0)
    }

    /// The counts that `distribution` has now. Its symbols may come in any order.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless its intervals fill its total, and its symbols lie within
    /// a range of 65,536 that fits an `i32`.
    pub fn from_distribution<D: Distribution<Symbol: TryInto<i32>> + ?Sized>(
        distribution: &D,
    ) -> Result<Self, Error> {
        const INTERVALS: &Requirement = &Requirement {
            name: "a distribution's intervals",
            expected: "adjoining, up to its total",
        };
        let (mut found, mut edge, total) = (Vec::new(), 0, distribution.total());
        while edge < total {
            let (symbol, interval) = distribution.find(edge);
            require(
                interval.start == edge && (edge + 1..=total).contains(&interval.end),
                INTERVALS,
            )?;
            require(found.len() < MAX_SYMBOLS, SYMBOLS)?;
            let symbol = symbol.try_into().map_err(|_| Error::InvalidParameter(SYMBOLS))?;
            found.push((symbol, interval.end - edge));
            edge = interval.end;
        }
        let symbols = || found.iter().map(|&(symbol, _)| symbol);
        let (first, last) = (symbols().min().unwrap_or(0), symbols().max().unwrap_or(0));
        require(last.abs_diff(first) < TOTAL, SYMBOLS)?;
        let mut counts = vec![0; last.abs_diff(first) as usize + 1];
        found.iter().for_each(|&(symbol, count)| counts[symbol.abs_diff(first) as usize] += count);
        Self::new(first, counts, 0)
    }

    /// Moves the symbols, so that the first count is that of `first`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] if they would run past `i32::MAX`.
    pub fn starting_at(self, first: i32) -> Result<Self, Error> {
        Self::new(first, self.counts, self.escape)
    }

    /// Makes the last count that of an escape, which announces any `i32` that has no count.
    ///
    /// The symbol's distance from the others follows in raw bits, about two for each of its own.
    #[must_use]
    pub fn with_escape(mut self) -> Self {
        if self.escape == 0 {
            self.escape = self.counts.pop().unwrap_or(0).max(1);
        }
        self
    }

    pub(super) fn new(first: i32, counts: Vec<u32>, escape: u32) -> Result<Self, Error> {
        let are_few = counts.len() <= MAX_SYMBOLS;
        let fit = are_few && first.checked_add(counts.len().saturating_sub(1) as i32).is_some();
        require(fit && (escape > 0 || counts.iter().any(|&count| count > 0)), SYMBOLS)?;
        Ok(Self { first, counts, escape })
    }
}

/// A valid weight, or if that is subnormal the least normal one. It goes by the bits, so that a
/// thread which flushes subnormals to zero gets the same.
fn widen(weight: impl Into<f64>) -> Option<f64> {
    const TINY: f64 = f32::MIN_POSITIVE as f64;
    // The compiler would otherwise compare floats after all.
    let (wide, is_zero, least) = match castaway::cast!(weight, f32) {
        Ok(narrow) => (narrow.into(), black_box(narrow.to_bits()) << 1 == 0, TINY),
        Err(other) => {
            let wide: f64 = other.into();
            (wide, black_box(wide.to_bits()) << 1 == 0, f64::MIN_POSITIVE)
        }
    };
    if is_zero {
        Some(0.0)
    } else {
        (wide.is_sign_positive() && wide.is_finite()).then(|| wide.max(least))
    }
}

/// A square near `count`. A bank stores squares by their roots, in half the bits.
pub(super) fn square_near(count: f64) -> u32 {
    u32::from((count.sqrt() + 0.5) as u16).pow(2)
}
