//! Timing on a noisy machine: noise only adds, so the shortest of many runs counts.

use std::time::{Duration, Instant};

use anyhow::Result;

/// One coder's result on one input.
#[derive(Clone, Copy)]
pub struct Measurement {
    /// The bytes of the code.
    pub size: usize,
    /// The shortest time to encode, in seconds.
    pub encode: f64,
    /// The shortest time to decode, in seconds.
    pub decode: f64,
}

impl Measurement {
    /// The better times of two runs.
    pub fn best(self, other: Self) -> Self {
        Self {
            encode: self.encode.min(other.encode),
            decode: self.decode.min(other.decode),
            ..self
        }
    }
}

/// Repeats `work` for `budget`, at least once, and returns its shortest time in seconds.
pub fn shortest(budget: Duration, mut work: impl FnMut() -> Result<()>) -> Result<f64> {
    let (first_start, mut shortest) = (Instant::now(), Duration::MAX);
    loop {
        let start = Instant::now();
        work()?;
        shortest = shortest.min(start.elapsed());
        if first_start.elapsed() >= budget {
            return Ok(shortest.as_secs_f64());
        }
    }
}

/// The geometric mean.
pub fn geometric_mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.fold((0.0, 0.0), |(sum, count), value| (sum + value.ln(), count + 1.0));
    f64::exp(sum / count)
}
