//! Where the container meets the codecs: a payload, with the checksum of its block.

use ac_codecs::{BlockType, Decoder, Encoder, Layout};

use crate::frame::{BlockInfo, Entry};
use crate::{Error, Kernel};

/// Appends the payload for `data`, which is not empty, to `output`.
pub(crate) fn encode(
    encoder: &mut Encoder,
    data: &[u8],
    layout: &Layout,
    output: &mut Vec<u8>,
) -> Entry {
    let start = output.len();
    let block_type = encoder.encode_with_layout(data, layout, output);
    let payload_size = (output.len() - start) as u32;
    Entry { block_type, size: data.len() as u32, payload_size, checksum: crc32fast::hash(data) }
}

/// A decoder that never holds more than the working memory of the block in hand.
#[derive(Debug)]
pub(crate) struct BlockDecoder {
    kernel: Kernel,
    decoder: Decoder,
    /// The type and size that the decoder's memory is for.
    suits: Option<(BlockType, u32)>,
}

impl BlockDecoder {
    pub(crate) fn new(kernel: Kernel) -> Self {
        Self { kernel, decoder: Decoder::new().with_kernel(kernel), suits: None }
    }

    /// Frees what was kept from a block of another type or size.
    pub(crate) fn turn_to(&mut self, entry: &Entry) {
        let suits = Some((entry.block_type, entry.size));
        if self.suits != suits {
            *self = Self { suits, ..Self::new(self.kernel) };
        }
    }

    /// Fills `data`, which has the block's size, and checks it.
    pub(crate) fn decode(
        &mut self,
        block: &BlockInfo,
        payload: &[u8],
        data: &mut [u8],
    ) -> Result<(), Error> {
        self.turn_to(&block.entry);
        let damaged = |what| Err(Error::Corrupt { offset: block.offset, what });
        if self.decoder.decode(block.entry.block_type, payload, data).is_err() {
            return damaged("a block's contents do not decode");
        }
        if crc32fast::hash(data) != block.entry.checksum {
            return damaged("a block's contents fail their checksum");
        }
        Ok(())
    }
}
