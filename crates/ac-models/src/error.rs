use core::fmt;

use ac_core::{Error, Model, Requirement};

use crate::{MAX_SYMBOLS, requirement};

/// Why a model could not be built.
///
/// `?` turns it into an `io::Error` that holds it whole, or into an [`Error::InvalidParameter`],
/// which keeps the rule that was broken but has no room for an index or a count.
///
/// ```
/// use ac_core::Error;
/// use ac_models::{cost, parametric::Bernoulli};
///
/// fn bits_of_heads(probability: f64) -> Result<f64, Error> {
///     cost::of_message(&mut Bernoulli::new(probability)?, [true])
/// }
/// assert_eq!(bits_of_heads(0.5), Ok(1.0));
/// assert_eq!(bits_of_heads(2.0).unwrap_err().to_string(), "the probability must be from 0 to 1");
/// ```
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

impl ModelError {
    pub(crate) const fn unmet(&Requirement { name, expected }: &Requirement) -> Self {
        Self::InvalidParameter { name, expected }
    }

    pub(crate) const fn at(index: usize, requirement: &Requirement) -> Self {
        Self::InvalidEntry { index, expected: requirement.expected }
    }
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

impl From<ModelError> for Error {
    #[cold]
    fn from(error: ModelError) -> Self {
        let known = match error {
            ModelError::NoSymbols => {
                Some(&Requirement { name: "the number of symbols", expected: "at least one" })
            }
            ModelError::TooManySymbols { .. } => Some(&Requirement {
                name: "the number of symbols",
                expected: "at most 2^24, and no more than the model's precision can tell apart",
            }),
            ModelError::AllZero => {
                Some(&Requirement { name: "some symbol's probability", expected: "above zero" })
            }
            ModelError::TotalTooLarge { .. } => Some(&Requirement {
                name: "the sum of the counts",
                expected: "within the model's limit",
            }),
            ModelError::InvalidEntry { expected, .. } => {
                requirement::OF_ENTRIES.iter().copied().find(|known| known.expected == expected)
            }
            ModelError::InvalidParameter { name, expected } => requirement::OF_PARAMETERS
                .iter()
                .copied()
                .find(|&&known| known == Requirement { name, expected }),
            ModelError::Unreadable(cause) => requirement::OF_SAVED_MODELS
                .iter()
                .find_map(|known| (known.cause == cause).then_some(&known.requirement)),
        };
        // Only an error that the caller made up has words that are not known here.
        let general = &Requirement { name: "each parameter of a model", expected: "valid" };
        Self::InvalidParameter(known.unwrap_or(general))
    }
}

#[cfg(feature = "std")]
impl From<ModelError> for std::io::Error {
    fn from(error: ModelError) -> Self {
        let kind = match error {
            ModelError::Unreadable(_) => std::io::ErrorKind::InvalidData,
            _ => std::io::ErrorKind::InvalidInput,
        };
        Self::new(kind, error)
    }
}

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
    require(has_room, requirement::ROOM)
}

/// Passes if `requirement` is met.
#[inline]
pub(crate) const fn require(is_met: bool, requirement: &Requirement) -> Result<(), ModelError> {
    if is_met { Ok(()) } else { Err(ModelError::unmet(requirement)) }
}
