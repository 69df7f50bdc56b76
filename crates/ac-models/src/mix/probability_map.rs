use alloc::vec::Vec;

use super::logistic::{MAX_LOGIT, squash};

/// One point for each whole logit from -12 to 12.
const POINTS: usize = 25;
/// The learning rate is two to the minus this.
const RATE_SHIFT: u32 = 6;

/// An adaptive probability map (Mahoney's APM, also called SSE): it learns, in each of a few
/// contexts, what probability a logit really stands for.
///
/// It comes last, to correct what a [mixer](super::BoundedMixer) gets wrong in the same way each
/// time.
///
/// ```
/// let mut map = ac_models::mix::AdaptiveMap::new(1);
/// for _ in 0..200 {
///     map.refine(0, 0); // Even odds, but the bit is always `false`.
///     map.update(false);
/// }
/// assert!(map.refine(0, 0) > 60_000);
/// ```
#[derive(Clone, Debug)]
#[doc(alias = "APM", alias = "SSE", alias = "adaptive probability map")]
pub struct AdaptiveMap {
    curves: Vec<[u16; POINTS]>,
    /// The curve and the point that were nearest.
    used: (usize, usize),
}

impl AdaptiveMap {
    /// A map with a curve of 50 bytes for each of so many contexts: 1 to 2²⁴.
    pub fn new(contexts: usize) -> Self {
        let curve = core::array::from_fn(|point| squash(256 * point as i32 - (MAX_LOGIT + 1)));
        Self { curves: alloc::vec![curve; contexts.clamp(1, 1 << 24)], used: (0, 0) }
    }

    /// The probability of `false`, out of 65,536. A context beyond the curves takes the last.
    #[inline(always)]
    pub fn refine(&mut self, logit: i32, context: usize) -> u16 {
        let place = (logit.clamp(-MAX_LOGIT, MAX_LOGIT) + MAX_LOGIT + 1) as usize;
        self.used = (context.min(self.curves.len() - 1), (place + 128) / 256);
        let (curve, point, part) = (&self.curves[self.used.0], place / 256, place % 256);
        ((usize::from(curve[point]) * (256 - part) + usize::from(curve[point + 1]) * part) / 256)
            as u16
    }

    /// Learns from the bit that followed [`refine`](Self::refine).
    #[inline(always)]
    pub fn update(&mut self, bit: bool) {
        let probability = &mut self.curves[self.used.0][self.used.1];
        // A step is 0 from 65,535 on, and never passes that or 0.
        let goal = if bit { 0 } else { 0xFFFF + (1 << RATE_SHIFT) - 1 };
        *probability =
            (i32::from(*probability) + ((goal - i32::from(*probability)) >> RATE_SHIFT)) as u16;
    }
}
