use alloc::vec::Vec;

use ac_core::{Decode, Encode, Error, Model};

use super::limit::{Limit, constructors, halve_to, limit_methods};
use crate::Cdf;
use crate::static_table::cumulative;

/// Counts each symbol straight into the cumulative table (the paper's Algorithms 11 to 14).
///
/// An update touches every later symbol, so it suits alphabets of up to a few dozen.
///
/// ```
/// use ac_models::{AdaptiveCounts, cost};
///
/// let mut model = AdaptiveCounts::new(3)?;
/// let bits = cost::of_message(&mut model, [2, 2])?; // A third, and then a half.
/// assert!((bits - 6_f64.log2()).abs() < 1e-9);
/// assert_eq!(model.counts(), [1, 1, 3]);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AdaptiveCounts {
    cumulative: Vec<u32>,
    limit: Limit,
}

impl AdaptiveCounts {
    constructors!(|counts| Self {
        limit: Limit::default_for(counts.len()),
        cumulative: cumulative(counts.into_iter())
    });
    limit_methods!(limit);

    /// The number of symbols.
    pub fn symbols(&self) -> usize {
        self.cumulative.len() - 1
    }

    /// The count of each symbol.
    pub fn counts(&self) -> Vec<u32> {
        self.cumulative.windows(2).map(|edges| edges[1] - edges[0]).collect()
    }

    /// The table to code the next symbol under.
    #[inline]
    pub(super) fn table(&mut self, max_total: u32) -> Result<Cdf<'_>, Error> {
        let limit = self.limit.under(max_total, self.symbols())?;
        if self.cumulative[self.symbols()] > limit {
            let mut counts = self.counts();
            halve_to(limit, &mut counts);
            self.cumulative = cumulative(counts.into_iter());
        }
        Ok(Cdf { cumulative: &self.cumulative })
    }

    #[inline]
    pub(super) fn count(&mut self, symbol: usize) {
        self.cumulative[symbol + 1..].iter_mut().for_each(|edge| *edge += 1);
    }

    /// The last symbol of the run, from `symbol` on, whose counts are the same.
    #[inline]
    pub(super) fn last_with_count_of(&self, symbol: usize) -> usize {
        let mut counts = self.cumulative[symbol..].windows(2).map(|edges| edges[1] - edges[0]);
        let count = counts.next();
        symbol + counts.take_while(|&other| Some(other) == count).count()
    }
}

impl Model for AdaptiveCounts {
    type Symbol = usize;

    fn alphabet_size(&self) -> Option<usize> {
        Some(self.symbols())
    }

    #[inline]
    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: usize) -> Result<(), Error> {
        encoder.encode(&mut self.table(E::MAX_TOTAL)?, symbol)?;
        self.count(symbol);
        Ok(())
    }

    #[inline]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<usize, Error> {
        let symbol = decoder.decode(&mut self.table(D::MAX_TOTAL)?)?;
        self.count(symbol);
        Ok(symbol)
    }
}
