//! Where the container meets the codecs: a payload, with the checksum of its block.

use ac_codecs::{Decoder, Encoder};

use crate::Error;
use crate::frame::{BlockInfo, Entry};

/// Appends the payload for `data`, which is not empty, to `output`.
pub(crate) fn encode(encoder: &mut Encoder, data: &[u8], output: &mut Vec<u8>) -> Entry {
    let start = output.len();
    let block_type = encoder.encode(data, output);
    let payload_size = (output.len() - start) as u32;
    Entry { block_type, size: data.len() as u32, payload_size, checksum: crc32fast::hash(data) }
}

/// Fills `data`, which has the block's size, and checks it.
pub(crate) fn decode(
    decoder: &mut Decoder,
    block: &BlockInfo,
    payload: &[u8],
    data: &mut [u8],
) -> Result<(), Error> {
    let damaged = |what| Err(Error::Corrupt { offset: block.offset, what });
    if decoder.decode(block.entry.block_type, payload, data).is_err() {
        return damaged("a block's contents do not decode");
    }
    if crc32fast::hash(data) != block.entry.checksum {
        return damaged("a block's contents fail their checksum");
    }
    Ok(())
}
