//! Chooses a table by the levels above: each column keeps a running mean of its own.

use crate::simd::{Ints, Simd};

/// A mean has four bits of fraction, so the sum of four is below 2¹¹.
const FRACTION_BITS: i32 = 4;
const SUM_BITS: i32 = 11;

/// How means are kept, and become tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rule {
    /// There is a table for a sum of zero, and `2^resolution` more.
    pub(super) resolution: u32,
    /// A level moves its column's mean by `2^-rate` of the way.
    pub(super) rate: u32,
}

impl Rule {
    pub(super) const MAX_RESOLUTION: u32 = 5;

    pub(super) fn tables(self) -> usize {
        (1 << self.resolution) + 1
    }
}

/// The means of the last row and a place more, in a buffer that slides now and then.
#[derive(Clone, Debug)]
pub(super) struct Contexts {
    rule: Rule,
    lanes: usize,
    /// How far back the means above and to the left, above, and above and to the right lie.
    distances: [usize; 3],
    means: Vec<i32>,
    next: usize,
}

impl Contexts {
    /// A series has no `row`, and its lanes are no neighbours. A row is longer than the lanes.
    pub(super) fn new(rule: Rule, lanes: usize, row: Option<usize>) -> Self {
        let distances = row.map_or([lanes; 3], |row| [row + 1, row, row - 1]);
        let means = vec![0; 2 * distances[0] + 1024];
        Self { rule, lanes, distances, means, next: distances[0] }
    }

    /// Moves on by an integer for each lane.
    #[inline(always)]
    pub(super) fn advance(&mut self) -> Neighbours<'_> {
        let [kept, ..] = self.distances;
        if self.next + self.lanes > self.means.len() {
            self.means.copy_within(self.next - kept..self.next, 0);
            self.next = kept;
        }
        let (past, means) = self.means.split_at_mut(self.next);
        self.next += self.lanes;
        let [left, middle, right] = self.distances;
        let back = |distance: usize| &past[past.len() - distance..][..self.lanes];
        let above = [back(left), back(middle), back(right)];
        Neighbours { rule: self.rule, above, means: &mut means[..self.lanes] }
    }
}

/// The means above an integer of each lane, and the places for their own.
pub(super) struct Neighbours<'a> {
    rule: Rule,
    above: [&'a [i32]; 3],
    means: &'a mut [i32],
}

impl Neighbours<'_> {
    #[inline(always)]
    pub(super) fn tables<S: Simd>(&self, simd: S, lane: usize) -> Ints<S> {
        let [left, middle, right] = self.above;
        let sides = Ints::load(simd, left, lane) + Ints::load(simd, right, lane);
        let shift = SUM_BITS - self.rule.resolution as i32;
        (sides + (Ints::load(simd, middle, lane) << 1) + ((1 << shift) - 1)) >> shift
    }

    #[inline(always)]
    pub(super) fn update<S: Simd>(&mut self, lane: usize, levels: Ints<S>) {
        let (above, rate) = (Ints::load(levels.0, self.above[1], lane), self.rule.rate as i32);
        (((above << rate) - above + (levels << FRACTION_BITS)) >> rate).store(self.means, lane);
    }
}
