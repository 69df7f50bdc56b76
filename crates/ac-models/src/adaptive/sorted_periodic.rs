use alloc::vec::Vec;

use ac_core::{Decode, Encode, Error, Model};

use super::ranking::Ranking;
use crate::Periodic;
use crate::search::{Lookup, Search};

/// [`Periodic`] update that sorts its symbols by rising count before each rebuild.
///
/// It compresses as `Periodic` does, in another code. The order shortens the searches that depend
/// on it: [`Sequential`](crate::search::Sequential) above all, and [`Quantile`](crate::search::Quantile)
/// and [`Optimal`](crate::search::Optimal) a little. [`Periodic::sorted`] makes one.
///
/// ```
/// use ac_core::{Decode, Decoder, Encode, Encoder};
/// use ac_io::{BufferCarry, SliceSource};
/// use ac_models::{Periodic, search::Sequential};
///
/// let fresh = Periodic::new(256)?.with_search(Sequential).sorted();
/// let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
/// encoder.encode_all(&mut fresh.clone(), [7; 500])?;
/// let code = encoder.finish()?;
///
/// let mut decoded = [0; 500];
/// Decoder::new(SliceSource::new(&code))?.decode_into(&mut fresh.clone(), &mut decoded)?;
/// assert_eq!(decoded, [7; 500]);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SortedPeriodic<S = Lookup> {
    by_rank: Periodic<S>,
    ranking: Ranking,
}

impl<S: Search> SortedPeriodic<S> {
    pub(super) fn new(by_rank: Periodic<S>) -> Self {
        Self { ranking: Ranking::new((0..by_rank.symbols() as u32).collect()), by_rank }
    }

    /// The number of symbols.
    pub fn symbols(&self) -> usize {
        self.ranking.len()
    }

    /// The count of each symbol.
    pub fn counts(&self) -> Vec<u32> {
        self.ranking.by_symbol(&self.by_rank.counts())
    }

    /// As [`Periodic::read_cumulative`].
    #[inline]
    pub(crate) fn read_cumulative(&mut self, decoder: &mut impl Decode) -> Result<usize, Error> {
        self.sort_if_due();
        self.by_rank.read_cumulative(decoder).map(|rank| self.ranking.symbol(rank))
    }

    #[inline]
    fn sort_if_due(&mut self) {
        if let Some(counts) = self.by_rank.counts_if_due() {
            self.ranking.sort(counts);
        }
    }
}

impl<S: Search> Model for SortedPeriodic<S> {
    type Symbol = usize;

    fn alphabet_size(&self) -> Option<usize> {
        Some(self.symbols())
    }

    #[inline]
    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: usize) -> Result<(), Error> {
        self.sort_if_due();
        self.by_rank.write(encoder, self.ranking.rank(symbol)?)
    }

    #[inline]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<usize, Error> {
        self.sort_if_due();
        self.by_rank.read(decoder).map(|rank| self.ranking.symbol(rank))
    }
}

#[cfg(test)]
mod tests {
    use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use ac_core::{Decoder, Encoder};
    use ac_io::{BufferCarry, SliceSource};

    use super::*;
    use crate::search::{Sequential, Strategy};

    /// A sequential search that counts its tests.
    #[derive(Clone)]
    struct Counted<'a>(&'a AtomicUsize);

    impl Strategy for Counted<'_> {
        fn prepare(&mut self, _cumulative: &[u32]) {}

        fn find(
            &self,
            symbols: usize,
            target: u32,
            mut is_below: impl FnMut(usize) -> bool,
        ) -> usize {
            Sequential.find(symbols, target, |key| {
                self.0.fetch_add(1, Relaxed);
                is_below(key)
            })
        }
    }

    #[test]
    fn sorting_shortens_a_sequential_search_and_keeps_the_size() {
        // Probabilities of 1/2, 1/4 and so on, on scattered symbols.
        let message = || (1..=20_000_u32).map(|step| step.trailing_zeros() as usize * 37 % 64);
        fn size(
            model: impl Model<Symbol = usize> + Clone,
            message: impl Iterator<Item = usize> + Clone,
        ) -> usize {
            let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
            encoder.encode_all(&mut model.clone(), message.clone()).unwrap();
            let code = encoder.finish().unwrap();
            let (mut decoder, mut model) = (Decoder::new(SliceSource::new(&code)).unwrap(), model);
            message.for_each(|symbol| assert_eq!(decoder.decode(&mut model), Ok(symbol)));
            code.len()
        }
        let tests = AtomicUsize::new(0);
        let model = Periodic::new(64).unwrap().with_search(Counted(&tests));
        let unsorted = size(model.clone(), message());
        assert!(tests.swap(0, Relaxed) > 45 * 20_000);
        assert!(size(model.sorted(), message()).abs_diff(unsorted) <= 4);
        // Two tests a symbol is the ideal.
        assert!(tests.into_inner() < 21 * 20_000 / 10);
    }
}
