//! The bytes around the blocks, as `docs/format.md` lays them out.

mod builder;
mod index;
mod parser;

pub(crate) use builder::FrameBuilder;
pub(crate) use index::{Index, Shifted};
pub(crate) use parser::FrameParser;

use ac_codecs::BlockType;

use crate::{DecompressOptions, Error, Limit};

const MAGIC: [u8; 4] = *b"\x89ACZ";
const VERSION: u8 = 1;
const HEADER_SIZE: usize = 14;
/// What a block's header and the index both say of a block.
const ENTRY_SIZE: usize = 13;
pub(crate) const BLOCK_HEADER_SIZE: usize = ENTRY_SIZE + 4;
/// Stands in place of a block's type, before the index.
const END_MARK: u8 = 0;
/// What follows the index.
const FOOTER_SIZE: usize = 16;

/// The `N` bytes at `offset` of a field that is known to hold them.
fn field<const N: usize>(bytes: &[u8], offset: usize) -> [u8; N] {
    std::array::from_fn(|index| bytes[offset + index])
}

fn header(block_size: u32) -> [u8; HEADER_SIZE] {
    let fields = [&MAGIC[..], &[VERSION, 0], &block_size.to_le_bytes()].concat();
    field(&[&fields[..], &crc32fast::hash(&fields).to_le_bytes()].concat(), 0)
}

/// The block size stated by the header at `offset`.
fn parse_header(bytes: &[u8; HEADER_SIZE], offset: u64) -> Result<u32, Error> {
    if bytes[..4] != MAGIC || crc32fast::hash(&bytes[..10]).to_le_bytes() != bytes[10..] {
        return Err(Error::Corrupt { offset, what: "the frame header fails its checksum" });
    }
    match (bytes[4], bytes[5]) {
        (VERSION, 0) => Ok(u32::from_le_bytes(field(bytes, 6))),
        (VERSION, value) => Err(Error::TooNew { what: "flags", value }),
        (value, _) => Err(Error::TooNew { what: "format version", value }),
    }
}

/// The footer after an index of `blocks` entries, given the checksum of those so far.
fn footer(mut checksum: crc32fast::Hasher, blocks: u32, total: u64) -> [u8; FOOTER_SIZE] {
    let fields = [&blocks.to_le_bytes()[..], &total.to_le_bytes()].concat();
    checksum.update(&fields);
    field(&[&fields[..], &checksum.finalize().to_le_bytes()].concat(), 0)
}

/// What a frame says of one block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) block_type: BlockType,
    pub(crate) size: u32,
    pub(crate) payload_size: u32,
    /// Of the decoded bytes.
    pub(crate) checksum: u32,
}

impl Entry {
    fn to_bytes(self) -> [u8; ENTRY_SIZE] {
        let mut bytes = [self.block_type.number(); ENTRY_SIZE];
        let numbers = [self.size, self.payload_size, self.checksum].map(u32::to_le_bytes);
        bytes[1..].copy_from_slice(numbers.as_flattened());
        bytes
    }

    /// Reads the entry at `offset`, whose checksum has passed, of a frame with this `block_size`.
    fn parse(bytes: &[u8; ENTRY_SIZE], block_size: u32, offset: u64) -> Result<Self, Error> {
        let block_type = BlockType::from_number(bytes[0])
            .ok_or(Error::TooNew { what: "block type", value: bytes[0] })?;
        let [size, payload_size, checksum] =
            [1, 5, 9].map(|at| u32::from_le_bytes(field(bytes, at)));
        if payload_size == 0 || payload_size > size || size > block_size {
            return Err(Error::Corrupt { offset, what: "a block's sizes are impossible" });
        }
        Ok(Self { block_type, size, payload_size, checksum })
    }

    /// What decoding this block allocates, beside its payload and its data.
    pub(crate) fn working_memory(&self) -> u64 {
        self.block_type.working_memory(self.size as usize)
    }

    /// What a reader needs for this block in all.
    pub(crate) fn memory(&self) -> u64 {
        u64::from(self.size) + u64::from(self.payload_size) + self.working_memory()
    }

    /// Checks that the `options` allow this block, to a reader that holds so much `beside` it.
    pub(crate) fn admit(&self, beside: u64, options: &DecompressOptions) -> Result<(), Error> {
        Limit::BlockSize.check(self.size.into(), options.max_block_size)?;
        Limit::Memory.check(self.memory() + beside, options.max_memory)
    }
}

/// The checksum in a block's header. It covers the block's number, to notice one out of place.
fn header_checksum(entry: &[u8; ENTRY_SIZE], number: u32) -> [u8; 4] {
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(&number.to_le_bytes());
    checksum.update(entry);
    checksum.finalize().to_le_bytes()
}

fn block_header(entry: Entry, number: u32) -> [u8; BLOCK_HEADER_SIZE] {
    let entry = entry.to_bytes();
    let mut header = [0; BLOCK_HEADER_SIZE];
    header[..ENTRY_SIZE].copy_from_slice(&entry);
    header[ENTRY_SIZE..].copy_from_slice(&header_checksum(&entry, number));
    header
}

/// One block of a file, as [`SeekReader::blocks`](crate::SeekReader::blocks) lists it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockInfo {
    pub(crate) entry: Entry,
    /// Its place in its frame.
    number: u32,
    /// Where its header is in the compressed input.
    pub(crate) offset: u64,
    /// Where its bytes start in the decoded data.
    pub(crate) start: u64,
}

impl BlockInfo {
    /// Its part of the decoded data.
    pub fn range(&self) -> std::ops::Range<u64> {
        self.start..self.start + u64::from(self.entry.size)
    }

    /// The bytes that it takes in the file, with its header.
    pub fn compressed_size(&self) -> u64 {
        BLOCK_HEADER_SIZE as u64 + u64::from(self.entry.payload_size)
    }

    /// The name of its type in the format, such as `stored` or `static`.
    pub fn kind(&self) -> &'static str {
        self.entry.block_type.name()
    }

    pub(crate) fn payload_offset(&self) -> u64 {
        self.offset + BLOCK_HEADER_SIZE as u64
    }

    pub(crate) fn header(&self) -> [u8; BLOCK_HEADER_SIZE] {
        block_header(self.entry, self.number)
    }
}
