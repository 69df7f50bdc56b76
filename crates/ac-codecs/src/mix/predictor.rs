//! The parts of `ac_models::mix`, put together.

use ac_core::Error;
use ac_models::mix::{AdaptiveMap, Counter, HashedContexts, MatchModel, Mixer, squash, stretch};

use super::contexts::Contexts;
use super::tree::{LEAF, Tree};

/// Longer matches count as this long.
const MAX_LENGTH: usize = 31;

/// Predicts from `N` contexts and a match. Stable Rust cannot spell `N + 1`, hence `INPUTS`.
pub(super) struct Predictor<const N: usize, const INPUTS: usize> {
    tree: Tree,
    contexts: Contexts<N>,
    hashed: HashedContexts<N>,
    matches: MatchModel,
    /// By the match's length, and its verdict on the bit: none, 0 or 1.
    matched: [[Counter; 3]; MAX_LENGTH + 1],
    mixer: Mixer<INPUTS, 2>,
    apm: AdaptiveMap,
}

impl<const N: usize, const INPUTS: usize> Predictor<N, INPUTS> {
    /// The fastest level does without the APM.
    const REFINES: bool = N > 3;

    pub(super) fn new(tree: Tree, contexts: Contexts<N>, table: usize, window: usize) -> Self {
        const { assert!(INPUTS == N + 1 && N < 8) };
        Self {
            tree,
            contexts,
            hashed: HashedContexts::new(table),
            matches: MatchModel::new(window),
            matched: [[Counter::new(); 3]; MAX_LENGTH + 1],
            mixer: Mixer::new(),
            apm: AdaptiveMap::new(8 * 256),
        }
    }

    /// Walks to the byte that follows `data`. `code` gets each key, and the probability of a byte
    /// below it.
    #[inline(always)]
    pub(super) fn code_byte(
        &mut self,
        data: &[u8],
        mut code: impl FnMut(u8, u16) -> Result<bool, Error>,
    ) -> Result<u8, Error> {
        self.hashed.select(self.contexts.after(data));
        let (expected, length) =
            (self.matches.expected(), (self.matches.length() as usize).min(MAX_LENGTH));
        let (mut is_matching, expected) = (expected.is_some(), expected.unwrap_or(0));
        let class = usize::from(data.last().unwrap_or(&0) >> 5) * 256;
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
        self.contexts.update(branch as u8);
        self.matches.update(branch as u8);
        Ok(branch as u8)
    }
}
