use alloc::vec::Vec;

use ac_core::{Decode, Distribution, Encode, Error, Model};

use super::ranking::Ranking;
use crate::search::Sequential;
use crate::{AdaptiveCounts, ModelError};

/// [`AdaptiveCounts`] with the symbols kept in order of rising count, and searched from the last.
///
/// Both search and update then take as many steps as the symbol is far from the most frequent, so
/// it suits a skewed source, even over a large alphabet. Witten, Neal and Cleary's model works so.
///
/// ```
/// use ac_models::{SortedCounts, cost};
///
/// let mut model = SortedCounts::from_counts(&[1, 6, 1])?;
/// assert_eq!(cost::of_message(&mut model, [0])?, 3.0);
/// assert_eq!(model.counts(), [2, 6, 1]);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SortedCounts {
    by_rank: AdaptiveCounts,
    ranking: Ranking,
}

impl SortedCounts {
    /// A model of the symbols `0..symbols`, each with a count of one.
    ///
    /// # Errors
    ///
    /// As [`AdaptiveCounts::new`].
    pub fn new(symbols: usize) -> Result<Self, ModelError> {
        Self::from_counts(&super::limit::ones(symbols)?)
    }

    /// A model that starts from these counts, with zeros raised to one.
    ///
    /// # Errors
    ///
    /// As [`AdaptiveCounts::from_counts`].
    pub fn from_counts(counts: &[u32]) -> Result<Self, ModelError> {
        let mut counts = super::limit::primed(counts)?;
        let mut ranking = Ranking::new((0..counts.len() as u32).rev().collect());
        counts.reverse();
        ranking.sort(&mut counts);
        Ok(Self { by_rank: AdaptiveCounts::from_counts(&counts)?, ranking })
    }

    /// As [`AdaptiveCounts::with_limit`].
    #[must_use]
    pub fn with_limit(self, total: u32) -> Self {
        Self { by_rank: self.by_rank.with_limit(total), ..self }
    }

    /// The number of symbols.
    pub fn symbols(&self) -> usize {
        self.ranking.len()
    }

    /// The count of each symbol.
    pub fn counts(&self) -> Vec<u32> {
        self.ranking.by_symbol(&self.by_rank.counts())
    }

    /// Moves the symbol past its equals first, so that counting it keeps the order.
    #[inline]
    fn count(&mut self, rank: usize) {
        let last = self.by_rank.last_with_count_of(rank);
        self.ranking.swap(rank, last);
        self.by_rank.count(last);
    }
}

impl Model for SortedCounts {
    type Symbol = usize;

    fn alphabet_size(&self) -> Option<usize> {
        Some(self.symbols())
    }

    #[inline]
    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: usize) -> Result<(), Error> {
        let rank = self.ranking.rank(symbol)?;
        encoder.encode(&mut self.by_rank.table(E::MAX_TOTAL)?, rank)?;
        self.count(rank);
        Ok(())
    }

    #[inline]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<usize, Error> {
        let table = self.by_rank.table(D::MAX_TOTAL)?;
        let rank =
            decoder.decode_interval(table.total(), |target| table.find_by(&Sequential, target))?;
        let symbol = self.ranking.symbol(rank);
        self.count(rank);
        Ok(symbol)
    }
}
