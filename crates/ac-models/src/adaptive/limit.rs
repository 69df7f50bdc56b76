//! What all counting models share: their first counts, and when they rescale (halve) them.

use alloc::vec::Vec;

use ac_core::Error;

use crate::ModelError;
use crate::error::check_alphabet;

/// Leaves room to count on between halvings.
const HIGHEST: u32 = 1 << 31;

/// The total above which a model halves its counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Limit(u32);

impl Limit {
    pub(super) fn new(total: u32, symbols: usize) -> Self {
        Self(total.clamp(2 * symbols as u32, HIGHEST))
    }

    pub(super) fn default_for(symbols: usize) -> Self {
        Self::new((16 * symbols as u32).max(1 << 16), symbols)
    }

    pub(super) const fn get(self) -> u32 {
        self.0
    }

    /// The limit under a coder that takes totals up to `max_total`. Halving can always reach it.
    #[inline]
    pub(super) fn under(self, max_total: u32, symbols: usize) -> Result<u32, Error> {
        if symbols as u32 > max_total {
            return Err(Error::TotalTooLarge { total: symbols as u32, limit: max_total });
        }
        Ok(self.0.min(max_total))
    }
}

/// Halves each count, keeping it above zero, until they add up to at most `limit`.
#[cold]
pub(super) fn halve_to(limit: u32, counts: &mut [u32]) {
    while counts.iter().sum::<u32>() > limit {
        counts.iter_mut().for_each(|count| *count = count.div_ceil(2));
    }
}

/// A count of one for each symbol.
pub(super) fn ones(symbols: usize) -> Result<Vec<u32>, ModelError> {
    check_alphabet(symbols).map(|()| alloc::vec![1; symbols])
}

/// The caller's counts, with zeros raised to one.
pub(super) fn primed(counts: &[u32]) -> Result<Vec<u32>, ModelError> {
    check_alphabet(counts.len())?;
    let counts: Vec<u32> = counts.iter().map(|&count| count.max(1)).collect();
    match counts.iter().map(|&count| u64::from(count)).sum() {
        total if total > u64::from(HIGHEST) + 1 => {
            Err(ModelError::TotalTooLarge { total, limit: HIGHEST + 1 })
        }
        _ => Ok(counts),
    }
}

/// Refuses a symbol past the alphabet.
#[inline]
pub(super) fn check_symbol(symbol: usize, symbols: usize) -> Result<(), Error> {
    if symbol < symbols { Ok(()) } else { Err(Error::SymbolOutsideModel) }
}

/// The two constructors of a counting model, given a function from its first counts.
macro_rules! constructors {
    ($build:expr) => {
        /// A model of the symbols `0..symbols`, each with a count of one.
        ///
        /// # Errors
        ///
        /// If there are no symbols or more than [`MAX_SYMBOLS`](crate::MAX_SYMBOLS).
        pub fn new(symbols: usize) -> Result<Self, crate::ModelError> {
            super::limit::ones(symbols).map($build)
        }

        /// A model that starts from these counts, with zeros raised to one.
        ///
        /// # Errors
        ///
        /// If there are no symbols or more than [`MAX_SYMBOLS`](crate::MAX_SYMBOLS), or the counts
        /// add up to more than 2³¹ + 1.
        pub fn from_counts(counts: &[u32]) -> Result<Self, crate::ModelError> {
            super::limit::primed(counts).map($build)
        }
    };
}
pub(super) use constructors;

/// The methods for a counting model's limit, given the path to that field.
macro_rules! limit_methods {
    ($($field:ident).+) => {
        /// Halves the counts whenever they add up to more than `total`, so a lower one forgets
        /// faster. It is kept between twice the number of symbols and 2³¹.
        ///
        /// The default is 65,536 (half that for [`Periodic`](crate::Periodic)), or 16 for each
        /// symbol if that is more.
        #[must_use]
        pub fn with_limit(mut self, total: u32) -> Self {
            self.$($field).+ = super::limit::Limit::new(total, self.symbols());
            self
        }

        /// The total above which the counts are halved.
        pub fn limit(&self) -> u32 {
            self.$($field).+.get()
        }
    };
}
pub(super) use limit_methods;
