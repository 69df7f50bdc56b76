//! What both mixers keep. Each brings its own arithmetic.

use alloc::boxed::Box;

use super::logistic::squash;

/// A weight of one.
pub(super) const ONE: i32 = 1 << 20;
/// The part of the learning rate that does not decay.
const LEARNING_RATE: i32 = 14;
/// The part that does.
const EXTRA_LEARNING_RATE: i32 = 60;
/// No result of [`Weights::scaled_error`] is further from 0.
pub(super) const MAX_SCALED_ERROR: i32 = (LEARNING_RATE + EXTRA_LEARNING_RATE) << 16;

#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
struct Aligned<const N: usize>([i32; N]);

/// For each of `S` selectors, 256 sets of `N` weights.
#[derive(Clone, Debug)]
pub(super) struct Weights<const N: usize, const S: usize> {
    sets: Box<[[Aligned<N>; 256]; S]>,
    chosen: [u8; S],
    inputs: Aligned<N>,
    probability: u16,
    /// What is left of the extra learning rate, in 65,536ths.
    extra_learning_rate: i32,
}

impl<const N: usize, const S: usize> Weights<N, S> {
    pub(super) fn new() -> Self {
        const { assert!(N > 0 && S > 0, "a Mixer needs an input and a selector") };
        let first = Aligned([3 * ONE / 2 / (N * S) as i32; N]);
        Self {
            sets: Box::new([[first; 256]; S]),
            chosen: [0; S],
            inputs: Aligned([0; N]),
            probability: 1 << 15,
            extra_learning_rate: EXTRA_LEARNING_RATE << 16,
        }
    }

    /// Starts a bit, and returns the sum of the selected sets.
    #[inline(always)]
    pub(super) fn select(
        &mut self,
        inputs: [i32; N],
        selectors: [u8; S],
        add: impl Fn(i32, i32) -> i32,
    ) -> [i32; N] {
        let mut sums = [0; N];
        for (sets, selector) in self.sets.iter().zip(selectors) {
            for (sum, &weight) in sums.iter_mut().zip(&sets[usize::from(selector)].0) {
                *sum = add(*sum, weight);
            }
        }
        (self.inputs.0, self.chosen) = (inputs, selectors);
        sums
    }

    /// Notes the mixer's result, and returns it.
    #[inline(always)]
    pub(super) fn predict(&mut self, logit: i32) -> i32 {
        self.probability = squash(logit);
        logit
    }

    /// The error of the prediction, out of 65,536, times the learning rate, which then decays.
    #[inline(always)]
    pub(super) fn scaled_error(&mut self, bit: bool) -> i32 {
        let learning_rate = LEARNING_RATE + (self.extra_learning_rate >> 16);
        self.extra_learning_rate -= self.extra_learning_rate >> 18;
        ((i32::from(!bit) << 16) - i32::from(self.probability)) * learning_rate
    }

    /// Adds the `step` of each input to its weight in each selected set.
    #[inline(always)]
    pub(super) fn train(&mut self, step: impl Fn(i32) -> i32, add: impl Fn(i32, i32) -> i32) {
        let mut steps = self.inputs.0;
        for input in &mut steps {
            *input = step(*input);
        }
        for (sets, &chosen) in self.sets.iter_mut().zip(&self.chosen) {
            for (weight, &step) in sets[usize::from(chosen)].0.iter_mut().zip(&steps) {
                *weight = add(*weight, step);
            }
        }
    }
}
