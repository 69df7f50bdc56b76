use std::io::{self, BufRead, Read};

use ac_codecs::Decoder;

use crate::frame::{BlockInfo, FrameParser};
use crate::pipeline::Pipeline;
use crate::workspace::Workspace;
use crate::{DecompressOptions, Error, Limit};

/// Decompresses one frame or several in a row, from any reader.
///
/// It hands out only bytes that have passed their checksum, and every block before a fault. The
/// stream is known to be whole when it reaches its end without an error. An error is permanent.
///
/// On one thread it never reads past the block that it is asked for. On more it reads ahead, so
/// prefer one for a live connection.
///
/// ```
/// use ac_stream::{CompressOptions, DecompressOptions, Reader};
/// use std::io::BufRead;
///
/// let packed = ac_stream::compress(b"one\ntwo\n", &CompressOptions::new())?;
/// let lines = Reader::new(&packed[..], &DecompressOptions::new()).lines();
/// assert_eq!(lines.collect::<Result<Vec<_>, _>>()?, ["one", "two"]);
/// # Ok::<(), ac_stream::Error>(())
/// ```
#[derive(Debug)]
pub struct Reader<R> {
    input: R,
    options: DecompressOptions,
    parser: FrameParser,
    /// A block whose header has been read, waiting for memory to come free.
    waiting: Option<BlockInfo>,
    /// Each job brings back its workspace, the memory charged for it, and how it went.
    pipeline: Pipeline<(Workspace<Decoder>, u64, Result<(), Error>)>,
    memory_in_use: u64,
    /// Its `data` is being handed out, from `position` on.
    current: Workspace<Decoder>,
    position: usize,
    /// How the input ended, to be told once the blocks before that are out.
    ending: Option<Result<(), Error>>,
}

impl<R: Read> Reader<R> {
    /// A reader at the start of a frame. It reads nothing yet.
    pub fn new(input: R, options: &DecompressOptions) -> Self {
        Self {
            input,
            options: options.clone(),
            parser: FrameParser::default(),
            waiting: None,
            pipeline: Pipeline::new(options.threads),
            memory_in_use: 0,
            current: Workspace::new(options.decoder()),
            position: 0,
            ending: None,
        }
    }

    /// Gives the input back.
    pub fn into_inner(self) -> R {
        self.input
    }

    /// Reads one block and starts decoding it. Says whether to go on to another.
    fn submit(&mut self) -> Result<bool, Error> {
        let next = match self.waiting.take() {
            None => self.parser.next_block(&mut self.input)?,
            waiting => waiting,
        };
        let Some(block) = next else {
            self.ending = Some(Ok(()));
            return Ok(false);
        };
        let memory = block.entry.admit(&self.options)?;
        Limit::Output.check(block.range().end, self.options.max_output)?;
        if memory > self.options.max_memory - self.memory_in_use {
            self.waiting = Some(block);
            return Ok(false);
        }
        let mut job = std::mem::replace(&mut self.current, Workspace::new(self.options.decoder()));
        self.position = 0;
        job.read_payload(&mut self.input, &block)?;
        self.memory_in_use += memory;
        let is_long_input = block.range().end >= 1 << 20;
        self.pipeline.push(is_long_input, move || {
            let result = job.decode(&block);
            (job, memory, result)
        });
        Ok(!self.pipeline.is_full())
    }

    /// Makes the next block current, or leaves none at the end.
    fn advance(&mut self) -> Result<(), Error> {
        while self.ending.is_none() {
            match self.submit() {
                Ok(true) => {}
                Ok(false) => break,
                Err(error) => self.ending = Some(Err(error)),
            }
        }
        if let Some((done, memory, result)) = self.pipeline.pop() {
            self.memory_in_use -= memory;
            if result.is_ok() {
                (self.current, self.position) = (done, 0);
                return Ok(());
            }
            (self.pipeline, self.ending) = (Pipeline::new(1), Some(result));
        }
        match &mut self.ending {
            // The first report is the original, which may hold more than a copy can.
            Some(Err(error)) => Err(std::mem::replace(error, error.duplicate())),
            _ => Ok(()),
        }
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position == self.current.data.len() {
            self.advance()?;
        }
        Ok(&self.current.data[self.position..])
    }

    fn consume(&mut self, count: usize) {
        self.position += count.min(self.current.data.len() - self.position);
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, output)
    }
}

pub(crate) fn read_buffered(reader: &mut impl BufRead, output: &mut [u8]) -> io::Result<usize> {
    if output.is_empty() {
        return Ok(0);
    }
    let count = reader.fill_buf()?.read(output)?;
    reader.consume(count);
    Ok(count)
}
