use std::{fmt, io};

/// Why compressing or decompressing failed. Offsets count bytes of the compressed input.
///
/// The adapters return it inside an [`io::Error`], from which `Error::from` takes it out again.
///
/// `?` turns the errors of the crates below into this one:
///
/// ```
/// use ac_stream::{CompressOptions, Error};
///
/// fn pack(data: &[u8], kernel: &str) -> Result<Vec<u8>, Error> {
///     ac_stream::compress(data, &CompressOptions::new().kernel(kernel.parse()?))
/// }
/// assert!(pack(b"abracadabra", "portable").is_ok());
/// assert!(matches!(pack(b"abracadabra", "abacus"), Err(Error::Coding(_))));
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input does not start as an `.acz` frame does.
    Foreign,
    /// The input is sound, but uses something that this version does not know.
    #[non_exhaustive]
    TooNew {
        /// Which field.
        what: &'static str,
        /// Its value.
        value: u8,
    },
    /// A checksum or a size is wrong.
    #[non_exhaustive]
    Corrupt {
        /// Where the damaged part starts.
        offset: u64,
        /// What is wrong.
        what: &'static str,
    },
    /// The input ends inside a frame, or is empty.
    #[non_exhaustive]
    Truncated {
        /// Where it ends.
        offset: u64,
    },
    /// Whole frames are followed by something else than zeros up to a multiple of 512 bytes.
    #[non_exhaustive]
    TrailingData {
        /// Where that starts.
        offset: u64,
    },
    /// The input asks for more than [`DecompressOptions`](crate::DecompressOptions) allows.
    #[non_exhaustive]
    OverLimit {
        /// Which limit.
        limit: Limit,
        /// The bytes asked for, at least.
        needed: u64,
        /// The bytes allowed.
        allowed: u64,
    },
    /// An option is out of range. The text says what it must be.
    InvalidOption(&'static str),
    /// The reader or writer failed.
    Io(io::Error),
    /// An error of one of the crates below, which `?` in the caller's code has converted.
    Coding(ac_core::Error),
}

/// One of the limits in [`DecompressOptions`](crate::DecompressOptions).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// `max_block_size`.
    BlockSize,
    /// `max_output`.
    Output,
    /// `max_memory`.
    Memory,
}

impl Limit {
    pub(crate) fn check(self, needed: u64, allowed: u64) -> Result<(), Error> {
        if needed <= allowed {
            Ok(())
        } else {
            Err(Error::OverLimit { limit: self, needed, allowed })
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::BlockSize => "block size",
            Self::Output => "output size",
            Self::Memory => "memory",
        })
    }
}

impl Error {
    /// Whether the input or output is only not ready, so that the same call may be made again.
    pub(crate) fn is_stall(&self) -> bool {
        let Self::Io(error) = self else { return false };
        ac_core::Error::from(io::Error::from(error.kind())).is_stall()
    }

    /// A copy, for an adapter to keep and return again.
    pub(crate) fn duplicate(&self) -> Self {
        match *self {
            Self::Foreign => Self::Foreign,
            Self::TooNew { what, value } => Self::TooNew { what, value },
            Self::Corrupt { offset, what } => Self::Corrupt { offset, what },
            Self::Truncated { offset } => Self::Truncated { offset },
            Self::TrailingData { offset } => Self::TrailingData { offset },
            Self::OverLimit { limit, needed, allowed } => {
                Self::OverLimit { limit, needed, allowed }
            }
            Self::InvalidOption(text) => Self::InvalidOption(text),
            Self::Io(ref error) => Self::Io(io::Error::new(error.kind(), error.to_string())),
            Self::Coding(error) => Self::Coding(error),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Foreign => f.write_str("not in the .acz format"),
            Self::TooNew { what, value } => {
                write!(f, "needs a newer version of acz: unknown {what} {value}")
            }
            Self::Corrupt { offset, what } => write!(f, "damaged at byte {offset}: {what}"),
            Self::Truncated { offset: 0 } => f.write_str("truncated: the input is empty"),
            Self::Truncated { offset } => {
                write!(f, "truncated: the input ends early, at byte {offset}")
            }
            Self::TrailingData { offset } => {
                write!(f, "trailing junk after the last frame, from byte {offset}")
            }
            Self::OverLimit { limit, needed, allowed } => {
                write!(f, "over the {limit} limit: needs {needed} bytes, and {allowed} are allowed")
            }
            Self::InvalidOption(text) => f.write_str(text),
            Self::Io(error) => error.fmt(f),
            Self::Coding(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}

impl From<ac_core::Error> for Error {
    fn from(error: ac_core::Error) -> Self {
        match error {
            ac_core::Error::Io { .. } => Self::Io(error.into()),
            _ => Self::Coding(error),
        }
    }
}

impl From<ac_models::ModelError> for Error {
    fn from(error: ac_models::ModelError) -> Self {
        Self::Coding(error.into())
    }
}

impl From<ac_lanes::Error> for Error {
    fn from(error: ac_lanes::Error) -> Self {
        Self::Coding(error.into())
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Io(error) => return error,
            Error::Coding(error) => io::Error::from(error).kind(),
            Error::Truncated { .. } => io::ErrorKind::UnexpectedEof,
            Error::InvalidOption(_) => io::ErrorKind::InvalidInput,
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
