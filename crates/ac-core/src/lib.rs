//! The arithmetic coder, and the traits that join it to models and to storage.
//!
//! Coders see intervals, models see symbols, sinks see digits:
//!
//! | role | trait | implementations |
//! |---|---|---|
//! | turns symbols into intervals | [`Distribution`], [`Model`] | yours, or those of `ac-models` |
//! | turns intervals into digits | [`Encode`], [`Decode`] | [`Encoder`], [`Decoder`] |
//! | fixes register width and radix | [`Format`] | see [`mod@format`] |
//! | stores digits and resolves carries | [`Sink`], [`Source`] | those of `ac-io` |
//!
//! ```
//! use ac_core::{Decode, Decoder, Distribution, Encode, Encoder};
//! use ac_io::{CounterCarry, SliceSource};
//! use core::ops::Range;
//!
//! /// Heads nine times in ten.
//! struct Coin;
//!
//! impl Distribution for Coin {
//!     type Symbol = bool;
//!     fn total(&self) -> u32 {
//!         10
//!     }
//!     fn interval(&self, &heads: &bool) -> Option<Range<u32>> {
//!         Some(if heads { 0..9 } else { 9..10 })
//!     }
//!     fn find(&self, target: u32) -> (bool, Range<u32>) {
//!         if target < 9 { (true, 0..9) } else { (false, 9..10) }
//!     }
//! }
//!
//! let mut encoder = Encoder::new(CounterCarry::new(Vec::new()));
//! encoder.encode(&mut Coin, false)?;
//! encoder.encode_bits(0b10110, 5)?;
//! let code = encoder.finish()?;
//!
//! let mut decoder = Decoder::new(SliceSource::new(&code))?;
//! assert_eq!(decoder.decode(&mut Coin)?, false);
//! assert_eq!(decoder.decode_bits(5)?, 0b10110);
//! decoder.finish()?;
//! # Ok::<(), ac_core::Error>(())
//! ```
//!
//! "The paper" is Amir Said's *Introduction to Arithmetic Coding: Theory and Practice*
//! (HPL-2004-76). [`Encoder`] and [`Decoder`] are its Algorithms 22 to 29.
//!
//! Its other coders are in [`carry_free`], `real` and `mq`.
//!
//! | feature | adds |
//! |---|---|
//! | `std` (default) | `Error::Io`; without it the crate is `no_std` |
//! | `alloc` (with `std`) | the modules `real` and `mq` |
//! | `rational` | exact rationals for `real` |

#![no_std]
#![forbid(unsafe_code)]
#![warn(clippy::missing_errors_doc)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod carry_free;
mod checkpoint;
mod coder;
mod cumulative;
mod decoder;
mod digits;
mod encoder;
mod error;
mod feed;
pub mod format;
mod model;
#[cfg(feature = "alloc")]
pub mod mq;
#[cfg(feature = "alloc")]
pub mod real;
mod register;

pub use checkpoint::Checkpoint;
pub use coder::{Decode, Encode};
pub use decoder::Decoder;
pub use digits::{Sink, Source};
pub use encoder::Encoder;
pub use error::{Error, Requirement};
pub use format::Format;
pub use model::{Distribution, Model};
