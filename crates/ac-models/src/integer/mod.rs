//! Models of numbers.

mod golomb;
mod range;
mod uniform;

pub use golomb::ExpGolomb;
pub use range::{Integer, Integers};
pub use uniform::Uniform;
