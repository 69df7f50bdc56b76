use std::io::{self, BufRead, ErrorKind, Read};
use std::mem;

use crate::block::BlockDecoder;
use crate::frame::{BlockInfo, FrameParser};
use crate::lookahead::Lookahead;
use crate::pipeline::{Pipeline, Wait};
use crate::workspace::Workspace;
use crate::{DecompressOptions, Error, Limit};

/// Decompresses one frame or several in a row, from any reader.
///
/// It hands out only bytes that have passed their checksum, and every block before a fault. The
/// stream is known to be whole when it reaches its end without an error.
///
/// If the input fails with `WouldBlock` or `TimedOut`, read again: nothing is lost. Any other error
/// is permanent.
///
/// On one thread it never reads past the block that it is asked for. On more it reads ahead, but
/// hands out all that it has before it waits for an input that has paused after a block or a frame.
/// It can see a pause inside a block only if the input is non-blocking. Once its threads have
/// started, the copy in a forked child only fails.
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
    input: Lookahead<R>,
    options: DecompressOptions,
    parser: FrameParser,
    /// A block whose header has been read, waiting for memory to come free.
    waiting: Option<BlockInfo>,
    /// A block that has its memory, and is waiting for the rest of its payload.
    arriving: Option<Job>,
    pipeline: Pipeline<(Job, Result<(), Error>)>,
    /// By the jobs that are arriving or in the pipeline.
    memory_in_use: u64,
    /// Its `data` is being handed out, from `position` on. The next job takes it over before it
    /// allocates, so its memory is always within what the last one left free.
    current: Workspace<BlockDecoder>,
    position: usize,
    flow: Flow,
}

#[derive(Debug)]
struct Job {
    block: BlockInfo,
    workspace: Workspace<BlockDecoder>,
    memory: u64,
}

/// How the input was when it was last asked.
#[derive(Debug)]
enum Flow {
    Open,
    /// It would block. The blocks in hand come first, for as long as they are done.
    Paused,
    Ended,
    /// To be told once the blocks before it are out.
    Failed(Error),
}

impl<R: Read> Reader<R> {
    /// A reader at the start of a frame. It reads nothing yet.
    pub fn new(input: R, options: &DecompressOptions) -> Self {
        Self {
            input: Lookahead::new(input),
            options: options.clone(),
            parser: FrameParser::new(options),
            waiting: None,
            arriving: None,
            pipeline: Pipeline::new(options.threads),
            memory_in_use: 0,
            current: Workspace::new(options.decoder()),
            position: 0,
            flow: Flow::Open,
        }
    }

    /// The input.
    pub fn get_ref(&self) -> &R {
        &self.input.input
    }

    /// The input. Reading from it directly takes bytes out of the frame.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.input.input
    }

    /// Gives the input back.
    pub fn into_inner(self) -> R {
        self.input.input
    }

    /// Makes the next block current, or leaves none at the end.
    fn advance(&mut self) -> Result<(), Error> {
        self.pipeline.check_process()?;
        let Some((job, outcome)) = self.next_done() else { return self.ending() };
        self.memory_in_use -= job.memory;
        if let Err(error) = outcome {
            (self.pipeline, self.arriving) = (Pipeline::new(1), None);
            self.flow = Flow::Failed(error);
            return self.ending();
        }
        (self.current, self.position) = (job.workspace, 0);
        Ok(())
    }

    /// Keeps the threads busy, and waits for the oldest job if there is one.
    fn next_done(&mut self) -> Option<(Job, Result<(), Error>)> {
        while matches!(self.flow, Flow::Open | Flow::Paused) {
            let wait = if self.input.has_paused { Wait::UntilDone } else { Wait::Briefly };
            if matches!(self.flow, Flow::Paused)
                && let Some(done) = self.pipeline.pop(wait)
            {
                return Some(done);
            }
            self.input.has_paused &= !self.pipeline.is_empty();
            self.flow = match self.read_ahead() {
                Ok(flow) => flow,
                Err(Error::Io(error))
                    if error.kind() == ErrorKind::WouldBlock
                        && (self.input.has_paused || !self.pipeline.is_empty()) =>
                {
                    Flow::Paused
                }
                Err(error) => Flow::Failed(error),
            };
            if matches!(self.flow, Flow::Open) {
                break;
            }
        }
        self.pipeline.pop(Wait::UntilDone)
    }

    /// Starts jobs until threads, memory or input run out.
    fn read_ahead(&mut self) -> Result<Flow, Error> {
        while !self.pipeline.is_full() {
            if let Some(job) = &mut self.arriving {
                self.input.is_on = self.pipeline.is_threaded() && is_far_in(&job.block);
                if self.input.is_idle() {
                    // The standard library's own readers fill a buffer without clearing it first.
                    job.workspace.read_payload(&mut self.input.input, &job.block)?;
                } else {
                    self.input.due =
                        job.block.entry.payload_size as usize - job.workspace.arrived();
                    job.workspace.read_payload(&mut self.input, &job.block)?;
                }
                self.submit();
            } else if let Some(block) = self.waiting {
                block.entry.admit(0, &self.options)?;
                Limit::Output.check(block.range().end, self.options.max_output)?;
                let room = self.options.max_memory - self.memory_in_use;
                let threads = affordable_threads(&block, self.options.max_memory);
                if block.entry.memory() > room || !self.pipeline.try_narrow_to(threads) {
                    break;
                }
                (self.waiting, self.arriving) = (None, Some(self.job(block, room)));
            } else {
                self.input.is_on &= !self.options.single_frame;
                let Some(block) = self.parser.next_block(&mut self.input)? else {
                    return Ok(Flow::Ended);
                };
                self.waiting = Some(block);
            }
        }
        Ok(Flow::Open)
    }

    fn job(&mut self, block: BlockInfo, room: u64) -> Job {
        let mut workspace = mem::replace(&mut self.current, Workspace::new(self.options.decoder()));
        self.position = 0;
        let memory = workspace.turn_to(&block.entry, room);
        self.memory_in_use += memory;
        Job { block, workspace, memory }
    }

    fn submit(&mut self) {
        let Some(mut job) = self.arriving.take() else { return };
        self.pipeline.push(is_far_in(&job.block), move || {
            let outcome = job.workspace.decode(&job.block);
            (job, outcome)
        });
    }

    /// Why there is no block to hand out.
    fn ending(&mut self) -> Result<(), Error> {
        let Flow::Failed(error) = mem::replace(&mut self.flow, Flow::Ended) else { return Ok(()) };
        // The first report is the original, which may hold more than a copy can.
        self.flow = if error.is_stall() { Flow::Open } else { Flow::Failed(error.duplicate()) };
        Err(error)
    }
}

/// Allocators keep what a thread has freed, so every thread that may get such a block counts, even
/// when idle. The buffers are not the thread's, and count only while its own memory is a good part.
fn affordable_threads(block: &BlockInfo, max_memory: u64) -> usize {
    let each = block.entry.memory().min(4 * block.entry.working_memory());
    (max_memory / each.max(1)).try_into().unwrap_or(usize::MAX)
}

/// Whether the input has turned out long enough to be worth threads.
fn is_far_in(block: &BlockInfo) -> bool {
    block.range().end >= 1 << 20
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position == self.current.decoded().len() {
            self.advance()?;
        }
        Ok(&self.current.decoded()[self.position..])
    }

    fn consume(&mut self, count: usize) {
        self.position += count.min(self.current.decoded().len() - self.position);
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
