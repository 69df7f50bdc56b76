//! The lane coders. Their models take whole slices of `f32` and `i32`, where the others take numbers.

mod batch;
mod categorical;
mod coder;
mod numbers;
mod pass;

pub use coder::{LaneDecoder, LaneEncoder, kernels};
