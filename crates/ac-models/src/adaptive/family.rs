use alloc::vec::Vec;
use core::ops::Range;

use ac_core::Distribution;

use crate::error::{check_alphabet, require};
use crate::{ModelError, Static, requirement};

/// Fraction bits of a mean.
const POINT: u32 = 16;
/// The running mean moves an eighth of the way to each symbol.
const RATE_SHIFT: u32 = 3;

/// A family of static tables, of which the running mean of the symbols picks one.
///
/// With one number to learn, it follows the scale of magnitudes within a few symbols.
///
/// ```
/// use ac_models::{Family, cost};
///
/// let mut magnitudes = Family::geometric(1000)?;
/// cost::of_message(&mut magnitudes, [0; 60])?;
/// assert!(cost::of_message(&mut magnitudes, [0])? < 0.2);
/// cost::of_message(&mut magnitudes, [300; 10])?;
/// assert!(cost::of_message(&mut magnitudes, [300])? < 10.0);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Family {
    /// By rising mean.
    tables: Vec<Static>,
    /// The mean at which each table gives way to the next.
    bounds: Vec<u64>,
    mean: u64,
    chosen: usize,
}

impl Family {
    /// A family of these tables, which must all be able to code the same symbols.
    ///
    /// # Errors
    ///
    /// [`ModelError::NoSymbols`] if there is no table, and [`ModelError::InvalidEntry`] for the
    /// first whose codable symbols differ.
    pub fn new(tables: impl IntoIterator<Item = Static>) -> Result<Self, ModelError> {
        let mut tables: Vec<Static> = tables.into_iter().collect();
        let first = tables.first().ok_or(ModelError::NoSymbols)?;
        let differs = |table: &Static| {
            table.counts().map(|count| count > 0).ne(first.counts().map(|count| count > 0))
        };
        if let Some(index) = tables.iter().position(differs) {
            return Err(ModelError::at(index, requirement::SAME_SYMBOLS));
        }
        tables.sort_by_cached_key(mean);
        let means: Vec<u64> = tables.iter().map(mean).collect();
        let bounds = means
            .windows(2)
            .map(|pair| (u128::from(pair[0]) * u128::from(pair[1])).isqrt() as u64)
            .collect();
        let chosen = tables.len() / 2;
        Ok(Self { tables, bounds, mean: means[chosen], chosen })
    }

    /// Geometric distributions over `0..symbols`, with means from an eighth upwards in steps of a half.
    ///
    /// It takes up to 65,536 symbols. The tables have a total of 2²⁴.
    ///
    /// # Errors
    ///
    /// If there are no symbols, or more than 65,536.
    pub fn geometric(symbols: usize) -> Result<Self, ModelError> {
        check_alphabet(symbols)?;
        require(symbols <= 1 << 16, requirement::GEOMETRIC_SYMBOLS)?;
        let means = core::iter::successors(Some(0.125), |mean| Some(mean * 1.5));
        let tables = means.take_while(|&mean| mean < symbols as f64).map(|mean| {
            let ratio = mean / (mean + 1.0);
            let powers = core::iter::successors(Some(1.0), |&power| {
                Some(if power < 1e-12 { 0.0 } else { power * ratio })
            });
            Static::from_probabilities(&powers.take(symbols).collect::<Vec<f64>>())
        });
        Self::new(tables.collect::<Result<Vec<_>, _>>()?)
    }

    /// The table that will code the next symbol.
    pub fn table(&self) -> &Static {
        &self.tables[self.chosen]
    }
}

fn mean(table: &Static) -> u64 {
    let sum: u128 =
        (0..).zip(table.counts()).map(|(symbol, count)| symbol * u128::from(count)).sum();
    ((sum << POINT) / u128::from(table.total())) as u64
}

impl Distribution for Family {
    type Symbol = usize;

    fn alphabet_size(&self) -> Option<usize> {
        Some(self.table().symbols())
    }

    #[inline]
    fn total(&self) -> u32 {
        self.table().total()
    }

    #[inline]
    fn interval(&self, symbol: &usize) -> Option<Range<u32>> {
        self.table().interval(symbol)
    }

    #[inline]
    fn find(&self, target: u32) -> (usize, Range<u32>) {
        self.table().find(target)
    }

    #[inline]
    fn update(&mut self, &symbol: &usize) {
        let symbol = symbol.min(crate::MAX_SYMBOLS) as u64;
        self.mean = self.mean - (self.mean >> RATE_SHIFT) + (symbol << (POINT - RATE_SHIFT));
        self.chosen = self.bounds.partition_point(|&bound| bound <= self.mean);
    }
}
