//! Chooses bins by halving the integers again and again, as long as a sample says that it pays.
//!
//! That is pruning a binary tree by minimum description length (Rissanen).

use crate::integers::Bin;
use crate::logarithm::log2;

/// The bits that a halving must save in the sample, so that chance alone seldom does it.
const SIGNIFICANT: f32 = 2.0;
/// What one more bin costs in a header.
const BIN_BITS: f32 = 24.0;
/// More would leave each too few counts of a table.
const MAX_BINS: usize = 512;

/// Bins that hold every `i32`, and how much of the sample is in each.
pub(super) fn fit(sample: &mut [i32], all: usize) -> (Vec<Bin>, Vec<u32>) {
    sample.sort_unstable();
    let penalty = SIGNIFICANT.max(BIN_BITS * sample.len() as f32 / all.max(1) as f32);
    // A context can make a steep slope of what is flat in the whole.
    let common = (sample.len() / 64).max(2048 * sample.len() / all.max(1)).max(1);
    let mut tree = Tree { penalty, common, is_complete: sample.len() >= all, leaves: Vec::new() };
    loop {
        tree.grow_both_halves(sample);
        let leaves = without_runs_of_gaps(&tree.leaves);
        if leaves.len() <= MAX_BINS {
            return leaves.into_iter().unzip();
        }
        tree = Tree { penalty: 1.5 * tree.penalty, leaves: Vec::new(), ..tree };
    }
}

/// The bits of the sample under bins that are fitted to it, with some charge for those.
pub(super) fn cost(sample: &mut [i32]) -> f32 {
    sample.sort_unstable();
    let (penalty, common) = (0.75 * SIGNIFICANT, usize::MAX);
    let mut tree = Tree { penalty, common, is_complete: false, leaves: Vec::new() };
    tree.grow_both_halves(sample)
}

struct Tree {
    penalty: f32,
    /// Bins with so much of the sample are at most a quarter of an octave.
    common: usize,
    /// Whether the sample is all that there is.
    is_complete: bool,
    leaves: Vec<(Bin, u32)>,
}

impl Tree {
    /// The root is always split, since no bin may have 32 bits.
    fn grow_both_halves(&mut self, sample: &[i32]) -> f32 {
        self.split(i32::MIN, 32, sample)
    }

    /// Adds the best bins for the `2^width` integers from `base` on, and returns their cost.
    fn grow(&mut self, base: i32, width: u32, sample: &[i32]) -> f32 {
        let (whole, mark) = (sample.len() as f32 * width as f32, self.leaves.len());
        // Octaves make a prior for what the sample has missed.
        let octaves_out = ((base ^ base >> 31) >> width).unsigned_abs();
        let is_forced = octaves_out == 0 && sample.len() >= 4 && !self.is_complete
            || octaves_out < 4 && sample.len() >= self.common;
        let is_point = sample.len() > 2 && sample[0] == sample[sample.len() - 1];
        let are_enough = sample.len() >= if self.is_complete { 1 } else { 6 };
        if width > 0 && (is_forced || is_point || are_enough) {
            let middle = base + (1 << (width - 1));
            // A half that stays empty adds no bin to the header.
            let penalty =
                match (is_forced, sample[0] < middle && middle <= sample[sample.len() - 1]) {
                    (true, _) => 0.0,
                    (false, true) => self.penalty,
                    (false, false) if self.is_complete => 0.5,
                    (false, false) => self.penalty.min(SIGNIFICANT),
                };
            let split = self.split(base, width, sample) + penalty;
            if is_forced || split < whole {
                return split;
            }
            self.leaves.truncate(mark);
        }
        self.leaves.push((Bin { base, width, level: 0 }, sample.len() as u32));
        whole
    }

    fn split(&mut self, base: i32, width: u32, sample: &[i32]) -> f32 {
        let middle = base.wrapping_add(1 << (width - 1));
        let (low, high) = sample.split_at(sample.partition_point(|&value| value < middle));
        let weigh = |part: &[i32]| part.len() as f32 * log2(part.len().max(1) as f32);
        let choice = weigh(sample) - weigh(low) - weigh(high);
        choice + self.grow(base, width - 1, low) + self.grow(middle, width - 1, high)
    }
}

/// Joins the empty leaves on the way down to a lump, as far as they lie in one octave.
fn without_runs_of_gaps(leaves: &[(Bin, u32)]) -> Vec<(Bin, u32)> {
    let octave = |value: i32| (value < 0, (value ^ value >> 31).leading_zeros());
    let is_run = |(left, before): &(Bin, u32), (right, after): &(Bin, u32)| {
        before + after == 0 && octave(left.base) == octave(right.end().wrapping_sub(1))
    };
    let join = |run: &[(Bin, u32)]| {
        let ((first, count), (last, _)) = (run[0], run[run.len() - 1]);
        let length = last.end().wrapping_sub(first.base) as u32;
        (Bin { width: length.next_power_of_two().ilog2(), ..first }, count)
    };
    leaves.chunk_by(is_run).map(join).collect()
}
