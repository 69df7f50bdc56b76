use core::ops::Range;

use ac_core::Distribution;

use crate::error::check_alphabet;
use crate::search::{Bisection, Search};
use crate::{ModelError, requirement};

/// A borrowed table of cumulative counts, searched by bisection. It allocates nothing.
///
/// ```
/// use ac_core::{Encode, Encoder};
/// use ac_models::Cdf;
///
/// let mut weather = Cdf::new(&[0, 2, 7, 9, 10])?;
/// let mut packet = [0; 8];
/// let mut encoder = Encoder::new(ac_io::BufferCarry::new(&mut packet));
/// encoder.encode_all(&mut weather, [2, 1, 0, 0, 1, 3])?;
/// assert_eq!(encoder.finish()?.len(), 4);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cdf<'a> {
    pub(crate) cumulative: &'a [u32],
}

impl<'a> Cdf<'a> {
    /// The model in which symbol `s` has `cumulative[s]..cumulative[s + 1]`.
    ///
    /// The table starts at 0, never falls, and ends at the total.
    ///
    /// # Errors
    ///
    /// [`ModelError::InvalidEntry`] where it does not start at 0 or falls, and
    /// [`ModelError::AllZero`] for a total of zero. Also if there are no symbols or more than
    /// [`MAX_SYMBOLS`](crate::MAX_SYMBOLS).
    pub const fn new(cumulative: &'a [u32]) -> Result<Self, ModelError> {
        if let Err(error) = check_alphabet(cumulative.len().saturating_sub(1)) {
            return Err(error);
        }
        if cumulative[0] != 0 {
            return Err(ModelError::at(0, requirement::STARTS_AT_ZERO));
        }
        let mut index = 1;
        while index < cumulative.len() {
            if cumulative[index] < cumulative[index - 1] {
                return Err(ModelError::at(index, requirement::NEVER_FALLS));
            }
            index += 1;
        }
        if cumulative[index - 1] == 0 { Err(ModelError::AllZero) } else { Ok(Self { cumulative }) }
    }

    /// [`find`](Distribution::find), by a search that was prepared for this table.
    #[inline]
    pub(crate) fn find_by(&self, search: &impl Search, target: u32) -> (usize, Range<u32>) {
        let symbol =
            search.find(self.cumulative.len() - 1, target, |key| target < self.cumulative[key]);
        (symbol, self.cumulative[symbol]..self.cumulative[symbol + 1])
    }
}

impl Distribution for Cdf<'_> {
    type Symbol = usize;

    fn alphabet_size(&self) -> Option<usize> {
        Some(self.cumulative.len() - 1)
    }

    #[inline]
    fn total(&self) -> u32 {
        self.cumulative[self.cumulative.len() - 1]
    }

    #[inline]
    fn interval(&self, &symbol: &usize) -> Option<Range<u32>> {
        let (starts, ends) = (self.cumulative.split_last()?.1, self.cumulative.split_first()?.1);
        let (start, end) = (*starts.get(symbol)?, *ends.get(symbol)?);
        (start < end).then_some(start..end)
    }

    #[inline]
    fn find(&self, target: u32) -> (usize, Range<u32>) {
        self.find_by(&Bisection, target)
    }
}
