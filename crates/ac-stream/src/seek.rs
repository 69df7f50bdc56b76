use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};

use crate::block::BlockDecoder;
use crate::frame::{BLOCK_HEADER_SIZE, BlockInfo, Index, Shifted};
use crate::reader::read_buffered;
use crate::workspace::Workspace;
use crate::{DecompressOptions, Error, Limit};

/// Random access to the decoded bytes of a file of one or more frames.
///
/// It reads the indexes, and then decodes and checks only the blocks that are asked for, on the
/// calling thread. A damaged block does not keep the others from being read, and after an error
/// of the input the next read goes on from where that one stopped.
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
    input: Shifted<R>,
    options: DecompressOptions,
    index: Index,
    workspace: Workspace<BlockDecoder>,
    /// The block that is being read, and what has arrived of its header.
    arriving: Option<(BlockInfo, Vec<u8>)>,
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
    pub fn new(input: R, options: &DecompressOptions) -> Result<Self, Error> {
        let reader = Self::starting_at(input, 0, options)?;
        reader.check().map(|()| reader)
    }

    /// Reads the frames that start so many bytes into `input`, for as far as they are sound.
    ///
    /// If they are cut short or followed by something else, the whole blocks before that can still
    /// be read. Reading past those, or seeking from the end, gives the error that
    /// [`check`](Self::check) gives. Offsets in errors count from `start`.
    ///
    /// ```
    /// use ac_stream::{CompressOptions, DecompressOptions, SeekReader, compress};
    /// use std::io::{Cursor, Seek, SeekFrom};
    ///
    /// let frame = compress(b"abracadabra", &CompressOptions::new())?;
    /// let file = Cursor::new([b"before", &frame[..], b"after"].concat());
    /// let options = DecompressOptions::new().single_frame(true);
    /// let mut reader = SeekReader::starting_at(file, 6, &options)?;
    /// assert_eq!(reader.compressed_size(), frame.len() as u64);
    /// reader.seek(SeekFrom::End(-4))?;
    /// assert_eq!(std::io::read_to_string(reader)?, "abra");
    /// # Ok::<(), ac_stream::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::OverLimit`] if the index or the whole data is larger than the options allow, and
    /// [`Error::Io`] if the input fails or cannot seek.
    pub fn starting_at(input: R, start: u64, options: &DecompressOptions) -> Result<Self, Error> {
        let mut input = Shifted { input, start };
        let index = Index::read(&mut input, options)?;
        if index.fault.is_none() {
            Limit::Output.check(index.size(), options.max_output)?;
        }
        let (options, workspace) = (options.clone(), Workspace::new(options.decoder()));
        Ok(Self { input, options, index, workspace, arriving: None, loaded: 0..0, position: 0 })
    }

    /// Checks that the input is whole frames, as it always is after [`new`](Self::new).
    ///
    /// # Errors
    ///
    /// What [`decompress`](crate::decompress) would find after the last of the blocks.
    pub fn check(&self) -> Result<(), Error> {
        self.index.fault.as_ref().map_or(Ok(()), |fault| Err(fault.duplicate()))
    }

    /// The length of the decoded data.
    pub fn size(&self) -> u64 {
        self.index.size()
    }

    /// The bytes of the input that the frames take, with any padding after them.
    pub fn compressed_size(&self) -> u64 {
        self.index.compressed_size
    }

    /// The number of frames.
    pub fn frames(&self) -> u64 {
        self.index.frames
    }

    /// The blocks of all frames, in order.
    pub fn blocks(&self) -> &[BlockInfo] {
        &self.index.blocks
    }

    /// The input.
    pub fn get_ref(&self) -> &R {
        &self.input.input
    }

    /// The input, which may be moved freely.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.input.input
    }

    /// Gives the input back.
    pub fn into_inner(self) -> R {
        self.input.input
    }

    fn load(&mut self, block: BlockInfo) -> Result<(), Error> {
        self.loaded = 0..0;
        let mut header = match self.arriving.take() {
            Some((arriving, header)) if arriving == block => header,
            _ => {
                block.entry.admit(self.index.memory(), &self.options)?;
                Limit::Output.check(block.range().end, self.options.max_output)?;
                self.workspace.turn_to(&block.entry, self.options.max_memory - self.index.memory());
                Vec::with_capacity(BLOCK_HEADER_SIZE)
            }
        };
        let outcome = self.read_block(&block, &mut header);
        if let Err(Error::Io(_)) = outcome {
            self.arriving = Some((block, header));
        }
        outcome.and_then(|()| self.workspace.decode(&block))?;
        self.loaded = block.range();
        Ok(())
    }

    /// Reads what is missing of a block's `header` and payload.
    fn read_block(&mut self, block: &BlockInfo, header: &mut Vec<u8>) -> Result<(), Error> {
        let arrived = header.len() + self.workspace.arrived();
        let input = self.input.at(block.offset + arrived as u64)?;
        input.take((BLOCK_HEADER_SIZE - header.len()) as u64).read_to_end(header)?;
        if *header != block.header() {
            return Err(Error::Corrupt {
                offset: block.offset,
                what: "a block header disagrees with the index",
            });
        }
        self.workspace.read_payload(input, block)
    }
}

impl<R: Read + Seek> BufRead for SeekReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if !self.loaded.contains(&self.position) {
            let index = self.blocks().partition_point(|block| block.range().end <= self.position);
            let Some(&block) = self.blocks().get(index) else {
                self.check()?;
                return Ok(&[]);
            };
            self.load(block)?;
        }
        Ok(&self.workspace.decoded()[(self.position - self.loaded.start) as usize..])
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
            SeekFrom::End(distance) => {
                self.check().map(|()| self.size())?.checked_add_signed(distance)
            }
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
        };
        let outside =
            || io::Error::new(ErrorKind::InvalidInput, "seek to before the start, or past 2^64");
        self.position = position.ok_or_else(outside)?;
        Ok(self.position)
    }
}
