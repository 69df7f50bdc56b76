//! Curves that decode although the decoder's floats are not quite the encoder's.
//!
//! Both sides snap each parameter to the middle of a cell of a coarse grid, and code under that. So
//! they agree unless an edge lies between their values, and the encoder can tell when one might.
//! That is the idea of PMATIC (Adler and Tang, arXiv 2601.10678), which codes a flag for each
//! value. Here the encoder *moves* the grid out of the way instead, and the grid stays there. Only
//! the moves are written, so a constant at an edge costs one move, and no lane is spent.

mod grid;
mod moves;
mod snapping;

use ac_core::Requirement;

pub(crate) use moves::{MoveReader, MoveWriter, MovesExtent};
pub(crate) use snapping::Snapping;

use crate::Error;
use crate::error::require;

/// What a model returns whose floats have no grid.
pub(crate) const NO_GRID: Error = Error::InvalidParameter(&Requirement {
    name: "the model",
    expected: "one that takes a tolerance: a curve, a bank or edges, not a mixture or Bernoulli",
});

/// A tolerance as a code states it: the high half of the bits of an `f32` that is a little greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tolerance(pub(crate) u16);

impl Tolerance {
    pub(crate) fn new(tolerance: f64) -> Result<Self, Error> {
        const RANGE: &Requirement =
            &Requirement { name: "the tolerance", expected: "above zero and at most 0.1" };
        /// Four roundings of a number below 2, which is more than the grid's margins lose.
        const SLACK: f32 = 1.0 / (1 << 22) as f32;
        // By its bits, since a thread that flushes subnormals takes them for zero.
        require((1..=0.1_f64.to_bits()).contains(&tolerance.to_bits()), RANGE)?;
        Ok(Self(((tolerance as f32 + SLACK).to_bits() >> 16) as u16 + 1))
    }

    fn drift(self) -> f32 {
        f32::from_bits(u32::from(self.0) << 16)
    }
}
