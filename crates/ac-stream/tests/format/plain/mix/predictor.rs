//! "For each key from the root to a leaf": predict a bit, decode it, and learn from it.

use super::buckets::Buckets;
use super::code::Code;
use super::counter::Counter;
use super::functions::{clamp, squash, stretch};
use super::history::StateMap;
use crate::plain::input::Result;

pub struct Predictor {
    buckets: Buckets,
    state_maps: Vec<StateMap>,
    counters: [[Counter; 3]; 32],
    first: Vec<Vec<i32>>,
    second: Vec<Vec<i32>>,
    extra_rate: i64,
    apm: Option<Vec<[i64; 25]>>,
    last_byte: u8,
    /// `None` when not `matching`.
    expected: Option<u8>,
    reach: usize,
}

impl Predictor {
    pub fn new(contexts: usize, table_bytes: usize, has_apm: bool) -> Self {
        let weights = vec![vec![1_572_864 / (2 * (contexts as i32 + 1)); contexts + 1]; 256];
        let curve = std::array::from_fn(|point| squash(clamp(256 * point as i64 - 3072)));
        Self {
            buckets: Buckets::new(contexts, table_bytes),
            state_maps: vec![StateMap::new(); contexts],
            counters: [[Counter::default(); 3]; 32],
            first: weights.clone(),
            second: weights,
            extra_rate: 60 * 65_536,
            apm: has_apm.then(|| vec![curve; 2048]),
            last_byte: 0,
            expected: None,
            reach: 0,
        }
    }

    pub fn start_byte(&mut self, contexts: &[u32], last: u8, expected: Option<u8>, matched: usize) {
        self.buckets.start_byte(contexts);
        (self.last_byte, self.expected, self.reach) = (last, expected, matched.min(31));
    }

    pub fn decode_bit(&mut self, key: u8, code: &mut Code) -> Result<bool> {
        let histories = self.buckets.histories();
        let known = histories.iter().filter(|history| !history.is_empty()).count();
        let (verdict, set) = match self.expected {
            None => (0, 32 * known),
            Some(expected) => (if expected < key { 1 } else { 2 }, 32 * known + self.reach),
        };
        let learnt = self.state_maps.iter_mut().zip(histories);
        let learnt: Vec<&mut i64> = learnt.map(|(map, history)| map.of(history)).collect();
        let counter = &mut self.counters[self.reach][verdict];
        let (first, second) = (&mut self.first[set], &mut self.second[usize::from(key)]);
        let row = usize::from(self.last_byte) / 32 * 256 + usize::from(key);
        let curve = self.apm.as_mut().map(|apm| &mut apm[row]);

        let probabilities = learnt.iter().map(|entry| **entry >> 8).chain([counter.probability()]);
        let inputs: Vec<i64> = probabilities.map(stretch).collect();
        let logit = weigh(&inputs, first, second);
        let bit = code.bit(match &curve {
            Some(curve) => (squash(logit) + interpolate(curve, logit)) / 2,
            None => squash(logit),
        })?;

        let zero = i64::from(!bit);
        for entry in learnt {
            *entry += (zero * ((1 << 24) - 1) - *entry) >> 8;
        }
        self.buckets.learn(bit);
        counter.learn(bit);
        let error = (zero * 65_536 - squash(logit)) * (14 + (self.extra_rate >> 16));
        self.extra_rate -= self.extra_rate >> 18;
        for weights in [first, second] {
            for (weight, input) in weights.iter_mut().zip(&inputs) {
                *weight = weight.wrapping_add(((input * (error >> 8) + 512) >> 10) as i32);
            }
        }
        if let Some(curve) = curve {
            let nearest = &mut curve[(logit + 3072 + 128) as usize / 256];
            *nearest += (zero * 65_598 - *nearest) >> 6;
        }
        self.expected = self.expected.filter(|&expected| bit == (expected >= key));
        Ok(bit)
    }
}

fn weigh(inputs: &[i64], first: &[i32], second: &[i32]) -> i64 {
    let weights = first.iter().zip(second).map(|(first, second)| first.wrapping_add(*second) >> 8);
    let products = weights.zip(inputs).map(|(weight, &input)| weight.wrapping_mul(input as i32));
    clamp((products.fold(0, i32::wrapping_add) >> 12).into())
}

fn interpolate(curve: &[i64; 25], logit: i64) -> i64 {
    let (point, beyond) = ((logit + 3072) as usize / 256, (logit + 3072) % 256);
    (curve[point] * (256 - beyond) + curve[point + 1] * beyond) / 256
}
