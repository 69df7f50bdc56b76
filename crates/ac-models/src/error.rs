use core::fmt;

use ac_core::Model;

use crate::MAX_SYMBOLS;

/// Why a model could not be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelError {
    /// The model would have no symbols.
    NoSymbols,
    /// There are more symbols than the model, or its precision, can tell apart.
    TooManySymbols {
        /// How many were asked for.
        symbols: usize,
        /// The most that can be had.
        limit: usize,
    },
    /// No symbol has any probability.
    AllZero,
    /// One entry of a list is not allowed.
    InvalidEntry {
        /// Its place in the list.
        index: usize,
        /// What it must be.
        expected: &'static str,
    },
    /// The counts add up to too much.
    TotalTooLarge {
        /// Their sum.
        total: u64,
        /// The largest sum allowed.
        limit: u32,
    },
    /// A parameter is out of range.
    InvalidParameter {
        /// Its name.
        name: &'static str,
        /// What it must be.
        expected: &'static str,
    },
    /// The bytes are not a saved model of the type asked for. The text says how.
    Unreadable(&'static str),
}

impl fmt::Display for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoSymbols => f.write_str("a model needs at least one symbol"),
            Self::TooManySymbols { symbols, limit } => {
                write!(f, "{symbols} symbols are more than the limit of {limit}")
            }
            Self::AllZero => f.write_str("every symbol has zero probability"),
            Self::InvalidEntry { index, expected } => {
                write!(f, "the entry at index {index} must be {expected}")
            }
            Self::TotalTooLarge { total, limit } => {
                write!(f, "the counts add up to {total}, above the limit of {limit}")
            }
            Self::InvalidParameter { name, expected } => write!(f, "{name} must be {expected}"),
            Self::Unreadable(cause) => write!(f, "cannot load the model: {cause}"),
        }
    }
}

impl core::error::Error for ModelError {}

pub(crate) const fn check_alphabet(symbols: usize) -> Result<(), ModelError> {
    match symbols {
        0 => Err(ModelError::NoSymbols),
        1..=MAX_SYMBOLS => Ok(()),
        _ => Err(ModelError::TooManySymbols { symbols, limit: MAX_SYMBOLS }),
    }
}

/// Refuses a model that is known to have fewer than so many `symbols`.
pub(crate) fn check_room(model: &impl Model, symbols: usize) -> Result<(), ModelError> {
    let has_room = model.alphabet_size().is_none_or(|size| size >= symbols);
    require(has_room, "the model", "one with a symbol for each value, and for any escape")
}

/// Passes if the parameter `name` is `valid`.
#[inline]
pub(crate) const fn require(
    valid: bool,
    name: &'static str,
    expected: &'static str,
) -> Result<(), ModelError> {
    if valid { Ok(()) } else { Err(ModelError::InvalidParameter { name, expected }) }
}
