//! The table of "Each stage", and its buckets.

use std::collections::BTreeMap;

use super::functions::{plus, scatter, slot, times};
use super::stages::Numbers;

const RATES: [i64; 16] = [201, 115, 81, 61, 49, 41, 35, 31, 27, 23, 21, 19, 17, 15, 13, 10];

#[derive(Clone, Copy, Default)]
pub struct Bucket {
    check: u8,
    pub history: usize,
    pub last_exit: usize,
    counters: Numbers,
}

impl Bucket {
    /// What the counter of this node gives the mixer.
    pub fn input(&self, node: usize) -> i64 {
        let counter = self.counters[node];
        let squared = |number: i64| times(number, number);
        let fourth = squared(squared(counter));
        let thirty_second = squared(squared(squared(fourth)));
        let linear = times(counter, 2048);
        plus(plus(linear, times(linear, fourth)), times(linear, thirty_second))
    }

    pub fn learn(&mut self, node: usize, bit: bool) {
        let counter = &mut self.counters[node];
        let (sign, seen) = (1 - 2 * i64::from(bit), counter.rem_euclid(16));
        let rate = 128 * RATES[seen as usize];
        *counter += 16 * ((sign * rate - times(*counter, rate) + 8) >> 4) + i64::from(seen < 15);
    }

    fn next_history(&self, exit: usize) -> usize {
        match (self.history, exit == self.last_exit) {
            (0, _) => 1,
            (1..=7, true) => (self.history + 1).min(7),
            (1, false) => 8,
            (2, false) => 10,
            (3..=7, false) => 14,
            (_, is_same) => 8 + (2 * self.history + usize::from(is_same)) % 8,
        }
    }
}

/// A line, and one of its pair.
type Place = (usize, usize);

pub struct Table {
    lines: usize,
    /// Those that are missing are all 0.
    buckets: BTreeMap<Place, Box<Bucket>>,
}

impl Table {
    pub fn new(lines: usize) -> Self {
        Self { lines, buckets: BTreeMap::new() }
    }

    /// Moves each hash on to this stage, and gives its place and a copy of its bucket.
    pub fn fetch(&self, hashes: &mut [u64], stage: usize) -> (Vec<Place>, Vec<Bucket>) {
        let fetch_one = |hash: &mut u64| {
            *hash = scatter(hash.wrapping_add(stage as u64));
            let (line, check) = (slot(*hash, self.lines), (*hash >> 24) as u8);
            let pair = [0, 1].map(|side| self.at((line, side)));
            if let Some(side) = pair.iter().position(|bucket| bucket.check == check) {
                return ((line, side), pair[side]);
            }
            let [first, second] = pair.map(|bucket| bucket.counters[0].rem_euclid(16));
            ((line, usize::from(second < first)), Bucket { check, ..Bucket::default() })
        };
        hashes.iter_mut().map(fetch_one).unzip()
    }

    pub fn store(&mut self, places: &[Place], buckets: &[Bucket], exit: usize) {
        for (&place, bucket) in places.iter().zip(buckets) {
            let history = bucket.next_history(exit);
            **self.buckets.entry(place).or_default() =
                Bucket { history, last_exit: exit, ..*bucket };
        }
    }

    fn at(&self, place: Place) -> Bucket {
        self.buckets.get(&place).map(|bucket| **bucket).unwrap_or_default()
    }
}
