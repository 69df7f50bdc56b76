use std::{fmt, io};

use ac_core::Requirement;

use crate::MAX_LANES;
use crate::simd::{Mask, Simd};

/// Why the lane coder refused.
///
/// `?` turns it into an `io::Error` that holds it whole, or into the nearest [`ac_core::Error`].
///
/// ```
/// fn in_three_lanes() -> Result<ac_lanes::Coder, ac_core::Error> {
///     Ok(ac_lanes::Coder::new().with_lanes(3)?)
/// }
/// let message = in_three_lanes().unwrap_err().to_string();
/// assert_eq!(message, "the number of lanes must be a power of two, at most 128");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A table needs 1 to 256 counts, not all zero.
    InvalidCounts,
    /// The number of lanes must be a power of two, at most 128.
    InvalidLanes,
    /// The stride must be 1 to 256.
    InvalidStride,
    /// The model gives a symbol no probability. Nothing was written.
    SymbolOutsideModel {
        /// Where the first such symbol stands.
        index: usize,
    },
    /// The code ended before the message did.
    Truncated,
    /// No encoder writes this code for this model and number of symbols.
    Corrupt,
    /// No kernel has that name.
    UnknownKernel,
    /// This processor cannot run the kernel of that name.
    UnsupportedKernel,
    /// A model or a call is not as it must be.
    InvalidParameter(&'static Requirement),
    /// One entry of a slice is not as it must be, such as a symbol's scale or table index.
    InvalidEntry {
        /// Where the first such entry stands.
        index: usize,
        /// What it must be.
        requirement: &'static Requirement,
    },
    /// A checked decoder's models are not the encoder's, or its code is damaged.
    Drifted {
        /// How many symbols had passed their checks. The fault lies before the next check.
        verified: u64,
    },
}

impl Error {
    /// The error of a whole call, from that of its part from the index `start` on.
    pub(crate) const fn further_on(mut self, start: usize) -> Self {
        if let Self::SymbolOutsideModel { index } | Self::InvalidEntry { index, .. } = &mut self {
            *index += start;
        }
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::InvalidCounts => "a table needs 1 to 256 counts, not all zero",
            Self::InvalidLanes => "the number of lanes must be a power of two, at most 128",
            Self::InvalidStride => "the stride must be 1 to 256",
            Self::SymbolOutsideModel { index } => {
                return write!(f, "the symbol at index {index} has no probability in the table");
            }
            Self::Truncated => "the code ends before the message does",
            Self::Corrupt => "the code is damaged, or was made with another model",
            Self::UnknownKernel => "the kernels are auto, avx512, avx2 and portable",
            Self::UnsupportedKernel => "this processor cannot run that kernel",
            Self::InvalidEntry { index, .. } => {
                return write!(f, "at index {index}: {}", ac_core::Error::from(*self));
            }
            Self::InvalidParameter(_) | Self::Drifted { .. } => {
                return ac_core::Error::from(*self).fmt(f);
            }
        })
    }
}

impl std::error::Error for Error {}

impl From<Error> for ac_core::Error {
    fn from(error: Error) -> Self {
        Self::InvalidParameter(match error {
            Error::SymbolOutsideModel { .. } => return Self::SymbolOutsideModel,
            Error::Truncated => return Self::Truncated,
            Error::Corrupt => return Self::Corrupt,
            Error::Drifted { verified } => return Self::Drifted { verified },
            Error::InvalidParameter(requirement) | Error::InvalidEntry { requirement, .. } => {
                requirement
            }
            Error::InvalidCounts => {
                &Requirement { name: "a table's counts", expected: "1 to 256, and not all zero" }
            }
            Error::InvalidLanes => &Requirement {
                name: "the number of lanes",
                expected: "a power of two, at most 128",
            },
            Error::InvalidStride => &Requirement { name: "the stride", expected: "1 to 256" },
            Error::UnknownKernel => {
                &Requirement { name: "the kernel", expected: "auto, avx512, avx2 or portable" }
            }
            Error::UnsupportedKernel => {
                &Requirement { name: "the kernel", expected: "one that this processor can run" }
            }
        })
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Truncated => io::ErrorKind::UnexpectedEof,
            Error::Corrupt | Error::Drifted { .. } => io::ErrorKind::InvalidData,
            Error::UnsupportedKernel => io::ErrorKind::Unsupported,
            _ => io::ErrorKind::InvalidInput,
        };
        Self::new(kind, error)
    }
}

pub(crate) fn require(holds: bool, requirement: &'static Requirement) -> Result<(), Error> {
    holds.then_some(()).ok_or(Error::InvalidParameter(requirement))
}

/// Fails if any of the entries from `start` on is `invalid`.
#[inline(always)]
pub(crate) fn refuse<S: Simd>(
    start: usize,
    invalid: Mask<S>,
    requirement: &'static Requirement,
) -> Result<(), Error> {
    match invalid.lanes().next() {
        Some(lane) => Err(Error::InvalidEntry { index: start + lane, requirement }),
        None => Ok(()),
    }
}

pub(crate) fn check_lanes(lanes: usize) -> Result<usize, Error> {
    (lanes.is_power_of_two() && lanes <= MAX_LANES).then_some(lanes).ok_or(Error::InvalidLanes)
}

/// The error for a decoded number that the caller's slice cannot hold.
pub(crate) const fn too_wide(index: usize) -> Error {
    const TYPE: &Requirement =
        &Requirement { name: "the type to decode into", expected: "wide enough for the value" };
    Error::InvalidEntry { index, requirement: TYPE }
}

/// A number from a code, which is damaged if that does not fit.
pub(crate) fn fitted<T>(number: impl TryInto<T>) -> Result<T, Error> {
    number.try_into().map_err(|_| Error::Corrupt)
}
