use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};

use ac_codecs::Decoder;

use crate::frame::{BLOCK_HEADER_SIZE, BlockInfo, read_index};
use crate::reader::read_buffered;
use crate::workspace::Workspace;
use crate::{DecompressOptions, Error, Limit};

/// Random access to the decoded bytes of a file of one or more frames.
///
/// It reads the indexes, and then decodes and checks only the blocks that are asked for, on the
/// calling thread. A damaged block does not keep the others from being read.
///
/// ```
/// use ac_stream::{CompressOptions, DecompressOptions, SeekReader};
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let packed = ac_stream::compress(b"abracadabra", &CompressOptions::new())?;
/// let mut reader = SeekReader::new(Cursor::new(packed), &DecompressOptions::new())?;
/// reader.seek(SeekFrom::End(-4))?;
/// assert_eq!(std::io::read_to_string(reader)?, "abra");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct SeekReader<R> {
    input: R,
    options: DecompressOptions,
    blocks: Vec<BlockInfo>,
    frames: u64,
    workspace: Workspace<Decoder>,
    /// The part of the decoded data that the workspace holds.
    loaded: std::ops::Range<u64>,
    position: u64,
}

impl<R: Read + Seek> SeekReader<R> {
    /// Reads the indexes of `input`, all of which must be frames.
    ///
    /// # Errors
    ///
    /// As [`decompress`](crate::decompress), but damage inside a block shows only when it is read.
    /// [`Error::Io`] if the input fails or cannot seek.
    pub fn new(mut input: R, options: &DecompressOptions) -> Result<Self, Error> {
        let (blocks, frames) = read_index(&mut input, options.max_memory)?;
        let (options, workspace) = (options.clone(), Workspace::new(options.decoder()));
        let reader = Self { input, options, blocks, frames, workspace, loaded: 0..0, position: 0 };
        Limit::Output.check(reader.size(), reader.options.max_output)?;
        Ok(reader)
    }

    /// The length of the decoded data.
    pub fn size(&self) -> u64 {
        self.blocks.last().map_or(0, |block| block.range().end)
    }

    /// The number of frames.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// The blocks of all frames, in order.
    pub fn blocks(&self) -> &[BlockInfo] {
        &self.blocks
    }

    /// Gives the input back.
    pub fn into_inner(self) -> R {
        self.input
    }

    fn load(&mut self, block: BlockInfo) -> Result<(), Error> {
        self.loaded = 0..0;
        block.entry.admit(&self.options)?;
        let mut header = [0; BLOCK_HEADER_SIZE];
        self.input.seek(SeekFrom::Start(block.offset))?;
        self.input.read_exact(&mut header)?;
        if header != block.header() {
            return Err(Error::Corrupt {
                offset: block.offset,
                what: "a block header disagrees with the index",
            });
        }
        self.workspace.read_payload(&mut self.input, &block)?;
        self.workspace.decode(&block)?;
        self.loaded = block.range();
        Ok(())
    }
}

impl<R: Read + Seek> BufRead for SeekReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if !self.loaded.contains(&self.position) {
            let index = self.blocks.partition_point(|block| block.range().end <= self.position);
            let Some(&block) = self.blocks.get(index) else { return Ok(&[]) };
            self.load(block)?;
        }
        Ok(&self.workspace.data[(self.position - self.loaded.start) as usize..])
    }

    fn consume(&mut self, count: usize) {
        self.position = self.position.saturating_add(count as u64);
    }
}

impl<R: Read + Seek> Read for SeekReader<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, output)
    }
}

impl<R: Read + Seek> Seek for SeekReader<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(distance) => self.size().checked_add_signed(distance),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
        };
        let outside =
            || io::Error::new(ErrorKind::InvalidInput, "seek to before the start, or past 2^64");
        self.position = position.ok_or_else(outside)?;
        Ok(self.position)
    }
}
