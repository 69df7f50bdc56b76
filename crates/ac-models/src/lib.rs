//! Probability models for the coders of `ac-core`.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod error;
mod fixed;
pub mod search;

pub use error::ModelError;
pub use fixed::{Cdf, Quantizer, Static};

/// The most symbols that a table or an adaptive model may have.
pub const MAX_SYMBOLS: usize = 1 << 24;
