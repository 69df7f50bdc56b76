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
    short: Table,
    long: Table,
}

struct Table {
    key: usize,
    slots: Slots,
    rows: Vec<[u32; WAYS]>,
}

impl Table {
    fn new(data: &[u8], key: usize, entries: usize) -> Self {
        let slots = Slots::new(data, entries.min(data.len()) / WAYS);
        Self { key, slots, rows: vec![[0; WAYS]; slots.count()] }
    }

    #[inline(always)]
    fn prefetch(&self, word: u64) {
        prefetch_at(&self.rows, self.slots.locate(hash(word, self.key)).0);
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
    pub(super) fn new(data: &'a [u8]) -> Self {
        let key = (Worth::of(data, 0..data.len()).key() - 1).clamp(4, 6);
        Self { data, short: Table::new(data, key, 1 << 16), long: Table::new(data, WORD, 1 << 19) }
    }
}

impl Rows<'_> {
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
        let is_earlier = |way: usize| u32::from(sources[way] < position as u32) << way;
        let mut ways = (0..2 * WAYS).fold(0, |ways, way| ways | is_earlier(way));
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
