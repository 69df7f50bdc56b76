//! Hash tables whose slots are rows of the last few positions, so that a search reads one line of
//! the cache where a hash chain would read many.

use ac_lanes::internal::prefetch_at;

use super::Finder;
use super::worth::Worth;
use crate::lz::hashing::{Slots, WORD, common_length, hash, word_at};

const WAYS: usize = 8;

/// One table for short matches, and one for long ones, which the short would soon push out.
pub(super) struct Rows<'a> {
    data: &'a [u8],
    short: Table<'a>,
    long: Table<'a>,
}

struct Table<'a> {
    key: usize,
    slots: Slots,
    rows: &'a mut [[u32; WAYS]],
}

impl Table<'_> {
    #[inline(always)]
    fn prefetch(&self, word: u64) {
        prefetch_at(self.rows, self.slots.locate(hash(word, self.key)).0);
    }

    /// Inserts `position`, and returns the row as it was, the latest first. An entry with another
    /// hash reads as past all data.
    #[inline(always)]
    fn push(&mut self, word: u64, position: usize) -> [u32; WAYS] {
        let (slot, tag) = self.slots.locate(hash(word, self.key));
        let row = &mut self.rows[slot];
        let old = *row;
        row[1..].copy_from_slice(&old[..WAYS - 1]);
        row[0] = tag | position as u32;
        old.map(|entry| entry ^ tag)
    }
}

impl<'a> Rows<'a> {
    pub(super) fn new(data: &'a [u8], memory: &'a mut Vec<u32>) -> Self {
        let key = (Worth::of(data, 0..data.len()).key() - 1).clamp(4, 6);
        // Positions inside matches add little, and fresh pages take time.
        let wanted = data.len().min(data.len() / 4 + (1 << 15));
        let slots = [1 << 16, 1 << 19].map(|most| Slots::new(data, wanted.min(most) / WAYS));
        memory.clear();
        memory.resize((slots[0].count() + slots[1].count() + 1) * WAYS, 0);
        // No row lies across two lines of the cache.
        let start = memory.as_ptr().addr().wrapping_neg() / size_of::<u32>() % WAYS;
        let (short, long) = memory[start..].as_chunks_mut().0.split_at_mut(slots[0].count());
        Self {
            data,
            short: Table { key, slots: slots[0], rows: short },
            long: Table { key: WORD, slots: slots[1], rows: long },
        }
    }

    #[inline(always)]
    fn push(&mut self, position: usize) -> [[u32; WAYS]; 2] {
        let ahead = word_at(self.data, (position + 8).min(self.data.len() - WORD));
        self.short.prefetch(ahead);
        self.long.prefetch(ahead);
        let word = word_at(self.data, position);
        [self.short.push(word, position), self.long.push(word, position)]
    }
}

impl Finder for Rows<'_> {
    const GOOD_ENOUGH: usize = 64;

    #[inline(always)]
    fn find(&mut self, position: usize, mut report: impl FnMut(usize, usize)) {
        let (data, rows, mut longest) = (self.data, self.push(position), 2);
        let sources = rows.as_flattened();
        let mut ways = 0_u32;
        for (way, &source) in sources.iter().enumerate() {
            ways |= u32::from(source < position as u32) << way;
        }
        while ways != 0 && longest < Self::GOOD_ENOUGH {
            let source = sources[ways.trailing_zeros() as usize % (2 * WAYS)] as usize;
            ways &= ways - 1;
            // The last bytes that a longer match needs are the likeliest to differ.
            let end = (longest + 1).saturating_sub(WORD);
            if position + end + WORD > data.len() {
                break;
            }
            let difference = word_at(data, source + end) ^ word_at(data, position + end);
            if difference << (8 * (end + WORD - longest - 1)) == 0 {
                let length = common_length(data, source, position);
                if length > longest {
                    longest = length;
                    report(length, position - source);
                }
            }
        }
    }

    #[inline(always)]
    fn insert(&mut self, position: usize) {
        self.push(position);
    }
}
