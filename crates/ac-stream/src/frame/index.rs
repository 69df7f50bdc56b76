//! Finding the blocks of a file from its indexes, last frame first.

use std::io::{Read, Seek, SeekFrom};

use super::{
    BLOCK_HEADER_SIZE, BlockInfo, END_MARK, ENTRY_SIZE, Entry, FOOTER_SIZE, FrameParser,
    HEADER_SIZE, field, footer, parse_header,
};
use crate::{Error, Limit};

/// The blocks of all frames in `input`, in order, and the number of frames.
pub(crate) fn read_index(
    input: &mut (impl Read + Seek),
    max_memory: u64,
) -> Result<(Vec<BlockInfo>, u64), Error> {
    let size = input.seek(SeekFrom::End(0))?;
    let (mut blocks, mut frames, mut end) = (Vec::new(), 0, size);
    while end > 0 || frames == 0 {
        end = match read_frame(input, end, max_memory, &mut blocks) {
            Ok(start) => start,
            Err(error @ (Error::Io(_) | Error::OverLimit { .. })) => return Err(error),
            // From behind, a cut, junk and a foreign file look alike. From the front they do not.
            Err(error) => return Err(walk(input, size).err().unwrap_or(error)),
        };
        frames += 1;
    }
    blocks.reverse();
    let mut start = 0_u64;
    for block in &mut blocks {
        block.start = start;
        let overflow =
            Error::OverLimit { limit: Limit::Output, needed: u64::MAX, allowed: u64::MAX };
        start = start.checked_add(block.entry.size.into()).ok_or(overflow)?;
    }
    Ok((blocks, frames))
}

/// Appends the blocks of the frame that stops at `end`, last first, and returns where it starts.
fn read_frame(
    input: &mut (impl Read + Seek),
    end: u64,
    max_memory: u64,
    blocks: &mut Vec<BlockInfo>,
) -> Result<u64, Error> {
    let damaged = |offset| Error::Corrupt { offset, what: "the frame's index is unreadable" };
    let before = |offset: u64, bytes: u64| offset.checked_sub(bytes).ok_or_else(|| damaged(offset));

    let footer_offset = before(end, FOOTER_SIZE as u64)?;
    let mut stored = [0; FOOTER_SIZE];
    read_at(input, footer_offset, &mut stored)?;
    let count = u32::from_le_bytes(field(&stored, 0));
    let index_size = 1 + u64::from(count) * ENTRY_SIZE as u64;
    let mark = before(footer_offset, index_size)?;
    // Each block also has a header, so a count that passes this is in proportion to the input.
    before(mark, u64::from(count) * BLOCK_HEADER_SIZE as u64)?;
    let listed = (blocks.len() as u64 + u64::from(count)) * size_of::<BlockInfo>() as u64;
    Limit::Memory.check(listed + index_size, max_memory)?;

    let mut index = vec![0; index_size as usize];
    read_at(input, mark, &mut index)?;
    let entries = index[1..].as_chunks::<ENTRY_SIZE>().0;
    let sum = |at| {
        entries.iter().map(|entry| u64::from(u32::from_le_bytes(field(entry, at)))).sum::<u64>()
    };
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(&index[1..]);
    if index[0] != END_MARK || stored != footer(checksum, count, sum(1)) {
        return Err(damaged(mark));
    }

    let headers = HEADER_SIZE as u64 + u64::from(count) * BLOCK_HEADER_SIZE as u64;
    let start = before(before(mark, sum(5))?, headers)?;
    let mut header = [0; HEADER_SIZE];
    read_at(input, start, &mut header)?;
    let block_size = parse_header(&header, start)?;
    let mut offset = mark;
    for (number, entry) in (0..count).zip(entries).rev() {
        let entry = Entry::parse(entry, block_size, mark)?;
        offset -= BLOCK_HEADER_SIZE as u64 + u64::from(entry.payload_size);
        blocks.push(BlockInfo { entry, number, offset, start: 0 });
    }
    Ok(start)
}

/// Goes through the frames from the front, stepping over the payloads.
fn walk(input: &mut (impl Read + Seek), size: u64) -> Result<(), Error> {
    input.rewind()?;
    let mut parser = FrameParser::default();
    while let Some(block) = parser.next_block(input)? {
        if input.seek(SeekFrom::Current(block.entry.payload_size.into()))? > size {
            return Err(Error::Truncated { offset: size });
        }
    }
    Ok(())
}

fn read_at(input: &mut (impl Read + Seek), offset: u64, bytes: &mut [u8]) -> Result<(), Error> {
    input.seek(SeekFrom::Start(offset))?;
    Ok(input.read_exact(bytes)?)
}
