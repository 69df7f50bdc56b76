use std::collections::BTreeMap;
use std::ops::Range;

use super::{Bits, zigzag};
use crate::calls::Table;

pub struct Normalized {
    first: i64,
    intervals: BTreeMap<i64, Range<u32>>,
    counted: Vec<i64>,
    pool: Range<u32>,
    escape: Range<u32>,
}

pub fn normalize(table: &Table) -> Normalized {
    let mut counts: Vec<u64> = table.counts.iter().map(|&count| count.into()).collect();
    let total = counts.iter().sum::<u64>() + u64::from(table.escape);
    let small = counts.iter_mut().filter(|count| total > 65_536 && **count * 65_534 < total);
    let pool: u64 = small.map(std::mem::take).sum();
    counts.extend([pool, table.escape.into()]);
    let (mut shared, mut sum, mut rare) = (65_536, total, Vec::new());
    loop {
        let now: Vec<bool> =
            counts.iter().map(|&count| count > 0 && count * shared < sum).collect();
        if now == rare {
            break;
        }
        rare = now;
        let rare_counts = counts.iter().zip(&rare).filter(|pair| *pair.1).map(|pair| pair.0);
        (shared, sum) =
            (65_536 - rare_counts.clone().count() as u64, total - rare_counts.sum::<u64>());
    }
    let (first, mut intervals, mut so_far, mut edge) =
        (i64::from(table.first), BTreeMap::new(), [0, 0], 0);
    for (symbol, (&count, is_rare)) in
        (first..).zip(counts.iter().zip(rare)).filter(|each| *each.1.0 > 0)
    {
        so_far[usize::from(is_rare)] += if is_rare { 1 } else { count };
        let end = (so_far[1] + so_far[0] * shared / sum) as u32;
        intervals.insert(symbol, std::mem::replace(&mut edge, end)..end);
    }
    let [pool, escape] = [0, 1].map(|after| {
        intervals.remove(&(first + table.counts.len() as i64 + after)).unwrap_or_default()
    });
    let counted =
        (first..).zip(&table.counts).filter(|pair| *pair.1 > 0).map(|pair| pair.0).collect();
    Normalized { first, intervals, counted, pool, escape }
}

impl Normalized {
    pub fn interval(&self, symbol: i64, bits: &mut Bits) -> Range<u32> {
        if let Some(interval) = self.intervals.get(&symbol) {
            return interval.clone();
        }
        let pooled = self.counted.iter().filter(|symbol| !self.intervals.contains_key(symbol));
        if let Some(rank) = pooled.clone().position(|&other| other == symbol) {
            let (rank, n) = (rank as u64, pooled.count() as u64);
            let short = (2 << n.ilog2()) - n;
            bits.write(if rank < short { rank } else { (rank + short) / 2 }, n.ilog2());
            bits.write(rank + short, (rank >= short).into());
            return self.pool.clone();
        }
        let low = self.counted.first().map_or(self.first, |&low| low);
        let high = self.counted.last().map_or(self.first - 1, |&high| high);
        let is_between = (low..=high).contains(&symbol);
        if (low..=high).count() > self.counted.len() {
            bits.write(is_between.into(), 1);
        }
        if is_between {
            bits.write((symbol - low) as u64, (high - low).ilog2() + 1);
        } else {
            bits.write((symbol < low).into(), 1);
            bits.exp_golomb((low - 1 - symbol).max(symbol - high - 1) as u64, 0);
        }
        self.escape.clone()
    }
}

pub fn store(tables: &[Table]) -> Vec<u8> {
    let (mut bits, mut before) = (Bits::default(), 0);
    bits.exp_golomb(tables.len() as u64, 0);
    for Table { first, counts, escape } in tables {
        bits.exp_golomb(zigzag(i64::from(*first) - before), 4);
        before = i64::from(*first);
        bits.exp_golomb(counts.len() as u64, 4);
        bits.exp_golomb((*escape).into(), 0);
        let are_squares = counts.iter().all(|&count| count.isqrt().pow(2) == count);
        bits.write(are_squares.into(), 1);
        let entries = counts.iter().map(|&count| if are_squares { count.isqrt() } else { count });
        let (mut entries, mut entry, mut level) = (entries.map(i64::from).peekable(), 0, 0);
        while let Some(next) = entries.next() {
            let step = zigzag(next - entry);
            bits.exp_golomb(step, u64::ilog2(level / 8 + 1));
            (entry, level) = (next, level - level / 4 + step);
            if step == 0 && entry <= 1 {
                bits.exp_golomb(
                    std::iter::from_fn(|| entries.next_if_eq(&entry)).count() as u64,
                    0,
                );
            }
        }
    }
    bits.bytes()
}
