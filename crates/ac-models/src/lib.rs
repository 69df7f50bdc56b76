//! Probability models for the coders of `ac-core`.
//!
//! | you have | take |
//! |---|---|
//! | counts or probabilities | [`Static`], with a [`search`]; [`Cdf`] to borrow a table |
//! | no idea of the distribution | [`Periodic`] (fastest), [`CountTree`] (quickest to learn) |
//! | yes-or-no decisions | [`ShiftBit`], [`CountingBit`], [`BitTree`] |
//! | magnitudes whose scale drifts | [`Family`] |
//! | integers | [`Integers`] (any range, with an escape), [`Uniform`], [`ExpGolomb`] |
//! | symbols of your own type | [`Alphabet`] |
//! | side information | [`Contexts`], or a plain array of models |
//! | a network that predicts each symbol | [`parametric`], [`Tables`]; a [`DriftCheck`] to be safe |
//! | a network whose floats differ between machines | a [`Tolerance`](parametric::Tolerance) |
//! | time to spend on the smallest code | the parts in [`mix`] |
//! | a processor with no divider | [`DivisionFree`] around a table; [`ShiftBit`], [`BitTree`] |
//! | a whole message to end or to count first | [`message`] |
//! | a question about size | [`cost`] |
//!
//! [`AdaptiveCounts`], [`SortedCounts`], [`SortedPeriodic`] and [`DecisionTree`] complete the
//! paper's methods.
//!
//! ```
//! use ac_core::{Decode, Decoder, Encode, Encoder};
//! use ac_io::{BufferCarry, SliceSource};
//! use ac_models::{CountTree, Integers};
//!
//! // Symbols 0 to 16 stand for -8 to 8, and symbol 17 announces any other i32.
//! let fresh = Integers::with_escape(CountTree::new(18)?, -8..=8)?;
//! let residuals = [0, -1, 2, 0, 70_000, 1];
//!
//! let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
//! encoder.encode_all(&mut fresh.clone(), residuals)?;
//! let code = encoder.finish()?;
//!
//! let mut decoded = [0; 6];
//! Decoder::new(SliceSource::new(&code))?.decode_into(&mut fresh.clone(), &mut decoded)?;
//! assert_eq!(decoded, residuals);
//! # Ok::<(), ac_core::Error>(())
//! ```
//!
//! An adaptive model learns as it codes, so the decoder needs one in the state that the encoder's
//! started in. It keeps its total within the coder's limit by itself.
//!
//! A model's arithmetic and defaults decide its code, so no release changes them.
//!
//! | feature | adds |
//! |---|---|
//! | `std` (default) | `ac-core`'s `std`, and [`ModelError`] as an `io::Error`; without it the crate is `no_std` and needs `alloc` |
//! | `serde` | `Serialize` and `Deserialize` for [`Static`], [`Alphabet`] and [`Contexts`], checked on load |
//! | `bincode` | the module `saved`: those models as bytes |

#![no_std]
#![forbid(unsafe_code)]
#![warn(clippy::missing_errors_doc)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod adaptive;
mod compose;
pub mod cost;
mod drift;
mod error;
mod integer;
pub mod message;
pub mod mix;
pub mod parametric;
mod requirement;
#[cfg(feature = "bincode")]
pub mod saved;
pub mod search;
mod static_table;
mod subnormal;
pub mod tree;
mod weights;

pub use adaptive::{
    AdaptiveCounts, BitTree, CountTree, CountingBit, DecisionTree, Family, Periodic, ShiftBit,
    SortedCounts, SortedPeriodic,
};
pub use compose::{Alphabet, Contexts, DivisionFree, Tables};
pub use drift::DriftCheck;
pub use error::ModelError;
pub use integer::{ExpGolomb, Integer, Integers, Uniform};
pub use static_table::{Cdf, Quantizer, Static};

/// The most symbols that a table or an adaptive model may have.
pub const MAX_SYMBOLS: usize = 1 << 24;
