use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hint::black_box;

use super::bit_history::{INITIAL_PROBABILITIES, NEXT};
use super::{hash, stretch};

const BUCKET: usize = 32;

/// A check byte, and the histories at the 31 nodes of a tree of five bits.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
struct Bucket([u8; BUCKET]);

/// Predicts the bits of a symbol from `N` contexts of any size, in a table of fixed size.
///
/// It is an indirect model, as in Mahoney's PAQ: each context keeps a bit history, and a state map
/// learns what each history foretells. A new context takes over the place of an old one.
///
/// ```
/// let mut contexts = ac_models::mix::HashedContexts::<2>::new(1 << 16);
/// contexts.select([7, 100]);
/// contexts.update(true);
/// contexts.select([7, 200]);
/// let [seen, new] = contexts.predict();
/// assert!(seen < -256 && new.abs() < 8);
/// ```
#[derive(Clone, Debug)]
#[doc(alias = "bit history", alias = "ContextMap")]
pub struct HashedContexts<const N: usize> {
    table: Vec<Bucket>,
    /// For each context and history, the probability of `false` out of 2²⁴.
    state_maps: Box<[[i32; 256]; N]>,
    hashes: [u32; N],
    /// Copies of the buckets in use.
    buckets: [Bucket; N],
    /// Where in the table they go back to.
    places: [u32; N],
    /// A one, and then the bits since the buckets were fetched. From 32 on, new ones are due.
    node: usize,
}

impl<const N: usize> HashedContexts<N> {
    /// A table of about `bytes` bytes, at most 256 MiB. A new context takes 32 for every five bits.
    pub fn new(bytes: usize) -> Self {
        Self {
            table: alloc::vec![Bucket::default(); (bytes / BUCKET).clamp(1, 1 << 23)],
            state_maps: Box::new([INITIAL_PROBABILITIES; N]),
            hashes: [0; N],
            buckets: [Bucket::default(); N],
            places: [0; N],
            node: 1,
        }
    }

    /// Starts a symbol. A context is any number; [`hash`] makes one from several.
    #[inline(always)]
    pub fn select(&mut self, contexts: [u32; N]) {
        for (index, context) in contexts.into_iter().enumerate() {
            self.hashes[index] = hash(context, (index as u32).wrapping_mul(0x3C6E_F372));
        }
        self.fetch();
    }

    /// Each context's prediction of the next bit, as a logit.
    #[inline(always)]
    pub fn predict(&mut self) -> [i32; N] {
        let (node, mut logits) = (self.node(), [0; N]);
        for (index, logit) in logits.iter_mut().enumerate() {
            *logit = stretch(
                (self.state_maps[index][usize::from(self.buckets[index].0[node])] >> 8) as u16,
            );
        }
        logits
    }

    /// How many of the contexts had been here before, as of [`predict`](Self::predict).
    #[inline(always)]
    pub fn known(&self) -> usize {
        self.buckets.iter().map(|bucket| usize::from(bucket.0[self.node % BUCKET] != 0)).sum()
    }

    /// Learns from a bit, and moves on to the next of the symbol.
    #[inline(always)]
    pub fn update(&mut self, bit: bool) {
        let (node, next, goal) =
            (self.node(), &NEXT[usize::from(bit)], i32::from(!bit) * 0xFF_FFFF);
        for (bucket, state_map) in self.buckets.iter_mut().zip(&mut *self.state_maps) {
            let history = usize::from(bucket.0[node]);
            // A step never passes the goal, so 24 bits hold the sum.
            state_map[history] += (goal - state_map[history]) >> 8;
            bucket.0[node] = next[history];
        }
        self.node = 2 * node + usize::from(bit);
    }

    /// The next bit's place in the buckets. New ones wait until here, since the symbol may have ended.
    #[inline(always)]
    fn node(&mut self) -> usize {
        if self.node >= BUCKET {
            for context in &mut self.hashes {
                *context = hash(*context, self.node as u32);
            }
            self.fetch();
        }
        self.node
    }

    #[inline(always)]
    fn fetch(&mut self) {
        let table = self.table.as_mut_slice();
        for (&place, bucket) in self.places.iter().zip(&self.buckets) {
            table[place as usize] = *bucket;
        }
        for (place, &hash) in self.places.iter_mut().zip(&self.hashes) {
            *place = ((u64::from(hash) * table.len() as u64) >> 32) as u32;
        }
        for (&place, bucket) in self.places.iter().zip(&mut self.buckets) {
            *bucket = table[place as usize];
        }
        // This keeps the loads together, and with no branch on them their cache misses overlap.
        black_box(&mut self.buckets);
        for (bucket, &hash) in self.buckets.iter_mut().zip(&self.hashes) {
            let kept = u8::from(bucket.0[0] == hash as u8).wrapping_neg();
            for history in &mut bucket.0 {
                *history &= kept;
            }
            bucket.0[0] = hash as u8;
        }
        self.node = 1;
    }
}
