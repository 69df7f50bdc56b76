use super::logistic::MAX_LOGIT;
use super::weights::Weights;

/// A mixer whose arithmetic wraps, for the codes that were made with it. For new ones, take
/// [`BoundedMixer`](super::BoundedMixer), which has the same methods.
///
/// Its weights keep growing while its inputs are right. After some millions of predictable bits
/// their products wrap around, and it is confidently wrong. The code still decodes, but can be a
/// thousand times too long.
///
/// ```
/// let mut mixer = ac_models::mix::Mixer::<2>::new();
/// assert_eq!(mixer.mix([500, -500], [0]), 0);
/// mixer.update(false); // The first input was right.
/// assert!(mixer.mix([500, -500], [0]) > 0);
/// ```
#[derive(Clone, Debug)]
pub struct Mixer<const N: usize, const S: usize = 1>(Weights<N, S>);

impl<const N: usize, const S: usize> Mixer<N, S> {
    /// A mixer that trusts all inputs alike.
    pub fn new() -> Self {
        Self(Weights::new())
    }

    /// The logit that `inputs` add up to.
    ///
    /// They must be logits such as [`stretch`](super::stretch) gives. Far larger ones wrap around,
    /// which costs size but is the same on both sides.
    #[inline(always)]
    pub fn mix(&mut self, inputs: [i32; N], selectors: [u8; S]) -> i32 {
        let weights = self.0.select(inputs, selectors, i32::wrapping_add);
        let mut sum = 0_i32;
        for (weight, input) in weights.iter().zip(&inputs) {
            sum = sum.wrapping_add((weight >> 8).wrapping_mul(*input));
        }
        self.0.predict((sum >> 12).clamp(-MAX_LOGIT, MAX_LOGIT))
    }

    /// Learns from the bit that followed [`mix`](Self::mix).
    #[inline(always)]
    pub fn update(&mut self, bit: bool) {
        // Rounding down keeps the error of a `true` from reaching 0, which is why weights grow.
        let error = self.0.scaled_error(bit) >> 8;
        self.0
            .train(|input| input.wrapping_mul(error).wrapping_add(1 << 9) >> 10, i32::wrapping_add);
    }
}

impl<const N: usize, const S: usize> Default for Mixer<N, S> {
    fn default() -> Self {
        Self::new()
    }
}
