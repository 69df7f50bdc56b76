//! Models whose intervals are computed for each symbol, with no table.
//!
//! They use only IEEE 754's basic operations on `f32`, in an order that is fixed here, and keep
//! clear of subnormal numbers. So the bytes are the same on every kernel and platform, and in a
//! thread that flushes subnormals to zero.

mod bernoulli;
mod cdf;
mod curve;
mod edges;
mod mixture;
mod quantized;
mod shape;
mod window;

pub use bernoulli::Bernoulli;
pub(crate) use curve::{AnyCurve, GREATEST_MEAN, SCALES, faults};
pub use curve::{Curve, Gaussian, Laplace, Logistic};
pub use edges::Edges;
pub use mixture::Mixture;
