use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::{Strategy, bisect};

const MAX_BITS: u32 = 20;

/// Looks the target's top bits up in a table, and bisects the few symbols that share them.
///
/// The fastest search, and the default. Unless told otherwise it has about 16 entries per symbol,
/// and at most 65,536.
#[derive(Clone, Debug, Default)]
pub struct Lookup {
    bits: Option<u32>,
    shift: u32,
    /// The first and last symbol that a target of each entry can mean.
    entries: Vec<[u32; 2]>,
}

impl Lookup {
    /// A table of at most `2^bits` entries. More than 20 bits count as 20.
    pub fn with_bits(bits: u32) -> Self {
        Self { bits: Some(bits.min(MAX_BITS)), ..Self::default() }
    }

    /// The symbols that each entry leaves to choose from.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = RangeInclusive<usize>> {
        self.entries.iter().map(|&[first, last]| first as usize..=last as usize)
    }
}

impl Strategy for Lookup {
    fn prepare(&mut self, cumulative: &[u32]) {
        let symbols = cumulative.len() - 1;
        let last_target = cumulative[symbols] - 1;
        let bits = self.bits.unwrap_or((symbols.ilog2() + 4).min(16));
        self.shift = (u32::BITS - last_target.leading_zeros()).saturating_sub(bits).min(31);
        self.entries.clear();
        self.entries.reserve((last_target >> self.shift) as usize + 1);
        for (symbol, edges) in (0..).zip(cumulative.windows(2)).filter(|(_, e)| e[0] < e[1]) {
            if let Some([_, last]) = self.entries.get_mut((edges[0] >> self.shift) as usize) {
                *last = symbol;
            }
            self.entries.resize(((edges[1] - 1) >> self.shift) as usize + 1, [symbol; 2]);
        }
    }

    #[inline]
    fn find(&self, symbols: usize, target: u32, is_below: impl FnMut(usize) -> bool) -> usize {
        match self.entries.get((target >> self.shift) as usize) {
            Some(&[first, last]) => bisect(first as usize, last as usize + 1, is_below),
            None => symbols - 1,
        }
    }
}
