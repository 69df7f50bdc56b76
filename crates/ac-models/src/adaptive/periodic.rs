use alloc::vec::Vec;

use ac_core::{Decode, Distribution, Encode, Error, Model};

use super::limit::{Limit, constructors, halve_to, limit_methods};
use crate::search::{Lookup, Search};
use crate::{Cdf, SortedPeriodic};

/// Counts every symbol, but rebuilds its table and its search only now and then.
///
/// Between rebuilds it is a static table with a power-of-two total, which makes it the fastest
/// adaptive model. The period starts short and grows by a quarter each time, as in Said's FastAC.
///
/// ```
/// use ac_models::{Periodic, cost};
///
/// let mut bytes = Periodic::new(256)?;
/// let text = b"abracadabra".repeat(1000);
/// let bits = cost::of_message(&mut bytes, text.iter().map(|&byte| byte.into()))?;
/// assert!(bits < 2.3 * text.len() as f64);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Periodic<S = Lookup> {
    counts: Vec<u32>,
    limit: Limit,
    cumulative: Vec<u32>,
    /// The table's total is two to this power.
    bits: u32,
    search: S,
    /// An encoder never needs the search, so it is prepared only when a decoder does.
    search_is_ready: bool,
    /// The symbols left to code under this table.
    remaining: u32,
    period: u32,
    longest_period: u32,
}

impl Periodic {
    constructors!(|counts| {
        let symbols = counts.len();
        Self {
            counts,
            limit: Limit::new((16 * symbols as u32).max(1 << 15), symbols),
            cumulative: alloc::vec![0; symbols + 1],
            bits: 0,
            search: Lookup::with_bits(symbols.ilog2() + 3),
            search_is_ready: false,
            remaining: 0,
            period: symbols as u32 / 8 + 4,
            longest_period: 8 * symbols as u32 + 32,
        }
    });
}

impl<S: Search> Periodic<S> {
    /// The same model, decoded by another search.
    pub fn with_search<T: Search>(self, search: T) -> Periodic<T> {
        let Self { counts, limit, cumulative, bits, remaining, period, longest_period, .. } = self;
        Periodic {
            counts,
            limit,
            cumulative,
            bits,
            search,
            search_is_ready: false,
            remaining,
            period,
            longest_period,
        }
    }

    /// Rebuilds after `first` symbols, and then ever less often up to once in `longest`.
    ///
    /// The defaults are about an eighth of the alphabet, and eight times it.
    #[must_use]
    pub fn with_period(self, first: u32, longest: u32) -> Self {
        let longest_period = longest.clamp(1, 1 << 30);
        Self { period: first.clamp(1, longest_period), longest_period, ..self }
    }

    /// The same model, but sorting its symbols before each rebuild. This changes the code.
    pub fn sorted(self) -> SortedPeriodic<S> {
        SortedPeriodic::new(self)
    }

    limit_methods!(limit);

    /// The number of symbols.
    pub fn symbols(&self) -> usize {
        self.counts.len()
    }

    /// The count of each symbol.
    pub fn counts(&self) -> Vec<u32> {
        self.counts.clone()
    }

    /// The counts, if the table will be rebuilt from them before the next symbol.
    #[inline]
    pub(super) fn counts_if_due(&mut self) -> Option<&mut [u32]> {
        (self.remaining == 0).then_some(&mut self.counts)
    }

    /// As [`Model::read`], with the decoder's own search in place of this model's.
    #[inline]
    pub(crate) fn read_cumulative<D: Decode>(&mut self, decoder: &mut D) -> Result<usize, Error> {
        if self.remaining == 0 {
            self.rebuild(D::MAX_TOTAL)?;
        }
        let symbol = decoder.decode_cumulative(&self.cumulative)?;
        self.count(symbol);
        Ok(symbol)
    }

    #[inline(never)]
    fn rebuild(&mut self, max_total: u32) -> Result<(), Error> {
        let symbols = self.symbols();
        let bits = (symbols.ilog2() + 6).max(24).min(max_total.ilog2());
        self.limit.under(1 << bits, symbols)?;
        halve_to(self.limit.get(), &mut self.counts);
        // Normalizing: each symbol gets one count, and the rest go in proportion.
        let proportional = (1 << bits) - symbols as u64;
        let scale = (proportional << 32).div_ceil(self.counts.iter().sum::<u32>().into());
        let mut scaled = 0;
        for (edge, &count) in self.cumulative[1..].iter_mut().zip(&self.counts) {
            scaled += u64::from(count) * scale + (1 << 32);
            *edge = (scaled >> 32) as u32;
        }
        (self.bits, self.search_is_ready, self.remaining) = (bits, false, self.period);
        self.period = (self.period + self.period.div_ceil(4)).min(self.longest_period);
        Ok(())
    }

    #[inline]
    fn count(&mut self, symbol: usize) {
        self.counts[symbol] += 1;
        self.remaining -= 1;
    }
}

impl<S: Search> Model for Periodic<S> {
    type Symbol = usize;

    fn alphabet_size(&self) -> Option<usize> {
        Some(self.symbols())
    }

    #[inline]
    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: usize) -> Result<(), Error> {
        if self.remaining == 0 {
            self.rebuild(E::MAX_TOTAL)?;
        }
        let interval = Cdf { cumulative: &self.cumulative }.interval(&symbol);
        encoder.encode_interval(interval.ok_or(Error::SymbolOutsideModel)?, 1 << self.bits)?;
        self.count(symbol);
        Ok(())
    }

    #[inline]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<usize, Error> {
        if self.remaining == 0 {
            self.rebuild(D::MAX_TOTAL)?;
        }
        if !self.search_is_ready {
            self.search.prepare(&self.cumulative);
            self.search_is_ready = true;
        }
        let table = Cdf { cumulative: &self.cumulative };
        let symbol = decoder
            .decode_interval(1 << self.bits, |target| table.find_by(&self.search, target))?;
        self.count(symbol);
        Ok(symbol)
    }
}
