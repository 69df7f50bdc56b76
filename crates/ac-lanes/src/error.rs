use std::fmt;

/// Why the lane coder refused.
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
