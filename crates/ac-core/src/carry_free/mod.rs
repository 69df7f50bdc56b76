//! Two older renormalizations, which keep the interval inside the register and so never carry.
//!
//! They take the same models, sinks and sources as the main coder, and write other codes. They
//! are here for study and comparison: the main coder is faster.
//!
//! ```
//! use ac_core::carry_free::{Decoder, Encoder, WittenNealCleary};
//! use ac_core::{Decode, Encode, format::Binary32};
//! use ac_io::{BufferCarry, SliceSource};
//!
//! let mut encoder = Encoder::new(BufferCarry::new(Vec::new()), Binary32::new(), WittenNealCleary);
//! encoder.encode_bits(0b1011, 4)?;
//! let code = encoder.finish()?;
//! let mut decoder = Decoder::new(SliceSource::new(&code), Binary32::new(), WittenNealCleary)?;
//! assert_eq!(decoder.decode_bits(4)?, 0b1011);
//! # Ok::<(), ac_core::Error>(())
//! ```

mod decoder;
mod encoder;
mod rules;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use rules::{Renormalization, Rubin, WittenNealCleary};
