//! A symbol is a walk down a binary tree: first over the model's groups, then within one.
//!
//! If each weight is off by at most a factor, so is any sum of them, and the odds at a branch are
//! off by at most its square. A factor common to all weights, as from the largest logit, cancels.

use core::ops::Range;

use ac_core::{Decode, Encode, Error};

use super::branch::{BranchGrid, probability};
use super::shift::Span;
use super::{OnGrid, Snap, Tolerance};
use crate::MAX_SYMBOLS;
use crate::parametric::categorical::GROUPS;
use crate::parametric::{Categorical, Float};

const DEEPEST: usize = MAX_SYMBOLS.ilog2() as usize;

/// The part of the total that each group gets beside its weight. It moves as the total does.
///
/// A difference of running sums is off by up to 2⁻⁵² of the total for each group in it.
const GROUP_FLOOR: f64 = 1.0 / (1_u64 << 26) as f64;
/// The same for each symbol within a group. It hides weights that are flushed to zero or stop at
/// 2⁻¹⁰⁰, which are under 2⁻¹⁰⁰ of the total.
const SYMBOL_FLOOR: f64 = 1.0 / (1_u64 << 40) as f64;

/// The relative error of a weight that comes from a logit, down to where the floors hide it.
const WEIGHT_ERROR: f64 = 8e-6;
/// The relative error of a sum with its floor: 2⁻²⁶ from cancellation, and far less from the rest.
const SUM_ERROR: f64 = 1e-7;

/// The margin of computed sums, given that of the true weights. Both sides round.
pub(super) fn with_rounding(margin: f64) -> f64 {
    margin + (1.0 + margin) * 2.0 * (WEIGHT_ERROR + SUM_ERROR)
}

/// The symbols that a walk can still reach.
struct Subtree<'a, P> {
    model: &'a Categorical<'a, P>,
    groups: Range<usize>,
    symbols: Range<usize>,
    /// The factor that keeps sums and floors clear of overflow and of the subnormals.
    unit: f64,
}

impl<'a, P: Float> Subtree<'a, P> {
    fn root(model: &'a Categorical<'a, P>) -> Self {
        let symbols = model.entries.len();
        let unit = 1.0 / model.below[GROUPS].min(1e300);
        Self { model, groups: 0..symbols.div_ceil(model.group_size), symbols: 0..symbols, unit }
    }

    /// The first symbol of the second half, and the weight of that half over the first's.
    #[inline]
    fn branch(&self) -> Option<(usize, f64)> {
        let Self { model, groups, symbols, .. } = self;
        if groups.len() > 1 {
            let middle = groups.start.midpoint(groups.end);
            let odds = self.of_groups(middle..groups.end) / self.of_groups(groups.start..middle);
            Some((middle * model.group_size, odds))
        } else if symbols.len() > 1 {
            let middle = symbols.start.midpoint(symbols.end);
            let first = self.of_symbols(symbols.start..middle);
            Some((middle, self.of_symbols(middle..symbols.end) / first))
        } else {
            None
        }
    }

    #[inline]
    fn descend(&mut self, split: usize, is_second: bool) {
        // Once one group is left this may leave none, which serves as well.
        let middle = self.groups.start.midpoint(self.groups.end);
        if is_second {
            (self.groups.start, self.symbols.start) = (middle, split);
        } else {
            (self.groups.end, self.symbols.end) = (middle, split);
        }
    }

    #[inline]
    fn of_groups(&self, groups: Range<usize>) -> f64 {
        let weight = self.model.below[groups.end] - self.model.below[groups.start];
        weight * self.unit + self.total() * GROUP_FLOOR * groups.len() as f64
    }

    #[inline]
    fn of_symbols(&self, symbols: Range<usize>) -> f64 {
        let floor = self.total() * SYMBOL_FLOOR * symbols.len() as f64;
        let entries = self.model.entries[symbols].iter();
        entries.fold(floor, |sum, &entry| sum + self.model.weight(entry) * self.unit)
    }

    #[inline]
    fn total(&self) -> f64 {
        self.model.below[GROUPS] * self.unit
    }
}

/// One flag in so many is a move, for the flag that comes after `done` branches.
///
/// The decoder does not know the path yet, so this goes by the size of the alphabet.
#[inline]
fn period(grid: &BranchGrid, symbols: usize, done: usize) -> f64 {
    let left = (symbols.next_power_of_two().ilog2() as usize).saturating_sub(done);
    grid.period / left.clamp(1, grid.most_per_shift.into()) as f64
}

impl<P: Float> Snap for Categorical<'_, P> {}

impl<P: Float> OnGrid for Categorical<'_, P> {
    fn write_snapped<E: Encode>(
        &self,
        Tolerance { categorical: grid, branch_shift: shift, .. }: &mut Tolerance,
        encoder: &mut E,
        symbol: usize,
    ) -> Result<(), Error> {
        if symbol >= self.entries.len() {
            return Err(Error::SymbolOutsideModel);
        }
        let (mut spans, mut turns) = ([Span::default(); DEEPEST], [false; DEEPEST]);
        let (mut subtree, mut depth) = (Subtree::root(self), 0);
        while let Some((split, odds)) = subtree.branch() {
            spans[depth] = grid.span(odds);
            turns[depth] = symbol >= split;
            subtree.descend(split, turns[depth]);
            depth += 1;
        }
        let served = usize::from(grid.most_per_shift);
        for (done, spans) in (0..).step_by(served).zip(spans[..depth].chunks(served)) {
            shift.write(encoder, period(grid, self.entries.len(), done), spans)?;
            for (&span, &turn) in spans.iter().zip(&turns[done..]) {
                encoder.encode_bit(turn, probability(grid.odds(shift.snap_span(span))))?;
            }
        }
        Ok(())
    }

    fn read_snapped<D: Decode>(
        &self,
        Tolerance { categorical: grid, branch_shift: shift, .. }: &mut Tolerance,
        decoder: &mut D,
    ) -> Result<usize, Error> {
        let (mut subtree, mut depth, mut next_flag) = (Subtree::root(self), 0, 0);
        while let Some((split, odds)) = subtree.branch() {
            if depth == next_flag {
                shift.read(decoder, period(grid, self.entries.len(), depth))?;
                next_flag += usize::from(grid.most_per_shift);
            }
            let odds = grid.odds(shift.snap(grid.position(odds)));
            subtree.descend(split, decoder.decode_bit(probability(odds))?);
            depth += 1;
        }
        Ok(subtree.symbols.start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parametric::float::exp;

    #[test]
    fn weights_are_as_accurate_as_the_margin_assumes() {
        // Even a whole group of such errors is lost beside its floor.
        let hidden = GROUP_FLOOR * SUM_ERROR / 4.0 / (MAX_SYMBOLS / GROUPS) as f64;
        let dense = (1e-3_f32.to_bits()..200.0_f32.to_bits()).step_by(101);
        let sparse = (0..=f32::MAX.to_bits()).step_by(100_003);
        for distance in dense.chain(sparse).map(f32::from_bits) {
            // The difference of two logits may be anything that rounds to this.
            for neighbour in [distance.next_down(), distance.next_up()] {
                let exact = libm::exp(-f64::from(distance).midpoint(neighbour.into()));
                let error = (f64::from(exp(-distance)) - exact).abs();
                assert!(error <= exact * WEIGHT_ERROR + hidden, "{distance}");
            }
        }
        assert!(f64::from(exp(f32::NEG_INFINITY)) <= hidden);
    }
}
