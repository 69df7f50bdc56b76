//! The walk from the root of the tree to a byte, with the parts of `ac_models::mix` put together.

use ac_core::Error;
use ac_models::mix::{AdaptiveMap, Counter, HashedContexts, Mixer, squash, stretch};

use crate::mix::tree::{LEAF, Tree};

/// Longer matches count as this long.
const MAX_LENGTH: usize = 31;
/// The APM sees so many of the last byte's top bits.
const APM_BITS: u32 = 3;

/// What is known before a byte.
pub(super) struct Clues<const N: usize> {
    pub(super) contexts: [u32; N],
    pub(super) last_byte: u8,
    /// What the match model expects, and the length of its match.
    pub(super) expected: Option<u8>,
    pub(super) length: usize,
}

/// Predicts from `N` contexts and a match.
pub(super) struct Walk<const N: usize, const INPUTS: usize> {
    tree: Tree,
    hashed: HashedContexts<N>,
    /// By the match's length, and its verdict on the bit: none, 0 or 1.
    matched: [[Counter; 3]; MAX_LENGTH + 1],
    mixer: Mixer<INPUTS, 2>,
    apm: AdaptiveMap,
}

impl<const N: usize, const INPUTS: usize> Walk<N, INPUTS> {
    /// The fastest level does without the APM.
    const REFINES: bool = N > 3;

    /// The contexts get a `table` of so many bytes.
    pub(super) fn new(tree: Tree, table: usize) -> Self {
        const { assert!(INPUTS == N + 1 && N < 8) };
        Self {
            tree,
            hashed: HashedContexts::new(table),
            matched: [[Counter::new(); 3]; MAX_LENGTH + 1],
            mixer: Mixer::default(),
            apm: AdaptiveMap::new(if Self::REFINES { 256 << APM_BITS } else { 0 }),
        }
    }

    /// `code` gets each key and the probability that the byte is below it.
    #[inline(always)]
    pub(super) fn code_byte(
        &mut self,
        clues: Clues<N>,
        mut code: impl FnMut(u8, u16) -> Result<bool, Error>,
    ) -> Result<u8, Error> {
        self.hashed.select(clues.contexts);
        let (mut is_matching, expected) = (clues.expected.is_some(), clues.expected.unwrap_or(0));
        let length = clues.length.min(MAX_LENGTH);
        let class = (usize::from(clues.last_byte) >> (8 - APM_BITS)) * 256;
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

            let bit = code(key, squash(logit).midpoint(refined))?;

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
