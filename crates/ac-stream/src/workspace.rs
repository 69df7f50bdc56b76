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
        mut input: impl Read,
        block: &BlockInfo,
    ) -> Result<(), Error> {
        let size = block.entry.payload_size as usize;
        self.payload.clear();
        while self.payload.len() < size {
            let step = self.payload.len().max(1 << 20).min(size - self.payload.len());
            self.payload.try_reserve_exact(step).map_err(io::Error::from)?;
            if input.by_ref().take(step as u64).read_to_end(&mut self.payload)? < step {
                let read = BLOCK_HEADER_SIZE + self.payload.len();
                return Err(Error::Truncated { offset: block.offset + read as u64 });
            }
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
