use alloc::vec::Vec;
use core::ops::Range;

use ac_core::{Distribution, Format};

use crate::search::{Lookup, Search};
use crate::{Cdf, ModelError, Quantizer};

/// Zero, and then the running sums of `counts`, which must fit.
pub(crate) fn cumulative(counts: impl Iterator<Item = u32>) -> Vec<u32> {
    let sums = counts.scan(0, |sum, count| {
        *sum += count;
        Some(*sum)
    });
    core::iter::once(0).chain(sums).collect()
}

/// A static distribution over the symbols `0..n`, decoded by the search `S`.
///
/// The search is the decoder's private choice: it never changes the code. To share one table,
/// code with `&mut &table`.
///
/// ```
/// use ac_models::{Static, search::Bisection};
///
/// let table = Static::from_counts(&[2, 5, 2, 1])?;
/// let smaller = table.clone().with_search(Bisection);
/// assert_eq!(smaller.cumulative(), [0, 2, 7, 9, 10]);
/// # Ok::<(), ac_models::ModelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Static<S = Lookup> {
    cumulative: Vec<u32>,
    total: u32,
    search: S,
}

impl Static {
    /// The model with exactly these counts. A symbol with none cannot be encoded.
    ///
    /// # Errors
    ///
    /// If the counts are all zero or add up to more than `u32::MAX`, or if there are no symbols or
    /// more than [`MAX_SYMBOLS`](crate::MAX_SYMBOLS).
    pub fn from_counts(counts: &[u32]) -> Result<Self, ModelError> {
        Self::from_counts_up_to(counts, u32::MAX)
    }

    /// As [`from_counts`](Self::from_counts), refusing at once a total too large for `format`.
    ///
    /// # Errors
    ///
    /// As `from_counts`, with [`ModelError::TotalTooLarge`] above the format's `MAX_TOTAL`.
    pub fn from_counts_for<F: Format>(counts: &[u32], _format: F) -> Result<Self, ModelError> {
        Self::from_counts_up_to(counts, F::MAX_TOTAL)
    }

    /// The model nearest to `probabilities`, by the default [`Quantizer`].
    ///
    /// Its total is 2²⁴ and each symbol gets a count, so a large alphabet loses to rounding: a million
    /// entries up to 0.09 bits a symbol, and 16 million up to 4.5. [`Quantizer::bits`] gives a larger
    /// total, and has the figures.
    ///
    /// # Errors
    ///
    /// As [`Quantizer::quantize`].
    pub fn from_probabilities<P: Copy + Into<f64>>(
        probabilities: &[P],
    ) -> Result<Self, ModelError> {
        Quantizer::new().quantize(probabilities)
    }

    /// The model with this table, which [`Cdf::new`] describes.
    ///
    /// # Errors
    ///
    /// As [`Cdf::new`].
    pub fn from_cumulative(cumulative: impl Into<Vec<u32>>) -> Result<Self, ModelError> {
        Self::searched_by(cumulative.into(), Lookup::default())
    }

    fn from_counts_up_to(counts: &[u32], limit: u32) -> Result<Self, ModelError> {
        let total = counts.iter().map(|&count| u64::from(count)).sum();
        if total > u64::from(limit) {
            return Err(ModelError::TotalTooLarge { total, limit });
        }
        Self::from_cumulative(cumulative(counts.iter().copied()))
    }
}

impl<S> Static<S> {
    /// The same model, decoded by another search.
    pub fn with_search<T: Search>(self, mut search: T) -> Static<T> {
        search.prepare(&self.cumulative);
        Static { cumulative: self.cumulative, total: self.total, search }
    }

    /// The number of symbols.
    pub fn symbols(&self) -> usize {
        self.cumulative.len() - 1
    }

    /// The sum of the counts below each symbol, and last the total.
    pub fn cumulative(&self) -> &[u32] {
        &self.cumulative
    }

    /// The count of each symbol.
    pub fn counts(&self) -> impl ExactSizeIterator<Item = u32> + Clone {
        self.cumulative.windows(2).map(|pair| pair[1] - pair[0])
    }

    /// The search, as prepared for this table.
    pub fn search(&self) -> &S {
        &self.search
    }
}

impl<S: Search> Static<S> {
    pub(crate) fn searched_by(cumulative: Vec<u32>, search: S) -> Result<Self, ModelError> {
        let total = Cdf::new(&cumulative)?.total();
        Ok(Static { cumulative, total, search: () }.with_search(search))
    }

    /// The mean number of comparisons that the search makes for a symbol drawn from this model.
    ///
    /// It runs the search on every target, or on 2²⁰ evenly spaced ones if there are more.
    pub fn tests_per_symbol(&self) -> f64 {
        let total = u64::from(self.total);
        let samples = total.min(1 << 20);
        let mut tests = 0_u64;
        for target in (0..samples).map(|sample| (sample * total / samples) as u32) {
            self.search.find(self.symbols(), target, |key| {
                tests += 1;
                target < self.cumulative[key]
            });
        }
        tests as f64 / samples as f64
    }
}

/// Models are equal when they write the same code, whatever their searches.
impl<S, T> PartialEq<Static<T>> for Static<S> {
    fn eq(&self, other: &Static<T>) -> bool {
        self.cumulative == other.cumulative
    }
}

impl<S> Eq for Static<S> {}

macro_rules! distribution {
    ($($table:ty),*) => {$(
        impl<S: Search> Distribution for $table {
            type Symbol = usize;

            fn alphabet_size(&self) -> Option<usize> {
                Some(self.symbols())
            }

            #[inline]
            fn total(&self) -> u32 {
                self.total
            }

            #[inline]
            fn interval(&self, symbol: &usize) -> Option<Range<u32>> {
                Cdf { cumulative: &self.cumulative }.interval(symbol)
            }

            #[inline]
            fn find(&self, target: u32) -> (usize, Range<u32>) {
                Cdf { cumulative: &self.cumulative }.find_by(&self.search, target)
            }
        }
    )*};
}
distribution!(Static<S>, &Static<S>);

/// A table is saved as its counts. The search is not saved: a loaded table has the default of its type.
#[cfg(feature = "serde")]
impl<S> serde::Serialize for Static<S> {
    fn serialize<T: serde::Serializer>(&self, serializer: T) -> Result<T::Ok, T::Error> {
        serializer.collect_seq(self.counts())
    }
}

#[cfg(feature = "serde")]
impl<'de, S: Search + Default> serde::Deserialize<'de> for Static<S> {
    fn deserialize<T: serde::Deserializer<'de>>(deserializer: T) -> Result<Self, T::Error> {
        let table = Static::from_counts(&Vec::deserialize(deserializer)?);
        Ok(table.map_err(serde::de::Error::custom)?.with_search(S::default()))
    }
}
