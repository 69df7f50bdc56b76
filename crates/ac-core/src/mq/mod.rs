//! The MQ coder of JBIG2 and JPEG 2000: a binary coder that descends from the Q-coder of
//! Pennebaker, Mitchell, Langdon and Arps.
//!
//! It keeps the length near one and so needs no multiplication. It has its own probability
//! estimation and its own bit stuffing, so it takes neither models nor sinks. The two standards
//! differ in the ending alone: [`Encoder::finish`] or [`Encoder::finish_jpeg2000`].
//!
//! ```
//! use ac_core::mq::{Context, Decoder, Encoder};
//!
//! let bits = [false, false, true, false];
//! let (mut encoder, mut context) = (Encoder::new(), Context::default());
//! bits.iter().for_each(|&bit| encoder.encode(&mut context, bit));
//! let code = encoder.finish();
//!
//! let (mut decoder, mut context) = (Decoder::new(&code), Context::default());
//! assert_eq!(bits.map(|_| decoder.decode(&mut context)), bits);
//! ```

mod context;
mod decoder;
mod encoder;

pub use context::Context;
pub use decoder::Decoder;
pub use encoder::Encoder;

/// The least length after renormalization. It stands for 0.75.
const LEAST_LENGTH: u32 = 0x8000;
