//! Finding the blocks of a file: from its indexes, last frame first, or else from the front.

use std::io::{self, Read, Seek, SeekFrom};
use std::panic::AssertUnwindSafe;

use super::{
    BLOCK_HEADER_SIZE, BlockInfo, END_MARK, ENTRY_SIZE, Entry, FOOTER_SIZE, FrameParser,
    HEADER_SIZE, field, footer, parse_header,
};
use crate::{DecompressOptions, Error, Limit};

/// An input whose frames start at `start`, which is where all offsets count from.
#[derive(Debug)]
pub(crate) struct Shifted<R> {
    pub(crate) input: R,
    pub(crate) start: u64,
}

impl<R: Read + Seek> Shifted<R> {
    /// The input, moved to `offset`.
    pub(crate) fn at(&mut self, offset: u64) -> io::Result<&mut R> {
        self.input.seek(SeekFrom::Start(self.start.saturating_add(offset)))?;
        Ok(&mut self.input)
    }

    fn size(&mut self) -> io::Result<u64> {
        Ok(self.input.seek(SeekFrom::End(0))?.saturating_sub(self.start))
    }
}

/// The blocks of all frames of an input, in order.
#[derive(Debug, Default)]
pub(crate) struct Index {
    pub(crate) blocks: Vec<BlockInfo>,
    pub(crate) frames: u64,
    /// The bytes of input that the frames take, with any padding.
    pub(crate) compressed_size: u64,
    /// What is wrong with the input after the last of these blocks. It is never an I/O error, which
    /// alone would keep a reader from being unwind-safe.
    pub(crate) fault: AssertUnwindSafe<Option<Error>>,
}

impl Index {
    pub(crate) fn read(
        input: &mut Shifted<impl Read + Seek>,
        options: &DecompressOptions,
    ) -> Result<Self, Error> {
        let size = input.size()?;
        if !options.single_frame {
            match Self::from_behind(input, size, options.max_memory) {
                // From behind, a cut, padding, junk and a foreign file all look alike. Their last
                // bytes may also pass for the count of an index that is too large.
                Err(Error::Corrupt { .. } | Error::TooNew { .. } | Error::OverLimit { .. }) => {}
                outcome => return outcome,
            }
        }
        let mut index = Self::default();
        match index.walk(input, size, options) {
            Err(error @ (Error::Io(_) | Error::OverLimit { .. })) => Err(error),
            outcome => Ok(Self { fault: AssertUnwindSafe(outcome.err()), ..index }),
        }
    }

    /// The length of the decoded data.
    pub(crate) fn size(&self) -> u64 {
        self.blocks.last().map_or(0, |block| block.range().end)
    }

    pub(crate) fn memory(&self) -> u64 {
        memory_of(self.blocks.capacity() as u64)
    }

    fn from_behind(
        input: &mut Shifted<impl Read + Seek>,
        size: u64,
        max_memory: u64,
    ) -> Result<Self, Error> {
        let (mut index, mut end) = (Self { compressed_size: size, ..Self::default() }, size);
        while end > 0 || index.frames == 0 {
            end = index.read_frame(input, end, max_memory)?;
            index.frames += 1;
        }
        index.blocks.reverse();
        let mut start = 0_u64;
        for block in &mut index.blocks {
            block.start = start;
            let overflow =
                Error::OverLimit { limit: Limit::Output, needed: u64::MAX, allowed: u64::MAX };
            start = start.checked_add(block.entry.size.into()).ok_or(overflow)?;
        }
        Ok(index)
    }

    /// Appends the blocks of the frame that stops at `end`, last first. Returns where it starts.
    fn read_frame(
        &mut self,
        input: &mut Shifted<impl Read + Seek>,
        end: u64,
        max_memory: u64,
    ) -> Result<u64, Error> {
        let damaged = |offset| Error::Corrupt { offset, what: "the frame's index is unreadable" };
        let before = |offset: u64, bytes| offset.checked_sub(bytes).ok_or_else(|| damaged(offset));

        let footer_offset = before(end, FOOTER_SIZE as u64)?;
        let mut stored = [0; FOOTER_SIZE];
        input.at(footer_offset)?.read_exact(&mut stored)?;
        let count = u32::from_le_bytes(field(&stored, 0));
        let index_size = 1 + u64::from(count) * ENTRY_SIZE as u64;
        let mark = before(footer_offset, index_size)?;
        // Each block also has a header, so a count that passes this is in proportion to the input.
        before(mark, u64::from(count) * BLOCK_HEADER_SIZE as u64)?;
        // In a cut file of gigabytes, most bytes pass for a count. One look spares reading that much.
        if index_size > 1 << 16 {
            let mut first = [0];
            input.at(mark)?.read_exact(&mut first)?;
            if first != [END_MARK] {
                return Err(damaged(mark));
            }
        }
        self.reserve(count, index_size, max_memory)?;

        let mut index = vec![0; index_size as usize];
        input.at(mark)?.read_exact(&mut index)?;
        let entries = index[1..].as_chunks::<ENTRY_SIZE>().0;
        let sum = |at| -> u64 {
            entries.iter().map(|entry| u64::from(u32::from_le_bytes(field(entry, at)))).sum()
        };
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(&index[1..]);
        if index[0] != END_MARK || stored != footer(checksum, count, sum(1)) {
            return Err(damaged(mark));
        }

        let headers = HEADER_SIZE as u64 + u64::from(count) * BLOCK_HEADER_SIZE as u64;
        let start = before(before(mark, sum(5))?, headers)?;
        let mut header = [0; HEADER_SIZE];
        input.at(start)?.read_exact(&mut header)?;
        let block_size = parse_header(&header, start)?;
        let mut offset = mark;
        for (number, entry) in (0..count).zip(entries).rev() {
            let entry = Entry::parse(entry, block_size, mark)?;
            offset -= BLOCK_HEADER_SIZE as u64 + u64::from(entry.payload_size);
            self.blocks.push(BlockInfo { entry, number, offset, start: 0 });
        }
        Ok(start)
    }

    /// Goes through the frames from the front, stepping over the payloads.
    fn walk(
        &mut self,
        input: &mut Shifted<impl Read + Seek>,
        size: u64,
        options: &DecompressOptions,
    ) -> Result<(), Error> {
        let mut parser = FrameParser::new(options);
        loop {
            let block = parser.next_block(input.at(parser.offset())?);
            self.frames = parser.frames();
            if parser.offset() > size {
                return Err(Error::Truncated { offset: size });
            }
            let block = block?;
            self.compressed_size = parser.offset();
            let Some(block) = block else { return Ok(()) };
            self.reserve(1, 0, options.max_memory)?;
            self.blocks.push(block);
        }
    }

    /// Makes room for `more` blocks, while so many bytes are held `beside` the list.
    fn reserve(&mut self, more: u32, beside: u64, max_memory: u64) -> Result<(), Error> {
        let (listed, old) = (self.blocks.len() as u64, self.blocks.capacity() as u64);
        let needed = listed + u64::from(more);
        let new = if needed > old { needed.max(old + old / 2) } else { 0 };
        // A list that grows may be held twice for a moment.
        Limit::Memory.check(memory_of(old + new) + beside, max_memory)?;
        let room = new.saturating_sub(listed) as usize;
        Ok(self.blocks.try_reserve_exact(room).map_err(io::Error::from)?)
    }
}

/// The first hundred are free, so that a short file needs the same limit however it is read.
fn memory_of(blocks: u64) -> u64 {
    blocks.saturating_sub(100) * size_of::<BlockInfo>() as u64
}
