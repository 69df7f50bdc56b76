//! Types 1 to 6: bytes in interleaved coders, as `ac_lanes::Coder::compress` writes them.

pub(crate) use ac_lanes::Method;
use ac_lanes::Model;

use crate::Error;
use crate::codec::{Codec, Job};
use crate::payload::{PayloadReader, PayloadWriter};

/// Covers the tables for all 256 contexts of order 1.
const TABLES_MEMORY: u64 = 1 << 20;

pub(crate) fn model_named(name: &str) -> Option<Model> {
    match name {
        "auto" => Some(Model::Auto),
        "static" => Some(Model::Static),
        "adaptive" => Some(Model::Adaptive),
        "order1" => Some(Model::Order1),
        _ => None,
    }
}

impl Codec for Method {
    /// These types are nobody's rival: the lane coder chooses among them before any rival is asked.
    fn encode(&self, _: Job<'_>, _: &mut PayloadWriter<'_>) {}

    fn decode(&self, payload: &mut PayloadReader<'_>, data: &mut [u8]) -> Result<(), Error> {
        payload.lane_payload(*self, data)
    }

    fn working_memory(&self, size: usize) -> u64 {
        match self {
            Self::Stored | Self::Run => 0,
            Self::Static | Self::Adaptive => 32 << 10,
            Self::Order1 => TABLES_MEMORY,
            _ => TABLES_MEMORY.saturating_add(size as u64),
        }
    }
}
