//! Types 10 to 12, which levels 7 to 9 write.

mod matches;

use ac_core::Error;
use ac_models::mix::BoundedMixer;

use super::contexts::Contexts;
use super::tree::Tree;
use super::walk::{Clues, Walk};
use super::{MAX_WINDOW, Mix, Predictor, Question};
use matches::Matches;

pub(crate) const LOW: Mix<Second<2, 3>, 2> = Mix::new(32, 4 << 20, 4 << 20);
pub(crate) const MEDIUM: Mix<Second<4, 5>, 4> = Mix::new(128, 32 << 20, 8 << 20);
pub(crate) const HIGH: Mix<Second<7, 8>, 7> = Mix::new(256, 64 << 20, 16 << 20);

/// A shorter block could not train the larger APM, and would spend its time on setting it up.
const LARGE_APM_SIZE: usize = 4096;

pub(crate) struct Second<const N: usize, const INPUTS: usize> {
    contexts: Contexts<N>,
    matches: Matches,
    walk: Walk<BoundedMixer<INPUTS, 2>, N, INPUTS>,
}

impl<const N: usize, const INPUTS: usize> Predictor<N> for Second<N, INPUTS> {
    const IS_WRITTEN: bool = true;

    fn new(tree: Tree, contexts: Contexts<N>, table: usize, size: usize) -> Self {
        let walk = Walk::new(tree, table, if size < LARGE_APM_SIZE { 0 } else { 3 });
        Self { contexts, matches: Matches::new(size.min(MAX_WINDOW)), walk }
    }

    #[inline(always)]
    fn code_byte(
        &mut self,
        data: &[u8],
        mut code: impl FnMut(Question, u16) -> Result<bool, Error>,
    ) -> Result<u8, Error> {
        let mut expected = self.matches.expected(data);
        if let (Some(byte), Some(ending)) = (expected, self.matches.long_match()) {
            let goes_on = code(Question::Is(byte), ending.chance())?;
            ending.update(goes_on);
            if goes_on {
                return Ok(byte);
            }
            expected = None;
        }

        let mut contexts = self.contexts.after(data);
        // Records have contexts of their own for what lies above.
        if !self.contexts.has_records()
            && let Some(context) = self.matches.context(data)
        {
            contexts[N - 1] = context;
        }
        let (last_byte, length) = (*data.last().unwrap_or(&0), self.matches.length());
        self.walk.code_byte(Clues { contexts, last_byte, expected, length }, code)
    }

    #[inline(always)]
    fn update(&mut self, byte: u8, data: &[u8]) {
        self.contexts.update(byte);
        self.matches.update(byte, data);
    }
}
