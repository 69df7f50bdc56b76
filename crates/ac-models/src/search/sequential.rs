use super::Strategy;

/// Tries the symbols from the last down (the paper's Algorithm 7). It keeps nothing.
///
/// It suits a skewed source whose symbols are sorted by rising probability, as
/// [`Alphabet::by_frequency`](crate::Alphabet::by_frequency) sorts them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sequential;

impl Strategy for Sequential {
    fn prepare(&mut self, _cumulative: &[u32]) {}

    #[inline]
    fn find(&self, symbols: usize, _target: u32, mut is_below: impl FnMut(usize) -> bool) -> usize {
        (1..symbols).rev().find(|&key| !is_below(key)).unwrap_or(0)
    }
}
