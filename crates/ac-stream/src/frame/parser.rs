use std::io::{self, ErrorKind, Read};

use super::{
    BLOCK_HEADER_SIZE, BlockInfo, END_MARK, ENTRY_SIZE, Entry, FOOTER_SIZE, HEADER_SIZE, MAGIC,
    field, footer, header_checksum, parse_header,
};
use crate::{DecompressOptions, Error};

/// Tapes and `tar` fill a file up with zeros to a multiple of this.
const RECORD_SIZE: u64 = 512;

/// Walks frames from the front, checking all but the payloads, in fixed memory.
///
/// It keeps its place when the input fails, and reads no byte that it does not need.
#[derive(Debug, Default)]
pub(crate) struct FrameParser {
    single_frame: bool,
    /// The bytes parsed, counting the payload of the last block returned.
    offset: u64,
    /// The decoded size of the blocks returned.
    decoded: u64,
    /// The frames that have been closed.
    frames: u64,
    next: Part,
    frame: OpenFrame,
    /// The first `gathered` bytes of the next part.
    buffer: [u8; BLOCK_HEADER_SIZE],
    gathered: usize,
}

#[derive(Clone, Copy, Debug, Default)]
enum Part {
    #[default]
    Header,
    BlockOrMark,
    Index {
        mark: u64,
        entries_left: u32,
    },
    Padding {
        start: u64,
    },
    Nothing,
}

#[derive(Debug, Default)]
struct OpenFrame {
    block_size: u32,
    blocks: u32,
    total: u64,
    /// Of the entries that the index must repeat.
    checksum: crc32fast::Hasher,
    /// Of the entries that it has.
    index_checksum: crc32fast::Hasher,
}

impl FrameParser {
    pub(crate) fn new(options: &DecompressOptions) -> Self {
        Self { single_frame: options.single_frame, ..Self::default() }
    }

    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    pub(crate) fn frames(&self) -> u64 {
        self.frames
    }

    /// Reads up to the next payload, which the caller must then take from `input`.
    pub(crate) fn next_block(&mut self, input: &mut impl Read) -> Result<Option<BlockInfo>, Error> {
        loop {
            self.next = match self.next {
                Part::Header => self.open(input)?,
                Part::BlockOrMark => {
                    if self.gather(input, 1)?.first() != Some(&END_MARK) {
                        return self.block(input).map(Some);
                    }
                    self.take::<1>(input)?;
                    Part::Index { mark: self.offset - 1, entries_left: self.frame.blocks }
                }
                Part::Index { mark, entries_left: 0 } => self.close(mark, input)?,
                Part::Index { mark, entries_left } => {
                    let entry = self.take::<ENTRY_SIZE>(input)?;
                    self.frame.index_checksum.update(&entry);
                    Part::Index { mark, entries_left: entries_left - 1 }
                }
                Part::Padding { start } => self.skip_zeros(start, input)?,
                Part::Nothing => return Ok(None),
            };
        }
    }

    fn open(&mut self, input: &mut impl Read) -> Result<Part, Error> {
        let offset = self.offset;
        let start = self.gather(input, HEADER_SIZE)?;
        if offset > 0 && start.is_empty() {
            Ok(Part::Nothing)
        } else if MAGIC.starts_with(&start[..start.len().min(MAGIC.len())]) {
            let block_size = parse_header(&self.take(input)?, offset)?;
            self.frame = OpenFrame { block_size, ..OpenFrame::default() };
            Ok(Part::BlockOrMark)
        } else if offset == 0 {
            Err(Error::Foreign)
        } else if is_zeros(start) {
            self.offset += std::mem::take(&mut self.gathered) as u64;
            Ok(Part::Padding { start: offset })
        } else {
            Err(Error::TrailingData { offset })
        }
    }

    fn block(&mut self, input: &mut impl Read) -> Result<BlockInfo, Error> {
        let (offset, number) = (self.offset, self.frame.blocks);
        let header: [u8; BLOCK_HEADER_SIZE] = self.take(input)?;
        let bytes = field(&header, 0);
        if header_checksum(&bytes, number) != field(&header, ENTRY_SIZE) || number == u32::MAX {
            return Err(Error::Corrupt {
                offset,
                what: "a block header fails its checksum, or is out of place",
            });
        }
        let entry = Entry::parse(&bytes, self.frame.block_size, offset)?;
        self.frame.blocks += 1;
        self.frame.total += u64::from(entry.size);
        self.frame.checksum.update(&bytes);
        self.offset += u64::from(entry.payload_size);
        let start = self.decoded;
        self.decoded = start.saturating_add(entry.size.into());
        Ok(BlockInfo { entry, number, offset, start })
    }

    fn close(&mut self, mark: u64, input: &mut impl Read) -> Result<Part, Error> {
        let stored: [u8; FOOTER_SIZE] = self.take(input)?;
        let frame = std::mem::take(&mut self.frame);
        let matches = |checksum| stored == footer(checksum, frame.blocks, frame.total);
        if !matches(frame.index_checksum) || !matches(frame.checksum) {
            return Err(Error::Corrupt {
                offset: mark,
                what: "the frame's index or length disagrees with its blocks",
            });
        }
        self.frames += 1;
        Ok(if self.single_frame { Part::Nothing } else { Part::Header })
    }

    fn skip_zeros(&mut self, start: u64, input: &mut impl Read) -> Result<Part, Error> {
        let mut buffer = [0; 4096];
        let count = read(input, &mut buffer)?;
        self.offset += count as u64;
        match count {
            0 if self.offset.is_multiple_of(RECORD_SIZE) => Ok(Part::Nothing),
            1.. if is_zeros(&buffer[..count]) => Ok(Part::Padding { start }),
            _ => Err(Error::TrailingData { offset: start }),
        }
    }

    /// The next `count` bytes or more, or all that the input has left, without taking them.
    fn gather(&mut self, input: &mut impl Read, count: usize) -> io::Result<&[u8]> {
        while self.gathered < count {
            match read(input, &mut self.buffer[self.gathered..count])? {
                0 => break,
                more => self.gathered += more,
            }
        }
        Ok(&self.buffer[..self.gathered])
    }

    fn take<const N: usize>(&mut self, input: &mut impl Read) -> Result<[u8; N], Error> {
        let bytes = self.gather(input, N)?.try_into();
        self.offset += std::mem::take(&mut self.gathered) as u64;
        bytes.map_err(|_| Error::Truncated { offset: self.offset })
    }
}

fn is_zeros(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
}

fn read(input: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}
