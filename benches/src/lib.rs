//! What the benchmarks share: inputs, contenders, timing and reports.

pub mod chart;
pub mod contenders;
pub mod inputs;
pub mod race;
pub mod timing;
