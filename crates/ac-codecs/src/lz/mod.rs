//! Type 14: repeated strings, after Ziv and Lempel (1977). `docs/lz-format.md` specifies it.
//!
//! A block is *sequences*: some literals, and then a match with earlier bytes of the block.
//!
//! 1. A [parser](parse) finds the matches. Levels differ mostly in that.
//! 2. The sequences are cut into *segments*, each with tables of its own.
//! 3. A segment's [symbols] are sorted by kind and context into sub-streams, which the lanes code.

mod choose;
mod cost;
mod hashing;
mod header;
mod matches;
mod parse;
mod read;
mod symbols;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use choose::Survey;
pub(crate) use write::Scratch;

use crate::Error;
use crate::codec::{Codec, DEFAULT_BLOCK_SIZE, Job, Lead};
use crate::payload::{PayloadReader, PayloadWriter};

/// The most symbols in all the sub-streams of a segment.
const MAX_SYMBOLS: usize = 1 << 20;
/// The format has lengths and offsets for any block up to this size.
const MAX_BLOCK_SIZE: usize = 1 << 31;

pub(crate) struct Lz;

impl Codec for Lz {
    fn encode(&self, job: Job<'_>, payload: &mut PayloadWriter<'_>) {
        if job.data.len() <= MAX_BLOCK_SIZE && choose::is_promising(job, payload) {
            write::block(choose::effort(job), job.data, payload);
        }
    }

    fn lead(&self, job: Job<'_>) -> Option<Lead> {
        choose::lead(job)
    }

    fn decode(&self, payload: &mut PayloadReader<'_>, data: &mut [u8]) -> Result<(), Error> {
        read::block(payload, data)
    }

    fn working_memory(&self, size: usize) -> u64 {
        PayloadReader::sub_stream_memory(read::most_symbols(size))
    }

    fn block_size(&self, level: u32) -> usize {
        DEFAULT_BLOCK_SIZE << (level.clamp(3, 6) - 3)
    }
}
