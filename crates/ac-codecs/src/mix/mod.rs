//! Types 7 to 12: context mixing after Matt Mahoney's PAQ and lpaq, for the smallest payloads.
//!
//! A byte is coded as a walk down a binary [`tree`]. Hashed contexts and match models each predict
//! the next branch, and a logistic mixer joins their predictions.
//!
//! There are two generations of three types. [`first`] is only read, and [`second`] is written.

pub(crate) mod first;
pub(crate) mod second;
mod tree;
