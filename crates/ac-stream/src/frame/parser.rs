use std::io::{self, ErrorKind, Read};

use super::{
    BLOCK_HEADER_SIZE, BlockInfo, END_MARK, ENTRY_SIZE, Entry, FOOTER_SIZE, HEADER_SIZE, MAGIC,
    field, footer, header_checksum, parse_header,
};
use crate::Error;

/// Walks frames from the front, checking all but the payloads, in fixed memory.
#[derive(Debug, Default)]
pub(crate) struct FrameParser {
    /// The bytes read, counting the payload of the last block returned.
    offset: u64,
    /// The decoded size of the blocks returned.
    decoded: u64,
    frame: Option<OpenFrame>,
}

#[derive(Debug, Default)]
struct OpenFrame {
    block_size: u32,
    blocks: u32,
    total: u64,
    /// Of the entries that the index must repeat.
    checksum: crc32fast::Hasher,
}

impl FrameParser {
    /// Reads up to the next payload, which the caller must then take from `input`.
    pub(crate) fn next_block(&mut self, input: &mut impl Read) -> Result<Option<BlockInfo>, Error> {
        loop {
            let frame = match self.frame.take() {
                Some(frame) => frame,
                None => match self.open(input)? {
                    Some(frame) => frame,
                    None => return Ok(None),
                },
            };
            match self.read(input)? {
                [END_MARK] => self.close(frame, input)?,
                [block_type] => return self.block(frame, block_type, input).map(Some),
            }
        }
    }

    fn open(&mut self, input: &mut impl Read) -> Result<Option<OpenFrame>, Error> {
        let offset = self.offset;
        let mut header = [0; HEADER_SIZE];
        let count = fill(input, &mut header)?;
        self.offset += count as u64;
        match (MAGIC.starts_with(&header[..count.min(MAGIC.len())]), offset, count) {
            (false, 0, _) => Err(Error::Foreign),
            (false, _, _) => Err(Error::TrailingData { offset }),
            (true, 1.., 0) => Ok(None),
            (true, _, ..HEADER_SIZE) => Err(Error::Truncated { offset: self.offset }),
            _ => Ok(Some(OpenFrame {
                block_size: parse_header(&header, offset)?,
                ..OpenFrame::default()
            })),
        }
    }

    fn block(
        &mut self,
        mut frame: OpenFrame,
        block_type: u8,
        input: &mut impl Read,
    ) -> Result<BlockInfo, Error> {
        let (offset, number) = (self.offset - 1, frame.blocks);
        let rest: [u8; BLOCK_HEADER_SIZE - 1] = self.read(input)?;
        let mut bytes = [block_type; ENTRY_SIZE];
        bytes[1..].copy_from_slice(&rest[..ENTRY_SIZE - 1]);
        if header_checksum(&bytes, number) != field(&rest, ENTRY_SIZE - 1) || number == u32::MAX {
            return Err(Error::Corrupt {
                offset,
                what: "a block header fails its checksum, or is out of place",
            });
        }
        let entry = Entry::parse(&bytes, frame.block_size, offset)?;
        frame.blocks += 1;
        frame.total += u64::from(entry.size);
        frame.checksum.update(&bytes);
        self.frame = Some(frame);
        self.offset += u64::from(entry.payload_size);
        let start = self.decoded;
        self.decoded = start.saturating_add(entry.size.into());
        Ok(BlockInfo { entry, number, offset, start })
    }

    fn close(&mut self, frame: OpenFrame, input: &mut impl Read) -> Result<(), Error> {
        let offset = self.offset - 1;
        let mut index = crc32fast::Hasher::new();
        for _ in 0..frame.blocks {
            index.update(&self.read::<ENTRY_SIZE>(input)?);
        }
        let stored: [u8; FOOTER_SIZE] = self.read(input)?;
        let matches = |checksum| stored == footer(checksum, frame.blocks, frame.total);
        if matches(index) && matches(frame.checksum) {
            Ok(())
        } else {
            Err(Error::Corrupt {
                offset,
                what: "the frame's index or length disagrees with its blocks",
            })
        }
    }

    fn read<const N: usize>(&mut self, input: &mut impl Read) -> Result<[u8; N], Error> {
        let mut bytes = [0; N];
        let count = fill(input, &mut bytes)?;
        self.offset += count as u64;
        if count == N { Ok(bytes) } else { Err(Error::Truncated { offset: self.offset }) }
    }
}

/// Reads until `buffer` is full or the input ends, and returns the bytes read.
fn fill(input: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match input.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}
