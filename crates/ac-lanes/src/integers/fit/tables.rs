//! Counts the bins under their contexts, and keeps as many tables as pay.

use super::Plan;
use crate::integers::Bin;
use crate::integers::contexts::Rule;
use crate::integers::entry::{self, MAX_PRECISION};
use crate::integers::header::Header;
use crate::logarithm::log2;

/// What a count that is not zero costs in a header, and one that is.
const COUNT_BITS: [f32; 2] = [1.0, 4.0];
/// Smaller tables stay in a faster cache, which is worth so much of the size.
const MARGIN: f32 = 1.002;

/// The header, and the entry of each cell.
pub(super) fn fit(plan: Plan, bins: &[Bin], cells: &[i32]) -> (Header, Vec<[u32; 2]>) {
    let tables = plan.rule.map_or(1, Rule::tables);
    let counts = histogram(cells, tables * bins.len());
    let total = |bin: usize| counts[bin..].iter().step_by(bins.len()).sum::<u64>();
    let mut used: Vec<usize> = (0..bins.len()).filter(|&bin| total(bin) > 0).collect();
    used.resize(used.len().max(1), 0);
    let raw_bits: f32 = used.iter().map(|&bin| total(bin) as f32 * bins[bin].width as f32).sum();

    // Halving the resolution joins tables in pairs, so the cells need not be found again.
    let table_under = |rule: Option<Rule>, table: usize| match (plan.rule, rule) {
        (Some(fine), Some(coarse)) => table.div_ceil(1 << (fine.resolution - coarse.resolution)),
        _ => 0,
    };
    let coarser =
        |rule: Rule| (0..=rule.resolution).map(move |resolution| Rule { resolution, ..rule });
    let rules = [None].into_iter().chain(plan.rule.into_iter().flat_map(coarser).map(Some));
    let mut best = (f32::INFINITY, None, 0, Vec::new());
    for rule in rules {
        let mut joined = vec![0; rule.map_or(1, Rule::tables) * used.len()];
        for (table, counts) in counts.chunks(bins.len()).enumerate() {
            let sums = &mut joined[table_under(rule, table) * used.len()..];
            sums.iter_mut().zip(&used).for_each(|(sum, &bin)| *sum += counts[bin]);
        }
        for precision in [MAX_PRECISION - 1, MAX_PRECISION] {
            let bits = joined.chunks(used.len()).map(|counts| cost(counts, precision)).sum::<f32>();
            let bits =
                (bits + raw_bits) * if precision == MAX_PRECISION { MARGIN * MARGIN } else { 1.0 };
            if MARGIN * bits < best.0 {
                best = (bits, rule, precision, joined.clone());
            }
        }
    }

    let (_, rule, precision, joined) = best;
    let header = Header {
        lanes: plan.lanes,
        row: plan.row,
        filter: plan.filter.clone(),
        rule,
        precision,
        bins: used.iter().map(|&bin| bins[bin]).collect(),
        roots: joined.chunks(used.len()).flat_map(|counts| roots(counts, precision)).collect(),
    };
    let (intervals, mut entries) = (Vec::from_iter(header.tables()), vec![[0; 2]; counts.len()]);
    for (table, entries) in entries.chunks_mut(bins.len()).enumerate() {
        for (&bin, &interval) in used.iter().zip(&intervals[table_under(rule, table)]) {
            entries[bin] = entry::new(bins[bin], interval);
        }
    }
    (header, entries)
}

fn histogram(cells: &[i32], length: usize) -> Vec<u64> {
    // Neighbours count apart, so that a run does not wait on one count.
    const WAYS: usize = 4;
    let (mut totals, mut counts) = (vec![0; length], vec![[0_u32; WAYS]; length]);
    for cells in cells.chunks(1 << 30) {
        let (groups, rest) = cells.as_chunks::<WAYS>();
        for group in groups {
            (0..WAYS).for_each(|way| counts[group[way] as usize][way] += 1);
        }
        rest.iter().for_each(|&cell| counts[cell as usize][0] += 1);
        for (total, counts) in totals.iter_mut().zip(&mut counts) {
            *total += u64::from(std::mem::take(counts).iter().sum::<u32>());
        }
    }
    totals
}

/// The bits of one table, and of the bins under it, where none gets less than one count.
fn cost(counts: &[u64], precision: u32) -> f32 {
    let least = counts.iter().sum::<u64>() as f32 / (1 << precision) as f32;
    let (mut bits, mut all, mut raised) = (COUNT_BITS[0] * counts.len() as f32, 0.0, 0.0);
    for count in counts.iter().filter(|&&count| count > 0).map(|&count| count as f32) {
        bits += COUNT_BITS[1] - count * log2(count.max(least));
        (all, raised) = (all + count, raised + count.max(least));
    }
    bits + all * log2(raised.max(1.0))
}

/// The square roots of the counts, no finer than the precision can use.
fn roots(counts: &[u64], precision: u32) -> impl Iterator<Item = u32> {
    let scale = (f64::from(16 << precision) / counts.iter().sum::<u64>().max(1) as f64).min(1.0);
    let root = move |count: u64| ((count as f64 * scale).sqrt() + 0.5) as u32;
    counts.iter().map(move |&count| root(count).max((count > 0).into()))
}
