use std::io::{self, Read};

use ac_codecs::{Decoder, Encoder};

use crate::frame::{BLOCK_HEADER_SIZE, BlockInfo, Entry};
use crate::{Error, block};

/// All that one block needs. It travels to a thread and back, and then serves another block.
#[derive(Debug)]
pub(crate) struct Workspace<Coder> {
    coder: Coder,
    pub(crate) data: Vec<u8>,
    pub(crate) payload: Vec<u8>,
}

impl<Coder> Workspace<Coder> {
    pub(crate) fn new(coder: Coder) -> Self {
        Self { coder, data: Vec::new(), payload: Vec::new() }
    }
}

impl Workspace<Encoder> {
    /// Encodes `data` into the payload.
    pub(crate) fn encode(&mut self) -> Entry {
        self.payload.clear();
        block::encode(&mut self.coder, &self.data, &mut self.payload)
    }
}

impl Workspace<Decoder> {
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
        block::decode(&mut self.coder, block, &self.payload, &mut self.data)
    }
}
