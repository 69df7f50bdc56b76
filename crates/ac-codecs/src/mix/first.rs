//! Types 7 to 9, which are frozen. Their mixer overflows on repetitive data, so they are only read.

use ac_core::Error;
use ac_models::mix::{MatchModel, Mixer};

use super::contexts::Contexts;
use super::tree::Tree;
use super::walk::{Clues, Walk};
use super::{MAX_WINDOW, Mix, Predictor, Question};

pub(crate) const LOW: Mix<First<2, 3>, 2> = Mix::new(32, 4 << 20, 4 << 20);
pub(crate) const MEDIUM: Mix<First<4, 5>, 4> = Mix::new(128, 32 << 20, 8 << 20);
pub(crate) const HIGH: Mix<First<7, 8>, 7> = Mix::new(256, 64 << 20, 16 << 20);

pub(crate) struct First<const N: usize, const INPUTS: usize> {
    contexts: Contexts<N>,
    matches: MatchModel,
    walk: Walk<Mixer<INPUTS, 2>, N, INPUTS>,
}

impl<const N: usize, const INPUTS: usize> Predictor<N> for First<N, INPUTS> {
    /// The checks of the decoders need payloads to damage.
    const IS_WRITTEN: bool = cfg!(test);

    fn new(tree: Tree, contexts: Contexts<N>, table: usize, size: usize) -> Self {
        let matches = MatchModel::new(size.min(MAX_WINDOW));
        Self { contexts, matches, walk: Walk::new(tree, table, 3) }
    }

    #[inline(always)]
    fn code_byte(
        &mut self,
        data: &[u8],
        code: impl FnMut(Question, u16) -> Result<bool, Error>,
    ) -> Result<u8, Error> {
        let clues = Clues {
            contexts: self.contexts.after(data),
            last_byte: *data.last().unwrap_or(&0),
            expected: self.matches.expected(),
            length: self.matches.length() as usize,
        };
        self.walk.code_byte(clues, code)
    }

    #[inline(always)]
    fn update(&mut self, byte: u8, _: &[u8]) {
        self.contexts.update(byte);
        self.matches.update(byte);
    }
}
