use std::io::{self, Read};

use crate::block::Codec;
use crate::frame::{BLOCK_HEADER_SIZE, BlockInfo};
use crate::{Error, Kernel};

/// All that one block needs. It travels to a thread and back, and then serves another block.
#[derive(Debug)]
pub(crate) struct Workspace {
    pub(crate) codec: Codec,
    pub(crate) data: Vec<u8>,
    pub(crate) payload: Vec<u8>,
}

impl Workspace {
    pub(crate) fn new(kernel: Kernel) -> Self {
        Self { codec: Codec::new(kernel), data: Vec::new(), payload: Vec::new() }
    }

    /// Takes the block's payload from `input`. Memory grows only as the bytes arrive.
    pub(crate) fn read_payload(
        &mut self,
        input: impl Read,
        block: &BlockInfo,
    ) -> Result<(), Error> {
        let size = block.entry.payload_size;
        self.payload.clear();
        self.payload.reserve_exact(size.min(1 << 20) as usize);
        let count = input.take(size.into()).read_to_end(&mut self.payload)?;
        if count < size as usize {
            return Err(Error::Truncated {
                offset: block.offset + (BLOCK_HEADER_SIZE + count) as u64,
            });
        }
        Ok(())
    }

    /// Decodes the payload into `data`.
    pub(crate) fn decode(&mut self, block: &BlockInfo) -> Result<(), Error> {
        let size = block.entry.size as usize;
        self.data
            .try_reserve_exact(size.saturating_sub(self.data.len()))
            .map_err(io::Error::from)?;
        self.data.resize(size, 0);
        self.codec.decode(block, &self.payload, &mut self.data)
    }
}
