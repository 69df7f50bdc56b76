//! Gives bins their levels: by their distance from zero, or by their rank.

use super::{MISSING, scattered};
use crate::integers::Bin;
use crate::integers::contexts::Rule;
use crate::logarithm::log2;

/// Fewer integers cannot pay for a second table.
const FEWEST: usize = 1024;
/// The rows above a sampled integer that are compared with it.
const DISTANCES: [usize; 2] = [1, 3];

/// Sets the levels that tell most of the integer a `row` later, and returns a rule if they tell any.
pub(super) fn fit(bins: &mut [Bin], counts: &[u32], values: &[i32], row: usize) -> Option<Rule> {
    let reach = DISTANCES[1] * row;
    if values.len() < FEWEST.max(reach + row) {
        return None;
    }
    let find = |at: usize| bins.partition_point(|bin| bin.base <= values[at]) - 1;
    let places = scattered(values.len() - reach, (values.len() / 64).clamp(128, 1024));
    let triples: Vec<[usize; 3]> = places
        .map(|at| [0, DISTANCES[0], DISTANCES[1]].map(|rows| find(at + rows * row)))
        .collect();
    let [by_size, by_rank] = [by_size(bins, counts), by_rank(counts)].map(|levels| {
        let correlations = [1, 2].map(|other| correlation(&levels, &triples, other));
        (levels, correlations)
    });
    let (levels, [near, far]) =
        if by_rank.1[0] > by_size.1[0].max(0.0) + 0.05 { by_rank } else { by_size };
    bins.iter_mut().zip(levels).for_each(|(bin, level)| bin.level = level.round() as u32);
    // Where the past fades slowly, a longer mean has less noise.
    let rate = match (far / near.max(0.01), near) {
        (_, 0.97..) => 0,
        (0.9.., ..0.5) => 3,
        (0.9.., ..0.85) | (0.7.., ..0.3) => 2,
        _ => 1,
    };
    Some(Rule { resolution: if values.len() < 8 * FEWEST { 3 } else { 4 }, rate })
}

/// Whether the sizes above an integer say about as much of its own as those before it. If not, a
/// series is better, for it can have a filter.
pub(super) fn are_told_by_the_row_above(values: &[i32], row: usize) -> bool {
    let size = |at: usize| log2(1.0 + values[at].unsigned_abs() as f32);
    let (mut above, mut before) = (0.0, 0.0);
    for at in scattered(values.len() - row - 1, 512).map(|at| at + row + 1) {
        above +=
            (2.0 * size(at) - size(at - row) - (size(at - row - 1) + size(at - row + 1)) / 2.0)
                .abs();
        before += (2.0 * size(at) - size(at - 1) - (size(at - 2) + size(at - 3)) / 2.0).abs();
    }
    above <= 1.05 * before
}

/// The logarithms of the magnitudes, stretched so that all but the outliers span the levels.
fn by_size(bins: &[Bin], counts: &[u32]) -> Vec<f32> {
    let is_missing = |bin: &Bin| bin.base == MISSING && bin.width == 0;
    let size =
        |bin: &Bin| log2(1.0 + (bin.base as f32 + ((1_u32 << bin.width) - 1) as f32 / 2.0).abs());
    let present = bins.iter().zip(counts).filter(|&(bin, &count)| count > 0 && !is_missing(bin));
    let mut sizes: Vec<(f32, u32)> = present.map(|(bin, &count)| (size(bin), count)).collect();
    sizes.sort_unstable_by(|left, right| left.0.total_cmp(&right.0));
    let outliers = sizes.iter().map(|size| size.1).sum::<u32>() / 128;
    let past_outliers = |sizes: &mut dyn Iterator<Item = &(f32, u32)>| {
        let mut passed = 0;
        let mut inner = sizes.skip_while(|size| {
            passed += size.1;
            passed <= outliers
        });
        inner.next().map_or(0.0, |size| size.0)
    };
    let (least, most) = (past_outliers(&mut sizes.iter()), past_outliers(&mut sizes.iter().rev()));
    // Missing values have the top of the scale to themselves.
    let top = Bin::TOP_LEVEL as f32 * if is_missing(&bins[0]) { 0.7 } else { 1.0 };
    let level = |bin: &Bin| match is_missing(bin) {
        true => Bin::TOP_LEVEL as f32,
        false => (top * (size(bin) - least) / (most - least).max(1.0)).clamp(0.0, top),
    };
    bins.iter().map(level).collect()
}

fn by_rank(counts: &[u32]) -> Vec<f32> {
    let scale = Bin::TOP_LEVEL as f32 / counts.iter().sum::<u32>().max(1) as f32;
    let level = |below: &mut u32, &count: &u32| {
        *below += count;
        Some(scale * (*below as f32 - count as f32 / 2.0))
    };
    counts.iter().scan(0, level).collect()
}

/// Pearson's correlation of the level of each triple's first bin with that of another.
fn correlation(levels: &[f32], triples: &[[usize; 3]], other: usize) -> f32 {
    let firsts = || triples.iter().map(|triple| levels[triple[0]]);
    let mean = firsts().sum::<f32>() / triples.len() as f32;
    let variance: f32 = firsts().map(|level| (level - mean) * (level - mean)).sum();
    let steps = triples.iter().map(|triple| levels[triple[other]] - levels[triple[0]]);
    1.0 - steps.map(|step| step * step).sum::<f32>() / (2.0 * variance + 1.0)
}
