//! The walk from the root of the tree to a byte, with the parts of `ac_models::mix` put together.

use ac_core::Error;
use ac_models::mix::{AdaptiveMap, Counter, HashedContexts, squash, stretch};

use super::Question;
use super::tree::{LEAF, Tree};

/// Longer matches count as this long.
const MAX_LENGTH: usize = 31;

/// A mixer with two selectors.
pub(super) trait Mixer<const INPUTS: usize>: Default {
    fn mix(&mut self, inputs: [i32; INPUTS], selectors: [u8; 2]) -> i32;

    fn update(&mut self, bit: bool);
}

macro_rules! implement_mixer {
    ($($mixer:ident),*) => {$(
        impl<const INPUTS: usize> Mixer<INPUTS> for ac_models::mix::$mixer<INPUTS, 2> {
            #[inline(always)]
            fn mix(&mut self, inputs: [i32; INPUTS], selectors: [u8; 2]) -> i32 {
                self.mix(inputs, selectors)
            }

            #[inline(always)]
            fn update(&mut self, bit: bool) {
                self.update(bit);
            }
        }
    )*};
}

implement_mixer!(Mixer, BoundedMixer);

/// What is known before a byte.
pub(super) struct Clues<const N: usize> {
    pub(super) contexts: [u32; N],
    pub(super) last_byte: u8,
    /// What the match model expects, and the length of its match.
    pub(super) expected: Option<u8>,
    pub(super) length: usize,
}

/// Predicts from `N` contexts and a match. Stable Rust cannot spell `N + 1`, hence `INPUTS`.
pub(super) struct Walk<M, const N: usize, const INPUTS: usize> {
    tree: Tree,
    hashed: HashedContexts<N>,
    /// By the match's length, and its verdict on the bit: none, 0 or 1.
    matched: [[Counter; 3]; MAX_LENGTH + 1],
    mixer: M,
    apm: AdaptiveMap,
    apm_bits: u32,
}

impl<M: Mixer<INPUTS>, const N: usize, const INPUTS: usize> Walk<M, N, INPUTS> {
    /// The fastest level does without the APM.
    const REFINES: bool = N > 3;

    /// The contexts get a `table` of so many bytes. The APM sees the last byte's top `apm_bits`.
    pub(super) fn new(tree: Tree, table: usize, apm_bits: u32) -> Self {
        const { assert!(INPUTS == N + 1 && N < 8) };
        Self {
            tree,
            hashed: HashedContexts::new(table),
            matched: [[Counter::new(); 3]; MAX_LENGTH + 1],
            mixer: M::default(),
            apm: AdaptiveMap::new(if Self::REFINES { 256 << apm_bits } else { 0 }),
            apm_bits,
        }
    }

    /// `code` gets each question and the probability of a no.
    #[inline(always)]
    pub(super) fn code_byte(
        &mut self,
        clues: Clues<N>,
        mut code: impl FnMut(Question, u16) -> Result<bool, Error>,
    ) -> Result<u8, Error> {
        self.hashed.select(clues.contexts);
        let (mut is_matching, expected) = (clues.expected.is_some(), clues.expected.unwrap_or(0));
        let length = clues.length.min(MAX_LENGTH);
        let class = (usize::from(clues.last_byte) >> (8 - self.apm_bits)) * 256;
        let mut branch = self.tree.root;
        while branch & LEAF == 0 {
            let key = branch as u8;
            let (node, expects) = (usize::from(key), expected >= key);
            let verdict = usize::from(is_matching) << usize::from(expects);
            let matched = &mut self.matched[length][verdict];
            let mut inputs = [0; INPUTS];
            inputs[..N].copy_from_slice(&self.hashed.predict());
            inputs[N] = stretch(matched.chance());
            let confidence = self.hashed.known() as u8 * 32 + u8::from(is_matching) * length as u8;
            let logit = self.mixer.mix(inputs, [confidence, key]);
            let refined =
                if Self::REFINES { self.apm.refine(logit, class + node) } else { squash(logit) };

            let bit = code(Question::IsAtLeast(key), squash(logit).midpoint(refined))?;

            self.hashed.update(bit);
            matched.update(bit);
            self.mixer.update(bit);
            if Self::REFINES {
                self.apm.update(bit);
            }
            is_matching &= bit == expects;
            branch = self.tree.branches[node][usize::from(bit)];
        }
        Ok(branch as u8)
    }
}
