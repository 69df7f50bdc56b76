//! Encoding without carries.
//!
//! A decoder keeps `value = code - base`, always below the length, and an encoder can run that
//! backwards. Pass one goes forward, tracks only the length, and notes each step's offset and
//! whether it took a digit. Pass two goes backward from a value of zero: it shifts out a digit
//! where one was taken, then adds the offset. Models run in pass one, so they may adapt.
//!
//! The offsets of a whole message would not stay in cache, so both passes run chunk by chunk. The
//! value left at the start of a chunk belongs to the digits before it, and `finish` adds it there.

use crate::lookup::Tables;
use crate::{Kernel, MAX_LANES};

/// The rows in a chunk: enough that joining chunks costs little, few enough to stay in cache.
const CHUNK_ROWS: usize = 512;
/// Vector kernels take a multiple of this many symbols, and whole rows.
const STEP: usize = 64;
/// Room for a kernel to store a whole vector when it has fewer digits than that.
pub(crate) const SLACK: usize = 16;

/// Memory that an encoder reuses from one message to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    /// The offsets of the open chunk, in an order of the kernel's choosing.
    offsets: Vec<u32>,
    digits: Vec<u8>,
    /// Renormalization masks: a bit per symbol, set if it took a digit. Each chunk starts on a
    /// multiple of 64.
    masks: Vec<u8>,
    /// For each closed chunk, the value of each lane at its start.
    values: Vec<u32>,
    /// For each closed chunk, where its masks and its digits end.
    ends: Vec<(usize, usize)>,
}

/// A message being encoded.
pub(crate) struct Encoder<'a> {
    kernel: Kernel,
    lanes: usize,
    lengths: [u32; MAX_LANES],
    /// The symbols in the open chunk.
    open: usize,
    scratch: &'a mut Scratch,
    code: &'a mut Vec<u8>,
    /// Where the decoder's initial values go: each lane's first two digits.
    initial_values: usize,
}

impl<'a> Encoder<'a> {
    /// Starts a message of `symbols` symbols at the end of `code`.
    pub(crate) fn new(
        kernel: Kernel,
        lanes: usize,
        symbols: usize,
        scratch: &'a mut Scratch,
        code: &'a mut Vec<u8>,
    ) -> Self {
        let chunk = symbols.min(CHUNK_ROWS * lanes);
        if scratch.offsets.len() < chunk.max(1) {
            scratch.offsets = vec![0; chunk];
            scratch.digits = vec![0; 2 * chunk + SLACK];
        }
        scratch.masks.clear();
        scratch.values.clear();
        scratch.ends.clear();
        code.push(lanes.ilog2() as u8);
        let initial_values = code.len();
        code.resize(initial_values + 4 * lanes, 0);
        let kernel = kernel.for_lanes(lanes);
        Self {
            kernel,
            lanes,
            lengths: [u32::MAX; MAX_LANES],
            open: 0,
            scratch,
            code,
            initial_values,
        }
    }

    /// Encodes `symbols`, each in the context beside it. Only the last call may bring a number of
    /// symbols that is not a multiple of [`MAX_LANES`].
    pub(crate) fn push<const CONTEXTS: usize, const BUCKETS: usize>(
        &mut self,
        tables: &Tables<CONTEXTS, BUCKETS>,
        mut contexts: &[u8],
        mut symbols: &[u8],
    ) {
        let (step, chunk) = (self.lanes.max(STEP), CHUNK_ROWS * self.lanes);
        while !symbols.is_empty() {
            let mut count = symbols.len().min(chunk - self.open);
            if count >= step {
                count -= count % step;
            } else if self.kernel != Kernel::PORTABLE {
                self.close_chunk();
                self.kernel = Kernel::PORTABLE;
            }
            let Scratch { offsets, masks, .. } = &mut *self.scratch;
            let first_mask = masks.len();
            masks.resize(first_mask + count.next_multiple_of(STEP) / 8, 0);
            self.kernel.narrow(
                &mut self.lengths[..self.lanes],
                tables.spans(),
                &contexts[..count],
                &symbols[..count],
                &mut offsets[self.open..][..count],
                &mut masks[first_mask..],
            );
            (contexts, symbols) = (&contexts[count..], &symbols[count..]);
            self.open += count;
            if self.open == chunk {
                self.close_chunk();
            }
        }
    }

    /// Whether some symbol had an empty span. That leaves its lane with no length for good.
    pub(crate) fn has_failed(&self) -> bool {
        self.lengths[..self.lanes].contains(&0)
    }

    fn close_chunk(&mut self) {
        let Scratch { offsets, digits, masks, values, ends } = &mut *self.scratch;
        let first_mask = ends.last().map_or(0, |&(masks_end, _)| masks_end);
        let first_value = values.len();
        values.resize(first_value + self.lanes, 0);
        let offsets = &offsets[..std::mem::take(&mut self.open)];
        let start =
            self.kernel.emit(&mut values[first_value..], offsets, &masks[first_mask..], digits);
        self.code.extend_from_slice(&digits[start..]);
        ends.push((masks.len(), self.code.len()));
    }

    /// Adds each chunk's values to the digits before it, and writes what is left as initial values.
    pub(crate) fn finish(mut self) {
        self.close_chunk();
        let Scratch { masks, values, ends, .. } = &*self.scratch;
        let mut carries = [0; MAX_LANES];
        let carries = &mut carries[..self.lanes];
        for (index, values) in values.chunks_exact(self.lanes).enumerate().rev() {
            let first_mask = index.checked_sub(1).map_or(0, |before| ends[before].0);
            let (masks_end, digits_end) = ends[index];
            add_to_digits(carries, &masks[first_mask..masks_end], &mut self.code[..digits_end]);
            carries.iter_mut().zip(values).for_each(|(carry, value)| *carry += value);
        }
        for (value, carry) in self.code[self.initial_values..].chunks_exact_mut(4).zip(carries) {
            value.copy_from_slice(&carry.to_le_bytes());
        }
    }
}

/// Adds each lane's carry to its last digits in a chunk, leaving in `carries` what passes them all.
fn add_to_digits(carries: &mut [u32], masks: &[u8], code: &mut [u8]) {
    let mut digits = code.as_rchunks_mut::<2>().1.iter_mut().rev();
    for (index, word) in masks.as_chunks::<8>().0.iter().enumerate().rev() {
        if carries.iter().all(|&carry| carry == 0) {
            return;
        }
        let mut word = u64::from_le_bytes(*word);
        for digit in digits.by_ref().take(word.count_ones() as usize) {
            let bit = word.ilog2();
            word ^= 1 << bit;
            let carry = &mut carries[(index * 64 + bit as usize) & (carries.len() - 1)];
            let sum = *carry + u32::from(u16::from_le_bytes(*digit));
            *digit = (sum as u16).to_le_bytes();
            *carry = sum >> 16;
        }
    }
}
