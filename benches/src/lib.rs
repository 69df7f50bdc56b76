//! What the benchmarks share: inputs, contenders and timing.

pub mod chart;
pub mod contenders;
pub mod inputs;
pub mod timing;
