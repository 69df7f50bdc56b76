//! Chooses a table by the levels above: each column keeps a running mean of its own.

use super::{Row, entry};
use crate::MAX_LANES;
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
        let means = vec![0; 3 * distances[0] + 1024];
        Self { rule, lanes, distances, means, next: distances[0] }
    }

    /// Those of the next integer of each lane.
    #[inline(always)]
    pub(super) fn neighbours(&self) -> Neighbours<'_> {
        let [left, middle, right] = self.distances;
        let back =
            |distance: usize| &self.means[self.next - distance..][..MAX_LANES].as_chunks().0[0];
        let shift = SUM_BITS - self.rule.resolution as i32;
        Neighbours { above: [back(left), back(middle), back(right)], shift }
    }

    /// Moves on by an integer of each lane, whose levels are the top five bits of `entries`.
    #[inline(always)]
    pub(super) fn advance<S: Simd>(&mut self, simd: S, entries: &Row) {
        let ([kept, row, _], rate) = (self.distances, self.rule.rate as i32);
        let (past, means) = self.means.split_at_mut(self.next);
        let above = past[past.len() - row..].chunks_exact(S::WIDTH);
        let means = means[..self.lanes].chunks_exact_mut(S::WIDTH);
        for ((above, means), entries) in above.zip(means).zip(entries.chunks_exact(S::WIDTH)) {
            let (above, levels) =
                (Ints::load(simd, above, 0), entry::levels(Ints::load(simd, entries, 0)));
            (((above << rate) - above + (levels << FRACTION_BITS)) >> rate).store(means, 0);
        }
        self.next += self.lanes;
        if self.next + MAX_LANES > self.means.len() {
            self.means.copy_within(self.next - kept..self.next, 0);
            self.next = kept;
        }
    }
}

/// The means above an integer of each lane.
pub(super) struct Neighbours<'a> {
    above: [&'a Row; 3],
    shift: i32,
}

impl Neighbours<'_> {
    #[inline(always)]
    pub(super) fn tables<S: Simd>(&self, simd: S, lane: usize) -> Ints<S> {
        let [left, middle, right] = self.above;
        let sides = Ints::load(simd, left, lane) + Ints::load(simd, right, lane);
        (sides + (Ints::load(simd, middle, lane) << 1) + ((1 << self.shift) - 1)) >> self.shift
    }
}
