//! The lane coders. Their models take whole slices of `f32` and `i32`, where the others take numbers.

mod categorical;
mod coder;
mod limits;
mod models;
mod pass;

pub use coder::{LaneDecoder, LaneEncoder, kernels};
