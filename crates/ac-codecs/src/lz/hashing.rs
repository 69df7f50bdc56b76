//! Hashing and comparing bytes, a word at a time.

use std::ops::DerefMut;

use ac_lanes::internal::prefetch_at;

use crate::hashing::scatter;

pub(super) const WORD: usize = 8;

/// The word at `position`, which has so many bytes after it.
#[inline(always)]
pub(super) fn word_at(data: &[u8], position: usize) -> u64 {
    u64::from_le_bytes(data[position..position + WORD].as_chunks().0[0])
}

/// The hash of the first `bytes` of a word. The high bits are the best.
#[inline(always)]
pub(super) fn hash(word: u64, bytes: usize) -> u64 {
    scatter(word << (8 * (WORD - bytes)))
}

/// How many bytes at `position` agree with those at the earlier `source`.
#[inline(always)]
pub(super) fn common_length(data: &[u8], source: usize, position: usize) -> usize {
    let mut length = 0;
    while position + length + WORD <= data.len() {
        let difference = word_at(data, source + length) ^ word_at(data, position + length);
        if difference != 0 {
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += WORD;
    }
    let pairs = data[position + length..].iter().zip(&data[source + length..]);
    length + pairs.take_while(|(left, right)| left == right).count()
}

/// How many bytes before `position`, from `anchor` on, agree with those `offset` before them.
#[inline(always)]
pub(super) fn length_before(data: &[u8], anchor: usize, position: usize, offset: usize) -> usize {
    let mut start = position;
    while start > anchor.max(offset) && data[start - 1] == data[start - 1 - offset] {
        start -= 1;
    }
    position - start
}

/// Where a hash table keeps a position. The bits that a position does not need hold more of its
/// hash, as a *tag*, so that most false candidates are known without a look at the data.
#[derive(Clone, Copy)]
pub(super) struct Slots {
    shift: u32,
    tags: u32,
}

impl Slots {
    /// About `wanted` slots, for positions in `data`.
    pub(super) fn new(data: &[u8], wanted: usize) -> Self {
        let positions = u32::MAX >> (data.len() as u32 | 1).leading_zeros();
        Self { shift: 64 - wanted.max(16).next_power_of_two().ilog2(), tags: !positions }
    }

    pub(super) fn count(self) -> usize {
        1 << (64 - self.shift)
    }

    /// The slot for a hash, and the tag of its entries.
    #[inline(always)]
    pub(super) fn locate(self, hash: u64) -> (usize, u32) {
        ((hash >> self.shift) as usize, (hash >> 15) as u32 & self.tags)
    }
}

/// The last position for each hash.
pub(super) struct Table<Entries = Vec<u32>> {
    pub(super) slots: Slots,
    /// One for each slot, at first zero.
    pub(super) entries: Entries,
}

impl Table {
    pub(super) fn new(data: &[u8], wanted: usize) -> Self {
        let slots = Slots::new(data, wanted);
        Self { slots, entries: vec![0; slots.count()] }
    }
}

impl<Entries: DerefMut<Target = [u32]>> Table<Entries> {
    #[inline(always)]
    pub(super) fn prefetch(&self, hash: u64) {
        prefetch_at(&self.entries, self.slots.locate(hash).0);
    }

    /// Inserts `position`. Returns the last one with its tag, or else one past all data.
    #[inline(always)]
    pub(super) fn replace(&mut self, hash: u64, position: usize) -> usize {
        let (slot, tag) = self.slots.locate(hash);
        (std::mem::replace(&mut self.entries[slot], tag | position as u32) ^ tag) as usize
    }
}
