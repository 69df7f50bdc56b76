//! A bit is a single branch, but a lopsided one: the tolerance is relative to the probability of
//! `true`, so near 1 it says little about that of `false`.

use ac_core::{Decode, Encode, Error};

use super::branch::{BranchGrid, probability};
use super::logarithm::{exp2, log2};
use super::shift::Span;
use super::{OnGrid, Snap, Tolerance};
use crate::parametric::Bernoulli;

/// Far inside the last tick of any grid, and far above the subnormals.
const LEAST: f64 = 1e-20;

/// Odds above even are raised to this power, which widens the cells near a probability of 1.
const STRETCH: f64 = 1.5;
/// A bit lies at an edge about so many times as often as another branch does.
const EDGE_RATE: f64 = 3.0;

/// Stopping a margin short of 1 keeps every span well under a cell.
#[inline(always)]
fn position(grid: &BranchGrid, of_true: f64) -> f64 {
    let of_true = of_true.clamp(LEAST, 1.0 - grid.margin);
    let log_odds = log2(of_true / (1.0 - of_true));
    grid.position(exp2(log_odds.max(log_odds * STRETCH)))
}

#[inline(always)]
fn probability_of_false(grid: &BranchGrid, middle: f64) -> u16 {
    let log_odds = log2(grid.odds(middle).max(LEAST));
    probability(exp2(log_odds.min(log_odds * (1.0 / STRETCH))))
}

#[inline(always)]
pub(super) fn span(grid: &BranchGrid, of_true: f64) -> Span {
    let factor = 1.0 + grid.margin;
    Span::new(position(grid, of_true / factor), position(grid, of_true * factor))
}

impl Snap for Bernoulli {}

impl OnGrid for Bernoulli {
    #[inline]
    fn write_snapped<E: Encode>(
        &self,
        Tolerance { bernoulli: grid, branch_shift: shift, .. }: &mut Tolerance,
        encoder: &mut E,
        bit: bool,
    ) -> Result<(), Error> {
        let span = span(grid, self.probability);
        shift.write(encoder, grid.period / EDGE_RATE, &[span])?;
        encoder.encode_bit(bit, probability_of_false(grid, shift.snap_span(span)))
    }

    #[inline]
    fn read_snapped<D: Decode>(
        &self,
        Tolerance { bernoulli: grid, branch_shift: shift, .. }: &mut Tolerance,
        decoder: &mut D,
    ) -> Result<bool, Error> {
        shift.read(decoder, grid.period / EDGE_RATE)?;
        let middle = shift.snap(position(grid, self.probability));
        decoder.decode_bit(probability_of_false(grid, middle))
    }
}
