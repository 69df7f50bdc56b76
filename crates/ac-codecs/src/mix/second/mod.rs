//! Types 10 to 12, which levels 7 to 9 write.
//!
//! They predict a whole [stage](stages) of the tree at once, a node in each lane of a vector. So a
//! context costs one look-up and a few instructions for some four decisions. For each byte:
//!
//! 1. The [match models](matches) guess. A safe guess takes the [shortcut], and that is all.
//! 2. Each [context] is hashed from the [past] and the [rows], and finds its [buckets].
//! 3. The [network] weighs their counters, their last exits and the guesses.
//!
//! The payload states its contexts, so [`survey`] is free to change.

mod block;
mod buckets;
mod calls;
mod context;
mod header;
mod matches;
mod network;
mod past;
mod predictor;
mod rows;
mod shortcut;
mod stages;
mod survey;
mod tables;
#[cfg(test)]
mod tests;

use ac_lanes::internal::with_shorts;

use crate::Error;
use crate::codec::{Codec, Job};
use crate::payload::{PayloadReader, PayloadWriter};
use tables::Tables;

pub(crate) const LOW: Second<2, 1> = Second {
    max_lines: 1 << 15,
    max_positions: 1 << 17,
    shortcut_below: 28_000,
    long_length: 32,
    block_size: 4 << 20,
};
pub(crate) const MEDIUM: Second<6, 2> = Second {
    max_lines: 1 << 19,
    max_positions: 1 << 21,
    shortcut_below: 3000,
    long_length: 256,
    block_size: 8 << 20,
};
pub(crate) const HIGH: Second<12, 2> = Second {
    max_lines: 1 << 21,
    max_positions: 1 << 22,
    shortcut_below: 500,
    long_length: 1024,
    block_size: 16 << 20,
};

/// Covers the parts whose size has a fixed limit: the stages, the weights and the small tables.
const FIXED_MEMORY: usize = 5 << 18;

/// The type with one match model is the fastest, and also has fewer features and weights.
const fn is_lean(match_models: usize) -> bool {
    match_models == 1
}

/// The type with `N` contexts and `M` match models.
pub(crate) struct Second<const N: usize, const M: usize> {
    /// The hash tables grow with the block up to these lengths.
    max_lines: usize,
    max_positions: usize,
    /// A guess takes the shortcut if the probability of a miss is below this.
    shortcut_below: u16,
    /// A match of this length stops the search for others.
    long_length: usize,
    block_size: usize,
}

impl<const N: usize, const M: usize> Second<N, M> {
    /// The lengths of the hash tables for a block of `size` bytes.
    fn lengths(&self, size: usize) -> (usize, usize) {
        ((size / 8).saturating_mul(N).clamp(64, self.max_lines), size.clamp(64, self.max_positions))
    }

    fn tables(&self, size: usize) -> Tables {
        let (lines, positions) = self.lengths(size);
        Tables::new(lines, positions)
    }
}

impl<const N: usize, const M: usize> Codec for Second<N, M> {
    fn encode(&self, job: Job<'_>, payload: &mut PayloadWriter<'_>) {
        // Mixing is slow, and gains nothing on noise that has no copies in it.
        if job.size_to_beat >= job.data.len() && !survey::has_copies(job.data) {
            return;
        }
        let kernel = payload.kernel();
        let write = |header, records: &[usize], data: &[u8]| {
            with_shorts(kernel, block::Write { effort: self, header, records, data })
        };
        let plan = survey::plan(kernel, job.data, job.stride, |header, records, data| {
            write(header, records, data).map_or(usize::MAX, |code| code.len())
        });
        if let Ok(code) = write(plan.header, &plan.records, &plan.data) {
            payload.bytes(&code);
        }
    }

    fn decode(&self, payload: &mut PayloadReader<'_>, data: &mut [u8]) -> Result<(), Error> {
        // Positions have 32 bits, as the size of a block does.
        u32::try_from(data.len()).map_err(|_| Error::Corrupt)?;
        let task = block::Read { effort: self, payload: payload.unread(), data };
        payload.bytes(with_shorts(payload.kernel(), task)?).map(drop)
    }

    fn working_memory(&self, size: usize) -> u64 {
        let (lines, positions) = self.lengths(size);
        // The fingerprints take a byte for each position.
        (Tables::memory(lines, positions) + positions + FIXED_MEMORY) as u64
    }

    fn block_size(&self, _: u32) -> usize {
        self.block_size
    }
}
