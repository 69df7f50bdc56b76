//! Encoding without carries.
//!
//! A decoder keeps `value = code - base`, always below the length, and an encoder can run that
//! backwards. Pass one goes forward, tracks only the length, and notes each step's offset and
//! whether it took a digit. Pass two goes backward from a value of zero: it shifts out a digit
//! where one was taken, then adds the offset. Models run in pass one, so they may adapt.
//!
//! The offsets of a whole message would not stay in cache, so both passes run chunk by chunk. The
//! value left at the start of a chunk belongs to the digits before it, and `join` adds it there.
//! So the code does not show where the chunks ended.

use crate::MAX_LANES;

/// What is needed to join the chunks of a code.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chunks {
    /// Renormalization masks: a bit per symbol, set if it took a digit. Each chunk starts on a
    /// multiple of 64.
    masks: Vec<u8>,
    /// For each closed chunk, the value of each lane at its start.
    values: Vec<u32>,
    ends: Vec<End>,
}

/// Where the parts of a closed chunk end.
#[derive(Clone, Copy, Debug, Default)]
struct End {
    masks: usize,
    values: usize,
    digits: usize,
}

impl Chunks {
    /// How many are closed.
    pub(crate) fn count(&self) -> usize {
        self.ends.len()
    }

    /// Keeps the first `count`.
    pub(crate) fn truncate(&mut self, count: usize) {
        self.ends.truncate(count);
        let end = self.end_of(self.count());
        self.masks.truncate(end.masks);
        self.values.truncate(end.values);
    }

    /// Room for the masks of so many more symbols in the open chunk.
    pub(crate) fn more_masks(&mut self, symbols: usize) -> &mut [u8] {
        let start = self.masks.len();
        self.masks.resize(start + symbols.next_multiple_of(64) / 8, 0);
        &mut self.masks[start..]
    }

    /// Closes the open chunk. `emit` gets values of zero and the masks, makes pass two, and
    /// returns where the digits now end.
    pub(crate) fn close(&mut self, lanes: usize, emit: impl FnOnce(&mut [u32], &[u8]) -> usize) {
        let start = self.end_of(self.count());
        self.values.resize(start.values + lanes, 0);
        let digits = emit(&mut self.values[start.values..], &self.masks[start.masks..]);
        self.ends.push(End { masks: self.masks.len(), values: self.values.len(), digits });
    }

    /// Adds each chunk's values to the digits before it. What is left is each lane's initial value.
    pub(crate) fn join(&self, lanes: usize, code: &mut [u8]) -> impl Iterator<Item = u8> + use<> {
        let mut carries = [0; MAX_LANES];
        for (index, end) in self.ends.iter().enumerate().rev() {
            let (start, carries) = (self.end_of(index), &mut carries[..lanes]);
            add_to_digits(carries, &self.masks[start.masks..end.masks], &mut code[..end.digits]);
            let values = &self.values[start.values..];
            carries.iter_mut().zip(values).for_each(|(carry, value)| *carry += value);
        }
        carries.into_iter().take(lanes).flat_map(u32::to_le_bytes)
    }

    fn end_of(&self, count: usize) -> End {
        self.ends[..count].last().copied().unwrap_or_default()
    }
}

/// Adds each lane's carry to its last digits in a chunk, leaving in `carries` what passes them all.
fn add_to_digits(carries: &mut [u32], masks: &[u8], code: &mut [u8]) {
    let (digits, lanes) = (code.as_rchunks_mut::<2>().1, carries.len());
    // The bits of lane 0 in a word of masks, which may hold several rows or half of one.
    let first_lane = u64::MAX / (u64::MAX >> 64_usize.saturating_sub(lanes));
    let mut pending = [0; MAX_LANES / 64];
    for (lane, &carry) in carries.iter().enumerate() {
        pending[lane / 64] |= (u64::from(carry != 0) * first_lane) << (lane % 64);
    }
    let mut start = digits.len();
    for (index, word) in masks.as_chunks::<8>().0.iter().enumerate().rev() {
        if pending == [0; _] {
            return;
        }
        let (word, half) = (u64::from_le_bytes(*word), index & ((lanes - 1) / 64));
        start -= word.count_ones() as usize;
        let mut left = word & pending[half];
        while left != 0 {
            let bit = left.ilog2() as usize;
            let (lane, earlier) = (bit & (lanes - 1), (1 << bit) - 1);
            let digit = &mut digits[start + (word & earlier).count_ones() as usize];
            let carry = &mut carries[64 * half + lane];
            let sum = *carry + u32::from(u16::from_le_bytes(*digit));
            (*digit, *carry) = ((sum as u16).to_le_bytes(), sum >> 16);
            pending[half] &= !((u64::from(*carry == 0) * first_lane) << lane);
            left &= earlier;
        }
    }
}
