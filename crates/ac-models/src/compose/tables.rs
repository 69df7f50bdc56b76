use alloc::vec::Vec;

use crate::error::require;
use crate::{Integers, ModelError, Static, requirement};

/// A bank of static tables over `i32` values, of which each symbol chooses one by its index.
///
/// ```
/// use ac_models::{Static, Tables, cost};
///
/// // Tables for -1 to 1 and for -2 to 2. The last count of each is the escape's.
/// let narrow = Static::from_counts(&[3, 8, 3, 2])?;
/// let wide = Static::from_counts(&[2, 3, 4, 3, 2, 2])?;
/// let tables = Tables::with_escape([(-1, narrow), (-2, wide)])?;
/// assert_eq!(cost::of_message(&mut tables.select(1)?, [0])?, 2.0);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tables {
    tables: Vec<Integers<i32, Static>>,
}

impl Tables {
    /// A bank of these tables, each after the value of its symbol 0. Other values are refused.
    ///
    /// # Errors
    ///
    /// [`ModelError::InvalidEntry`] for the first table whose values run past `i32::MAX`.
    pub fn new(tables: impl IntoIterator<Item = (i32, Static)>) -> Result<Self, ModelError> {
        Self::build(tables, false)
    }

    /// As [`new`](Self::new), but each table's last symbol announces any other `i32`, as in
    /// [`Integers::with_escape`].
    ///
    /// # Errors
    ///
    /// As `new`, and also for a table that has no symbol but the escape.
    pub fn with_escape(
        tables: impl IntoIterator<Item = (i32, Static)>,
    ) -> Result<Self, ModelError> {
        Self::build(tables, true)
    }

    /// The model with this index.
    ///
    /// # Errors
    ///
    /// [`ModelError::InvalidParameter`] if there is no such table.
    #[inline]
    pub fn select(&self, index: usize) -> Result<Integers<i32, &Static>, ModelError> {
        require(index < self.tables.len(), requirement::TABLE_INDEX)?;
        Ok(self.tables[index].borrowed())
    }

    fn build(
        tables: impl IntoIterator<Item = (i32, Static)>,
        has_escape: bool,
    ) -> Result<Self, ModelError> {
        let tables = tables.into_iter().enumerate().map(|(index, (first, table))| {
            let last_symbol = (table.symbols() - 1).checked_sub(has_escape.into());
            let last = last_symbol.and_then(|symbol| first.checked_add(symbol as i32));
            let last = last.ok_or(ModelError::at(index, requirement::VALUES_FIT))?;
            Integers::build(table, first..=last, has_escape)
        });
        tables.collect::<Result<_, _>>().map(|tables| Self { tables })
    }
}
