//! Static tables, of which each symbol chooses one.

mod counting;
mod frequencies;
mod lookup;
mod selection;
mod stored;
mod table;

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use ac_core::{Distribution, Requirement};
pub use frequencies::Frequencies;
use lookup::{BySymbol, ByTarget};
pub use selection::Selection;
use table::Table;

use crate::Error;
use crate::error::require;
use crate::message::Interval;

const MAX_TABLES: usize = 1 << 16;
/// The most counts of all tables together. It bounds what a few stored bytes can ask for.
const MAX_COUNTS: usize = 1 << 23;
const SIZE: &Requirement = &Requirement {
    name: "a bank",
    expected: "1 to 65,536 tables, with at most 2^23 counts in all",
};
const INDEX: &Requirement = &Requirement {
    name: "the table index",
    expected: "from 0 to one less than the number of tables",
};

/// Up to 65,536 static tables over integers, each of up to 65,536 symbols, and 2²³ in all.
///
/// Each table is rounded once, to counts out of 65,536, in the same way on every platform. Every
/// symbol that had a count can still be coded: one too rare for those counts shares
/// an interval with its like, and takes raw bits. In use, a bank holds some 16 bytes for each count.
///
/// ```
/// use ac_lanes::{Bank, Decoder, Encoder};
/// use ac_models::Static;
///
/// let bank = Bank::from_distributions(&[Static::from_counts(&[9, 1])?, Static::from_counts(&[1, 9])?])?;
/// let (contexts, symbols) = ([0_u8, 1].repeat(500), [0_u16, 1].repeat(500));
///
/// let mut encoder = Encoder::new();
/// encoder.encode(bank.select(&contexts), &symbols)?;
/// let file = [bank.to_bytes(), encoder.finish()].concat();
/// assert!(file.len() < 45);
///
/// let ((bank, size), mut decoded) = (Bank::from_bytes(&file)?, vec![0; 1000]);
/// Decoder::new(&file[size..])?.decode(bank.select(&contexts), &mut decoded)?;
/// assert_eq!(symbols, decoded);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Bank {
    tables: Vec<Table>,
    /// Each is built when first asked for: one by encoders, and one by decoders.
    by_symbol: OnceLock<BySymbol>,
    by_target: OnceLock<ByTarget>,
}

impl Bank {
    /// The bank of these tables, numbered from 0.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] if there are none, or too many.
    pub fn new(tables: impl IntoIterator<Item = Frequencies>) -> Result<Self, Error> {
        Self::collect(tables.into_iter().map(Ok))
    }

    /// A table for each distribution.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), and [`Error::InvalidEntry`] for the first that
    /// [`Frequencies::from_distribution`] refuses.
    pub fn from_distributions<D: Distribution<Symbol: TryInto<i32>>>(
        distributions: &[D],
    ) -> Result<Self, Error> {
        Self::collect(distributions.iter().enumerate().map(|(index, distribution)| {
            Frequencies::from_distribution(distribution).map_err(|error| match error {
                Error::InvalidParameter(requirement) => Error::InvalidEntry { index, requirement },
                other => other,
            })
        }))
    }

    /// So many `tables`, counted from `symbols`, each in the table of the index beside it.
    ///
    /// Counts are rounded so that they store well. Each table has an escape, so the bank codes any
    /// `i32` in any context. A table counts at most 65,536 neighbouring symbols, or its share of 2²³.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), and as encoding under [`select`](Self::select).
    pub fn from_symbols<I: Copy + TryInto<u32>, T: Copy + Into<i32>>(
        tables: usize,
        indexes: &[I],
        symbols: &[T],
    ) -> Result<Self, Error> {
        require((1..=MAX_TABLES).contains(&tables), SIZE)?;
        Self::new(counting::count(tables, indexes, symbols)?)
    }

    /// The model that codes each symbol under the table with its index, or all under one.
    ///
    /// The indexes may be of any integer type, and are checked as they are used.
    pub fn select<'a, I: Copy + TryInto<u32>>(&'a self, indexes: &'a [I]) -> Selection<'a, I> {
        Selection::new(self, indexes)
    }

    /// The number of tables.
    pub fn tables(&self) -> usize {
        self.tables.len()
    }

    /// The part of `0..65536` that stands for `symbol` in a table, if it has one of its own.
    pub fn interval(&self, table: usize, symbol: i32) -> Option<Range<u32>> {
        let interval = self.tables.get(table)?.interval(symbol);
        (interval != Interval::EMPTY).then(|| interval.counts())
    }

    /// The bank in a compact form that every later release reads.
    ///
    /// A table from symbols or probabilities takes about half a byte for each count.
    pub fn to_bytes(&self) -> Vec<u8> {
        stored::write(self.tables.iter().map(|table| &table.frequencies))
    }

    /// The bank at the start of `bytes`, and how many of them it took.
    ///
    /// # Errors
    ///
    /// [`Error::Truncated`] or [`Error::Corrupt`]. There is no checksum, so damage may also pass.
    pub fn from_bytes(bytes: &[u8]) -> Result<(Self, usize), Error> {
        let mut reader = stored::Reader::new(bytes)?;
        let bank = Self::collect(&mut reader).map_err(|error| match error {
            Error::InvalidParameter(_) => Error::Corrupt,
            other => other,
        })?;
        Ok((bank, reader.finish()?))
    }

    fn collect(all: impl Iterator<Item = Result<Frequencies, Error>>) -> Result<Self, Error> {
        let (mut tables, mut counts) = (Vec::new(), 0);
        for frequencies in all {
            let frequencies = frequencies?;
            counts += frequencies.counts.len();
            require(tables.len() < MAX_TABLES && counts <= MAX_COUNTS, SIZE)?;
            tables.push(Table::new(frequencies));
        }
        require(!tables.is_empty(), SIZE)?;
        Ok(Self { tables, by_symbol: OnceLock::new(), by_target: OnceLock::new() })
    }
}

/// An index that may be past any bank's end, but not negative.
#[inline(always)]
fn table_number(index: impl TryInto<u32>) -> u32 {
    index.try_into().unwrap_or(u32::MAX)
}

impl PartialEq for Bank {
    fn eq(&self, other: &Self) -> bool {
        self.tables == other.tables
    }
}

impl Eq for Bank {}

impl fmt::Debug for Bank {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bank").field("tables", &self.tables()).finish_non_exhaustive()
    }
}
