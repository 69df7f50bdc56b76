use std::{fmt, io};

use ac_core::Requirement;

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
    /// The table gives a symbol no probability. Nothing was written.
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
            Error::Corrupt => io::ErrorKind::InvalidData,
            Error::UnsupportedKernel => io::ErrorKind::Unsupported,
            _ => io::ErrorKind::InvalidInput,
        };
        Self::new(kind, error)
    }
}
