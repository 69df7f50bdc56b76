use alloc::vec::Vec;

use super::{Strategy, bisect};

const MAX_BITS: u32 = 20;

/// Tries the symbol at which the target's top bits start, and else bisects up to the next such.
///
/// This is Chen and Asau's guide table. It makes one test more than a [`Lookup`](super::Lookup), in
/// a quarter of the memory, and so is faster when many tables take turns.
#[derive(Clone, Debug)]
pub struct Guide {
    bits: u32,
    /// The low bits that a target loses, and those that a symbol loses to fit an entry.
    shifts: [u32; 2],
    entries: Vec<u16>,
}

impl Guide {
    /// A table of about `2^bits` entries. More than 20 bits count as 20.
    pub fn with_bits(bits: u32) -> Self {
        Self { bits: bits.min(MAX_BITS), shifts: [0; 2], entries: Vec::new() }
    }
}

/// A table of 4,096 entries.
impl Default for Guide {
    fn default() -> Self {
        Self::with_bits(12)
    }
}

impl Strategy for Guide {
    fn prepare(&mut self, cumulative: &[u32]) {
        let last_symbol = cumulative.len() - 2;
        let last_target = cumulative[last_symbol + 1] - 1;
        let excess = |last: u32, bits: u32| (u32::BITS - last.leading_zeros()).saturating_sub(bits);
        let [shift, coarse] =
            [excess(last_target, self.bits).min(31), excess(last_symbol as u32, u16::BITS)];
        self.shifts = [shift, coarse];
        // Each entry has the last symbol that starts at or before it. One more entry ends the last.
        self.entries = alloc::vec![0; (last_target >> shift) as usize + 2];
        for (symbol, &start) in cumulative[..=last_symbol].iter().enumerate() {
            let entry = (u64::from(start) + (1 << shift) - 1) >> shift;
            self.entries[entry as usize] = (symbol >> coarse) as u16;
        }
        self.entries.iter_mut().fold(0, |before, entry| {
            *entry = before.max(*entry);
            *entry
        });
    }

    #[inline]
    fn find(&self, symbols: usize, target: u32, mut is_below: impl FnMut(usize) -> bool) -> usize {
        let [shift, coarse] = self.shifts;
        let Some(&[first, next, ..]) = self.entries.get((target >> shift) as usize..) else {
            return symbols - 1;
        };
        let first = usize::from(first) << coarse;
        if is_below(first + 1) {
            return first;
        }
        let end = ((usize::from(next) + 1) << coarse).min(symbols);
        bisect((first + 1).min(end - 1), end, is_below)
    }
}
