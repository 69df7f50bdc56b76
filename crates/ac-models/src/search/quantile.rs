use alloc::vec::Vec;

use super::{Strategy, bisect};

const MAX_LEVELS: u32 = 16;

/// Bisects at the median, then at the quartiles and so on, and by symbol number after that.
///
/// On sorted symbols it comes near [`Optimal`](super::Optimal), and is much cheaper to prepare.
#[derive(Clone, Debug)]
pub struct Quantile {
    levels: u32,
    /// The key of each test, laid out as a heap from index 1.
    keys: Vec<u32>,
}

impl Quantile {
    /// Follows the quantiles for so many tests, 4 by default. More than 16 count as 16.
    pub fn with_levels(levels: u32) -> Self {
        Self { levels: levels.min(MAX_LEVELS), keys: Vec::new() }
    }

    fn divide(&mut self, cumulative: &[u32], node: usize, low: usize, high: usize) {
        if node >= self.keys.len() || high - low < 2 {
            return;
        }
        let middle = cumulative[low].midpoint(cumulative[high]);
        let above = low + cumulative[low..high].partition_point(|&edge| edge < middle);
        let candidates = [above.saturating_sub(1), above].map(|key| key.clamp(low + 1, high - 1));
        let key = core::cmp::min_by_key(candidates[0], candidates[1], |&key| {
            cumulative[key].abs_diff(middle)
        });
        self.keys[node] = key as u32;
        self.divide(cumulative, 2 * node, low, key);
        self.divide(cumulative, 2 * node + 1, key, high);
    }
}

impl Default for Quantile {
    fn default() -> Self {
        Self::with_levels(4)
    }
}

impl Strategy for Quantile {
    fn prepare(&mut self, cumulative: &[u32]) {
        self.keys.resize(1 << self.levels, 0);
        self.divide(cumulative, 1, 0, cumulative.len() - 1);
    }

    #[inline]
    fn find(&self, symbols: usize, _target: u32, mut is_below: impl FnMut(usize) -> bool) -> usize {
        let (mut node, mut low, mut high) = (1, 0, symbols);
        while node < self.keys.len() && high - low > 1 {
            let key = self.keys[node] as usize;
            (node, low, high) =
                if is_below(key) { (2 * node, low, key) } else { (2 * node + 1, key, high) };
        }
        bisect(low, high, is_below)
    }
}
