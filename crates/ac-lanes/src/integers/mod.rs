//! Integers under a model that is fitted to them and travels in the code.
//!
//! An integer is a *bin* and raw bits for its offset in that bin, as in Martin Loncaric's pco. The
//! lanes code the bin under one of several tables, chosen by the *levels* of the bins above it.
//! So the integers must be a matrix whose rows are no shorter than the lanes are many. An image is
//! one. A series is made one by giving each lane a stretch of it, and then above means earlier.
//!
//! These lanes use the truncated rule and totals of at most 2¹¹, so that one load gives a decoder
//! all that it needs. `docs/numeric-format.md` specifies the code.

mod contexts;
mod decoder;
mod encoder;
mod entry;
mod filter;
mod fit;
mod header;
mod lanes;
mod narrowing;
mod raw;
mod search;

pub use decoder::IntegerDecoder;
pub use encoder::IntegerEncoder;

use crate::MAX_LANES;
use crate::simd::Simd;

/// The integers of a series that are shared out among the lanes at once.
const TILE: usize = 1 << 14;

/// A word for each lane, and some to spare. Its size lets the compiler drop the checks of indexes.
type Row = [i32; MAX_LANES];

/// The first lane of each vector.
#[inline(always)]
fn vectors<S: Simd>(lanes: usize) -> impl DoubleEndedIterator<Item = usize> {
    (0..lanes.min(MAX_LANES) / S::WIDTH).map(|vector| vector * S::WIDTH)
}

/// The integers from `base` on that `width` raw bits reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Bin {
    base: i32,
    /// Below 32.
    width: u32,
    /// What it tells the contexts of its neighbours: at most [`Bin::TOP_LEVEL`].
    level: u32,
}

impl Bin {
    const TOP_LEVEL: u32 = 31;

    /// The integer after its last. It wraps.
    fn end(self) -> i32 {
        self.base.wrapping_add(1 << self.width)
    }
}
