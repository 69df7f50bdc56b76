//! The grid for a choice between two weights.
//!
//! It is even in `√first / (√first + √second)`. That is close to the arcsine of the root of the
//! probability, in which all cells would cost the same, and it needs no trigonometry.

use libm::sqrt;

use super::logarithm::cube_root;
use super::shift::{Span, TICKS};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct BranchGrid {
    /// The decoder's weights are within a factor of `1 + margin` of the encoder's.
    pub(super) margin: f64,
    /// The ticks from a probability of zero to one. Even odds are at position zero.
    length: f64,
    /// By chance, one branch in so many lies at an edge.
    pub(super) period: f64,
    /// The most branches that one flag can serve.
    pub(super) most_per_shift: u8,
}

impl BranchGrid {
    pub(super) fn new(margin: f64) -> Self {
        // Snapping costs about 1 / cells² bits, and the flags a multiple of cells × margin.
        let cells = 0.8 / cube_root(margin) + 1.5;
        let length = cells * f64::from(TICKS);
        // The position is a sigmoid of half the log-odds, so its slope is at most a quarter.
        let widest = length * margin / 2.0;
        let period = 1.2 * f64::from(TICKS) / widest;
        Self { margin, length, period, most_per_shift: Span::most_per_shift(widest) }
    }

    /// The position of `second / first`. Each step is monotone, rounded or not.
    #[inline(always)]
    pub(super) fn position(&self, odds: f64) -> f64 {
        (1.0 / (1.0 + sqrt(odds)) - 0.5) * self.length
    }

    /// Where the decoder may be, if one weight has risen by the margin and the other has fallen.
    #[inline(always)]
    pub(super) fn span(&self, odds: f64) -> Span {
        let factor = (1.0 + self.margin) * (1.0 + self.margin);
        Span::new(self.position(odds * factor), self.position(odds / factor))
    }

    /// The odds in the cell that has this middle.
    #[inline(always)]
    pub(super) fn odds(&self, middle: f64) -> f64 {
        // The cells at the ends stick out, and only what is inside counts.
        let (half, end) = (f64::from(TICKS / 2), self.length / 2.0);
        let middle = ((middle - half).max(-end) + (middle + half).min(end)) / 2.0;
        let root = (end - middle) / (end + middle);
        root * root
    }
}

/// The probability of the first choice, out of 65,536. The coder keeps both choices codable.
#[inline(always)]
pub(super) fn probability(odds: f64) -> u16 {
    (65_536.0 / (1.0 + odds) + 0.5) as u16
}
