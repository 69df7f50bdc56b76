use core::hint::select_unpredictable;

use super::Strategy;

/// Halves the range of symbols at each test. It keeps nothing.
///
/// Like every search here, it looks for a target that the decoder found by a division. For
/// bisection with none, see [`DivisionFree`](crate::DivisionFree).
#[derive(Clone, Copy, Debug, Default)]
pub struct Bisection;

impl Strategy for Bisection {
    fn prepare(&mut self, _cumulative: &[u32]) {}

    #[inline]
    fn find(&self, symbols: usize, _target: u32, is_below: impl FnMut(usize) -> bool) -> usize {
        bisect(0, symbols, is_below)
    }
}

/// Finds a symbol known to lie in `low..high`.
#[inline]
pub(crate) fn bisect(
    mut low: usize,
    mut high: usize,
    mut is_below: impl FnMut(usize) -> bool,
) -> usize {
    while high - low > 1 {
        let middle = low + (high - low) / 2;
        (low, high) = select_unpredictable(is_below(middle), (low, middle), (middle, high));
    }
    low
}
