//! Type 13: arrays of numbers.
//!
//! A block is *stretches* of records, and each field of a stretch is coded by itself, in three steps:
//!
//! 1. A [view](view) turns its numbers into small integers, and a fill value into holes.
//! 2. [Differences](differences) along the axes predict them.
//! 3. The lanes code the residuals, with [`ac_lanes::IntegerEncoder`].
//!
//! A field that gains nothing from that, such as a model's weights, stays in byte planes. The
//! payload states each choice, so `choose` is free to change.

mod choose;
mod column;
mod differences;
mod field;
mod lead;
mod palette;
mod scale;
mod series;
mod source;
mod sparse;
mod stretch;
#[cfg(test)]
mod tests;
mod view;
mod wide;
mod word;

use column::Column;
use differences::MAX_REACH;

use crate::Error;
use crate::codec::{Codec, Job, Lead};
use crate::payload::{PayloadReader, PayloadWriter};

/// The most fields of a record.
const MAX_FIELDS: usize = 4096;
/// The most records of a stretch.
const MAX_RECORDS: usize = u32::MAX as usize;

pub(crate) struct Numeric;

impl Codec for Numeric {
    fn encode(&self, job: Job<'_>, payload: &mut PayloadWriter<'_>) {
        stretch::write_all(job, payload);
    }

    fn reads_layouts(&self) -> bool {
        true
    }

    fn lead(&self, job: Job<'_>) -> Option<Lead> {
        let settling = job.is_hasty().then(|| lead::settling_sizes(job))??;
        Some(Lead { settling, forecast: None })
    }

    fn decode(&self, payload: &mut PayloadReader<'_>, mut data: &mut [u8]) -> Result<(), Error> {
        loop {
            let fields = payload.number_in(1..=MAX_FIELDS)?;
            let sizes = payload.bytes(fields)?;
            if !sizes.iter().all(|size| [1, 2, 4, 8].contains(size)) {
                return Err(Error::Corrupt);
            }
            let stride: usize = sizes.iter().map(|&size| usize::from(size)).sum();
            let count = payload.number_in(1..=MAX_RECORDS.min(data.len() / stride))?;
            let (records, mut offset) =
                (data.split_off_mut(..count * stride).unwrap_or_default(), 0);
            for size in sizes.iter().map(|&size| usize::from(size)) {
                field::read(
                    Column { stride, offset, ..Column::packed(size) },
                    payload,
                    records,
                    true,
                )?;
                offset += size;
            }
            if data.is_empty() {
                return Ok(());
            }
        }
    }

    /// Two integer codes and a palette, the past of two series, and what sub-streams need or left.
    fn working_memory(&self, size: usize) -> u64 {
        let past = (size as u64).saturating_mul(16).min(16 * MAX_REACH as u64);
        PayloadReader::sub_stream_memory(size).saturating_add(past + (4 << 20))
    }
}
