use super::{
    BLOCK_HEADER_SIZE, END_MARK, ENTRY_SIZE, Entry, HEADER_SIZE, block_header, footer, header,
};
use crate::Error;

/// Makes the bytes that go before, between and after the payloads of a frame.
#[derive(Debug)]
pub(crate) struct FrameBuilder {
    index: Vec<[u8; ENTRY_SIZE]>,
    total: u64,
}

impl FrameBuilder {
    /// A builder, and the frame's header.
    pub(crate) fn new(block_size: usize) -> (Self, [u8; HEADER_SIZE]) {
        (Self { index: Vec::new(), total: 0 }, header(block_size as u32))
    }

    /// The header of the next block.
    pub(crate) fn block(&mut self, entry: Entry) -> Result<[u8; BLOCK_HEADER_SIZE], Error> {
        let number = u32::try_from(self.index.len()).ok().filter(|&number| number < u32::MAX);
        let number = number
            .ok_or(Error::InvalidOption("a frame holds under 2^32 blocks: use larger ones"))?;
        self.index.push(entry.to_bytes());
        self.total += u64::from(entry.size);
        Ok(block_header(entry, number))
    }

    /// What follows the last block.
    pub(crate) fn end(&self) -> Vec<u8> {
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(self.index.as_flattened());
        let footer = footer(checksum, self.index.len() as u32, self.total);
        [&[END_MARK], self.index.as_flattened(), &footer].concat()
    }
}
