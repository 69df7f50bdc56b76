//! Models that are made anew for each symbol, as from the output of a neural network.
//!
//! | the network gives | take |
//! |---|---|
//! | a mean and a scale | a [`Curve`]: Gaussian, Laplace, logistic or Cauchy |
//! | several of those, with weights | a [`Mixture`] |
//! | parameters of another distribution | its CDF, as a closure |
//! | probabilities or logits | [`Categorical`] |
//! | a row of cumulative counts or probabilities | [`RunningSums`] |
//! | one probability | [`Bernoulli`], [`Binomial`] |
//! | the index of a static table | [`Tables`](crate::Tables) |
//!
//! A [`Support`] makes a model of integers from any of the first three.
//!
//! ```
//! use ac_core::{Decode, Decoder, Encode, Encoder};
//! use ac_io::{BufferCarry, SliceSource};
//! use ac_models::parametric::{Curve, Support};
//!
//! let support = Support::new(-100..=100)?.with_escape();
//! let latents = [(3, 2.7, 1.0), (-1, 0.0, 0.4), (70_000, 0.0, 5.0)];
//!
//! let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
//! for (value, mean, scale) in latents {
//!     encoder.encode(&mut support.quantize(Curve::gaussian(mean, scale)?), value)?;
//! }
//! let code = encoder.finish()?;
//!
//! let mut decoder = Decoder::new(SliceSource::new(&code))?;
//! for (value, mean, scale) in latents {
//!     assert_eq!(decoder.decode(&mut support.quantize(Curve::gaussian(mean, scale)?))?, value);
//! }
//! # Ok::<(), ac_core::Error>(())
//! ```
//!
//! None of them allocates, and in each that takes floats every symbol stays codable.
//!
//! # The same bytes everywhere
//!
//! The same floats give the same code on every platform with IEEE 754 arithmetic. The models use
//! only its basic operations, in an order that is fixed here: no math library and no fused steps.
//! The code is also the same in a thread that flushes subnormals to zero, as libraries built for
//! fast math make it do. That does not cover a closure's own arithmetic. To decode what version
//! 0.1.0 wrote in such a thread, set subnormal probabilities to zero.
//!
//! # When the floats differ
//!
//! Another GPU, batch size or library version usually changes a network's floats. **By themselves
//! these models need the same ones on both sides, to the last bit.** Through a [`Tolerance`] they
//! need only be close, for a slightly longer code. Either way, a [`DriftCheck`](crate::DriftCheck)
//! tells you when the decoder has gone astray.

mod binomial;
mod categorical;
mod curve;
mod float;
mod mixture;
mod quantized;
mod running_sums;
mod shape;
mod tolerance;

use core::hint::select_unpredictable;
use core::ops::Range;

use ac_core::Error;
pub use binomial::{Bernoulli, Binomial};
pub use categorical::Categorical;
pub use curve::Curve;
pub use float::Float;
pub use mixture::Mixture;
pub use quantized::{Continuous, Quantized, Support};
pub use running_sums::{RunningSums, Sum};
pub use tolerance::{Snap, Tolerance};

/// Normalizes probabilities to a total: one count for each symbol, and the rest in proportion.
#[derive(Clone, Copy)]
struct Normalizer {
    total: u32,
    proportional: u32,
}

impl Normalizer {
    /// A small total wastes much of itself on unlikely symbols, and a large one loses to the
    /// coder's rounding. The two balance near `2^19 · √symbols`.
    #[inline(always)]
    fn new(symbols: u32, max_total: u32) -> Result<Self, Error> {
        let total = 1 << (19 + (symbols | 1 << 10).ilog2() / 2).min(max_total.ilog2());
        let proportional = u32::checked_sub(total, symbols);
        let proportional =
            proportional.ok_or(Error::TotalTooLarge { total: symbols, limit: total })?;
        Ok(Self { total, proportional })
    }

    /// The edge of a symbol that has `fraction` of the probability below it.
    #[inline(always)]
    fn edge(self, symbol: usize, fraction: f64) -> u32 {
        (fraction * f64::from(self.proportional)) as u32 + symbol as u32
    }

    /// Searches `0..symbols`: `is_below` gets a symbol and its `edge`, and says where to go on.
    ///
    /// Each edge is held between those seen before, so even edges that fall give a sound model.
    #[inline]
    fn bisect(
        self,
        symbols: u32,
        edge: impl Fn(u32) -> u32,
        is_below: impl Fn(u32, u32) -> bool,
    ) -> (u32, Range<u32>) {
        let (mut symbols, mut counts) = (0..symbols, 0..self.total);
        while symbols.len() > 1 {
            let middle = symbols.start.midpoint(symbols.end);
            let (least, most) =
                (counts.start + (middle - symbols.start), counts.end - (symbols.end - middle));
            let edge = edge(middle).max(least).min(most);
            (symbols, counts) = select_unpredictable(
                is_below(middle, edge),
                (symbols.start..middle, counts.start..edge),
                (middle..symbols.end, edge..counts.end),
            );
        }
        (symbols.start, counts)
    }
}
