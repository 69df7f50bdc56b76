use core::fmt;

/// Why a symbol could not be coded.
///
/// A failure of the coder's own input or output is sticky: every later call fails in the same way.
/// So a coder's error is never a [stall](Self::is_stall), which would invite another try.
///
/// If an encoder refuses a single symbol, it has written nothing and stays usable. After any other
/// error, such as `Corrupt` from a model or `TooLong`, give the code up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The model gives this symbol no probability, or a value does not fit its raw bits.
    SymbolOutsideModel,
    /// The model's interval is empty, ends past its total, or misses the decoder's target.
    InvalidInterval,
    /// The model's total is more than the coder's format can resolve.
    TotalTooLarge {
        /// The model's total.
        total: u32,
        /// The largest total that the format takes.
        limit: u32,
    },
    /// More than 64 raw bits were asked for in one call.
    TooManyBits,
    /// A message has more symbols than its reader allows.
    TooLong {
        /// The most symbols allowed.
        limit: usize,
    },
    /// The coder cannot work in that radix.
    UnsupportedRadix,
    /// The output has no room for another digit.
    OutputFull,
    /// The input ended before the message did. The last few symbols before this may be wrong.
    Truncated,
    /// No encoder writes this input under this model and format.
    Corrupt,
    /// A checked decoder's models are not the encoder's, or its code is damaged or cut.
    Drifted {
        /// How many symbols had passed their checks. The fault lies before the next check.
        verified: u64,
    },
    /// A store or source of the caller's own failed, with a code of the caller's choosing.
    Device(u32),
    /// The reader or writer failed. Any message of its own is not kept.
    #[cfg(feature = "std")]
    #[non_exhaustive]
    Io {
        /// The kind of failure.
        kind: std::io::ErrorKind,
        /// The operating system's code for it, if it came from there.
        os_code: Option<i32>,
        /// The kind that it had before [`into_final`](Self::into_final), if it was a stall.
        stall: Option<std::io::ErrorKind>,
    },
    /// A model or a coder could not be built. The errors of the other crates convert to this.
    InvalidParameter(&'static Requirement),
}

// Every coding step returns one, and a larger one would not fit two registers.
const _: () = assert!(size_of::<Error>() <= 16);

impl Error {
    /// Whether a reader or writer would block, timed out or was interrupted. The call that
    /// returned this lost nothing, and may be made again.
    #[inline]
    pub const fn is_stall(self) -> bool {
        #[cfg(feature = "std")]
        if let Self::Io { kind, .. } = self {
            use std::io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
            return matches!(kind, WouldBlock | TimedOut | Interrupted);
        }
        false
    }

    /// The error for a call that cannot be made again: a stall becomes one of the kind `Other`,
    /// and any other error stays as it is.
    ///
    /// ```
    /// use std::io::{self, ErrorKind};
    ///
    /// let error = ac_core::Error::from(io::Error::from(ErrorKind::TimedOut)).into_final();
    /// assert_eq!(io::Error::from(error).kind(), ErrorKind::Other);
    /// assert_eq!(error.to_string(), "the code was broken off by a stall: timed out");
    /// ```
    #[inline]
    #[must_use]
    pub const fn into_final(self) -> Self {
        match self {
            #[cfg(feature = "std")]
            Self::Io { kind, .. } if self.is_stall() => {
                core::hint::cold_path();
                // The system's code goes too, since it would bring the kind back.
                Self::Io { kind: std::io::ErrorKind::Other, os_code: None, stall: Some(kind) }
            }
            _ => self,
        }
    }
}

/// What a parameter must be, for [`Error::InvalidParameter`].
///
/// ```
/// use ac_core::{Error, Requirement};
///
/// let error = Error::InvalidParameter(&Requirement { name: "the order", expected: "below 64" });
/// assert_eq!(error.to_string(), "the order must be below 64");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Requirement {
    /// The parameter's name.
    pub name: &'static str,
    /// What it must be.
    pub expected: &'static str,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::SymbolOutsideModel => f.write_str("the symbol has no probability in the model"),
            Self::InvalidInterval => f.write_str("the model gave an empty or misplaced interval"),
            Self::TotalTooLarge { total, limit } => {
                write!(f, "the model's total {total} is above the format's limit of {limit}")
            }
            Self::TooManyBits => f.write_str("one call takes at most 64 raw bits"),
            Self::TooLong { limit } => {
                write!(f, "the message has more than the {limit} symbols allowed")
            }
            Self::UnsupportedRadix => f.write_str("this coder cannot work in that radix"),
            Self::OutputFull => f.write_str("the output is full"),
            Self::Truncated => f.write_str("the code ends before the message does"),
            Self::Corrupt => f.write_str("the code is damaged, or was made with another model"),
            Self::Drifted { verified } => write!(
                f,
                "the models have drifted apart, or the code is damaged, after the first {verified} symbols"
            ),
            Self::Device(code) => write!(f, "the device failed with code {code}"),
            #[cfg(feature = "std")]
            Self::Io { stall: Some(kind), .. } => {
                write!(f, "the code was broken off by a stall: {kind}")
            }
            #[cfg(feature = "std")]
            Self::Io { .. } => std::io::Error::from(*self).fmt(f),
            Self::InvalidParameter(Requirement { name, expected }) => {
                write!(f, "{name} must be {expected}")
            }
        }
    }
}

impl core::error::Error for Error {}

#[cfg(feature = "std")]
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::Io { kind: error.kind(), os_code: error.raw_os_error(), stall: None }
    }
}

#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        use std::io::ErrorKind;
        match error {
            Error::Io { stall: Some(_), .. } => Self::other(error),
            Error::Io { os_code: Some(code), .. } => Self::from_raw_os_error(code),
            Error::Io { kind, .. } => kind.into(),
            Error::OutputFull => Self::new(ErrorKind::WriteZero, error),
            Error::Truncated => Self::new(ErrorKind::UnexpectedEof, error),
            Error::Corrupt | Error::Drifted { .. } => Self::new(ErrorKind::InvalidData, error),
            Error::Device(_) => Self::other(error),
            _ => Self::new(ErrorKind::InvalidInput, error),
        }
    }
}
