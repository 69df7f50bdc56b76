use alloc::boxed::Box;

use super::logistic::{MAX_LOGIT, squash};

/// A weight of one.
const ONE: i32 = 1 << 20;
/// The part of the learning rate that does not decay.
const LEARNING_RATE: i32 = 14;

#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
struct Weights<const N: usize>([i32; N]);

/// Logistic mixing (Mahoney): a weighted sum of `N` logits, learned by gradient descent.
///
/// `S` selectors each choose a set of weights, and the sets are added. So the mixer can trust an
/// input in one situation and not in another. It is fastest if `N` is a multiple of 8.
///
/// ```
/// let mut mixer = ac_models::mix::Mixer::<2>::new();
/// assert_eq!(mixer.mix([500, -500], [0]), 0);
/// mixer.update(false); // The first input was right.
/// assert!(mixer.mix([500, -500], [0]) > 0);
/// ```
#[derive(Clone, Debug)]
pub struct Mixer<const N: usize, const S: usize = 1> {
    sets: Box<[[Weights<N>; 256]; S]>,
    chosen: [u8; S],
    inputs: Weights<N>,
    probability: u16,
    /// What is left of the extra learning rate that it starts with, in 65,536ths.
    extra_learning_rate: i32,
}

impl<const N: usize, const S: usize> Mixer<N, S> {
    /// A mixer that trusts all inputs alike.
    pub fn new() -> Self {
        const { assert!(N > 0 && S > 0, "a Mixer needs an input and a selector") };
        let first = Weights([3 * ONE / 2 / (N * S) as i32; N]);
        let sets = Box::new([[first; 256]; S]);
        Self {
            sets,
            chosen: [0; S],
            inputs: Weights([0; N]),
            probability: 1 << 15,
            extra_learning_rate: 60 << 16,
        }
    }

    /// The logit that `inputs` add up to.
    ///
    /// They must be logits such as [`stretch`](super::stretch) gives. Far larger ones wrap around,
    /// which costs size but is the same on both sides.
    #[inline(always)]
    pub fn mix(&mut self, inputs: [i32; N], selectors: [u8; S]) -> i32 {
        let mut weights = [0_i32; N];
        for (sets, selector) in self.sets.iter().zip(selectors) {
            for (sum, weight) in weights.iter_mut().zip(&sets[usize::from(selector)].0) {
                *sum = sum.wrapping_add(*weight);
            }
        }
        let mut sum = 0_i32;
        for (weight, input) in weights.iter().zip(&inputs) {
            sum = sum.wrapping_add((weight >> 8).wrapping_mul(*input));
        }
        let logit = (sum >> 12).clamp(-MAX_LOGIT, MAX_LOGIT);
        (self.inputs.0, self.chosen, self.probability) = (inputs, selectors, squash(logit));
        logit
    }

    /// Learns from the bit that followed [`mix`](Self::mix).
    #[inline(always)]
    pub fn update(&mut self, bit: bool) {
        let error = (i32::from(!bit) << 16) - i32::from(self.probability);
        let error = (error * (LEARNING_RATE + (self.extra_learning_rate >> 16))) >> 8;
        self.extra_learning_rate -= self.extra_learning_rate >> 18;
        let mut steps = self.inputs.0;
        for step in &mut steps {
            *step = step.wrapping_mul(error).wrapping_add(1 << 9) >> 10;
        }
        for (sets, &chosen) in self.sets.iter_mut().zip(&self.chosen) {
            for (weight, step) in sets[usize::from(chosen)].0.iter_mut().zip(&steps) {
                *weight = weight.wrapping_add(*step);
            }
        }
    }
}

impl<const N: usize, const S: usize> Default for Mixer<N, S> {
    fn default() -> Self {
        Self::new()
    }
}
