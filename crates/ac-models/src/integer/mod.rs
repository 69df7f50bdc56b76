//! Models of numbers.

mod exp_golomb;
mod range;
mod uniform;

pub use exp_golomb::ExpGolomb;
pub use range::{Integer, Integers};
pub use uniform::Uniform;
