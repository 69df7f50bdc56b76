use super::logistic::MAX_LOGIT;
use super::weights::{MAX_SCALED_ERROR, ONE, Weights};

const MAX_WEIGHT: i32 = 4 * ONE;
const MAX_INPUTS: usize = 256;
const MAX_SELECTORS: usize = 32;

// The largest sum in `mix` and the largest weight in `update`. Neither compiles if it overflows.
const _: i32 = (((MAX_SELECTORS as i32 * MAX_WEIGHT) >> 8) * MAX_LOGIT / 256) * MAX_INPUTS as i32;
const _: i32 = MAX_WEIGHT + step(MAX_LOGIT, MAX_SCALED_ERROR);

/// Logistic mixing (Mahoney): a weighted sum of `N` logits, learned by gradient descent.
///
/// `S` selectors each choose a set of weights, and the sets are added. So the mixer can trust an
/// input in one situation and not in another. It is fastest if `N` is a multiple of 8.
///
/// Nothing overflows, whatever the inputs and however many bits: a weight stays within ±4, `N` is
/// at most 256, and `S` at most 32. Weights stop growing once the error is a few 65,536ths, so a
/// long predictable stretch leaves little to unlearn.
///
/// ```
/// let mut mixer = ac_models::mix::BoundedMixer::<2>::new();
/// assert_eq!(mixer.mix([512, -512], [0]), 0);
/// mixer.update(false); // The first input was right.
/// assert!(mixer.mix([512, -512], [0]) > 0);
/// ```
#[derive(Clone, Debug)]
pub struct BoundedMixer<const N: usize, const S: usize = 1>(Weights<N, S>);

impl<const N: usize, const S: usize> BoundedMixer<N, S> {
    /// A mixer that trusts all inputs alike.
    pub fn new() -> Self {
        const { assert!(N <= MAX_INPUTS && S <= MAX_SELECTORS, "too many inputs or selectors") };
        Self(Weights::new())
    }

    /// The logit that `inputs` add up to. Logits are held within ±3,071, in and out.
    #[inline(always)]
    pub fn mix(&mut self, mut inputs: [i32; N], selectors: [u8; S]) -> i32 {
        for input in &mut inputs {
            *input = (*input).clamp(-MAX_LOGIT, MAX_LOGIT);
        }
        let weights = self.0.select(inputs, selectors, |sum, weight| sum + weight);
        let mut sum = 0;
        for (weight, input) in weights.iter().zip(&inputs) {
            sum += ((weight >> 8) * input) >> 8;
        }
        self.0.predict(((sum + 8) >> 4).clamp(-MAX_LOGIT, MAX_LOGIT))
    }

    /// Learns from the bit that followed [`mix`](Self::mix).
    #[inline(always)]
    pub fn update(&mut self, bit: bool) {
        let error = self.0.scaled_error(bit);
        self.0.train(
            |input| step(input, error),
            |weight, step| (weight + step).clamp(-MAX_WEIGHT, MAX_WEIGHT),
        );
    }
}

/// Rounds to the nearest, so that the least errors of either sign move no weight.
#[inline(always)]
const fn step(input: i32, scaled_error: i32) -> i32 {
    (input * (scaled_error >> 3) + (1 << 14)) >> 15
}

impl<const N: usize, const S: usize> Default for BoundedMixer<N, S> {
    fn default() -> Self {
        Self::new()
    }
}
