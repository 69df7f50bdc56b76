use std::io::{self, ErrorKind, Read, Write};

use ac_codecs::Encoder;

use crate::frame::{Entry, FrameBuilder};
use crate::options::Settings;
use crate::pipeline::{Pipeline, Wait};
use crate::unsent::Unsent;
use crate::workspace::Workspace;
use crate::{CompressOptions, Error};

/// Compresses what is written to it into one frame.
///
/// Call [`finish`](Self::finish) at the end. Dropping it writes nothing more, so that a stream
/// which was given up never passes for a whole one.
///
/// If the output fails with `WouldBlock` or `TimedOut`, make the same call again: a `write` that
/// fails has taken nothing, and [`try_finish`](Self::try_finish) can be repeated. After any other
/// failure to write, every call fails.
///
/// It holds a few blocks per thread, and 13 bytes for each block written. Once its threads have
/// started, the copy in a forked child writes nothing more, and fails.
///
/// ```
/// use ac_stream::{CompressOptions, DecompressOptions, Writer};
/// use std::io::Write;
///
/// let mut writer = Writer::new(Vec::new(), &CompressOptions::new().level(9))?;
/// write!(writer, "{} green bottles", 10)?;
/// let packed = writer.finish()?;
/// assert_eq!(ac_stream::decompress(&packed, &DecompressOptions::new())?, b"10 green bottles");
/// # Ok::<(), ac_stream::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "the frame is incomplete until `finish` is called"]
pub struct Writer<W> {
    output: W,
    settings: Settings,
    flush_ends_block: bool,
    /// `None` once its end has been made.
    frame: Option<FrameBuilder>,
    /// Its `data` is the block being gathered.
    current: Workspace<Encoder>,
    pipeline: Pipeline<(Entry, Workspace<Encoder>)>,
    unsent: Option<Unsent>,
    failure: Option<Error>,
}

impl<W: Write> Writer<W> {
    /// Checks the options and writes the frame's header, or keeps it if the output is not ready.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOption`] if an option is out of range, and [`Error::Io`] if the output fails.
    pub fn new(output: W, options: &CompressOptions) -> Result<Self, Error> {
        let settings = options.settings()?;
        let (frame, header) = FrameBuilder::new(settings.block_size);
        let mut writer = Self {
            output,
            flush_ends_block: options.flush_ends_block,
            frame: Some(frame),
            current: Workspace::new(settings.encoder.clone()),
            settings,
            pipeline: Pipeline::new(options.threads),
            unsent: Some(Unsent::new(header.into(), None)),
            failure: None,
        };
        match writer.send() {
            Err(error) if !error.is_stall() => Err(error),
            _ => Ok(writer),
        }
    }

    /// Compresses all of `input`, with one copy fewer than [`io::copy`]. Returns its length.
    ///
    /// An input that would block is reported only when every full block has been written.
    ///
    /// # Errors
    ///
    /// If the input or the output fails. What was read is kept.
    pub fn copy_from(&mut self, mut input: impl Read) -> io::Result<u64> {
        let mut copied = 0;
        loop {
            let room = self.make_room()?;
            let data = &mut self.current.data;
            let before = data.len();
            data.reserve_exact(room);
            let outcome = input.by_ref().take(room as u64).read_to_end(data);
            copied += (data.len() - before) as u64;
            match outcome {
                Ok(count) if count < room => return Ok(copied),
                Ok(_) => {}
                Err(error)
                    if error.kind() == ErrorKind::WouldBlock && !self.pipeline.is_empty() =>
                {
                    self.guarded(|writer| writer.write_done(Wait::Briefly))?;
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// Writes the last block and the index, flushes, and gives the output back.
    ///
    /// # Errors
    ///
    /// As [`try_finish`](Self::try_finish), but all are final: an output that is not ready is an
    /// error of the kind `Other`.
    pub fn finish(mut self) -> Result<W, Error> {
        match self.try_finish() {
            Ok(()) => Ok(self.output),
            Err(error) if error.is_stall() => {
                let text =
                    format!("the frame is unfinished (try_finish allows another try): {error}");
                Err(Error::Io(io::Error::other(text)))
            }
            Err(error) => Err(error),
        }
    }

    /// As [`finish`](Self::finish), but it can be called again if the output is not ready. No more
    /// data can follow once it has come to the index.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if the output fails or has failed for good before, and
    /// [`Error::InvalidOption`] if the frame would have 2³² blocks.
    pub fn try_finish(&mut self) -> Result<(), Error> {
        self.guarded(|writer| {
            writer.drain()?;
            writer.unsent = writer.frame.take().map(|frame| Unsent::new(frame.end(), None));
            writer.send()
        })?;
        Ok(self.output.flush()?)
    }

    /// The output.
    pub fn get_ref(&self) -> &W {
        &self.output
    }

    /// The output. Writing to it directly damages the frame.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.output
    }

    /// Sends what a stall has left over and runs `step`, unless part of a block may be missing.
    fn guarded(&mut self, step: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.duplicate());
        }
        let outcome = self.pipeline.check_process().and_then(|()| self.send());
        outcome.and_then(|()| step(self)).inspect_err(|error| {
            self.failure = (!error.is_stall()).then(|| error.duplicate());
        })
    }

    /// Sends off the current block if it is full, and returns the room in the one then current.
    fn make_room(&mut self) -> Result<usize, Error> {
        if self.current.data.len() == self.settings.block_size {
            self.guarded(|writer| writer.submit(true))?;
        } else if self.failure.is_some() {
            self.guarded(|_| Ok(()))?;
        } else if self.frame.is_none() {
            return Err(Error::InvalidOption("the frame has been finished"));
        }
        Ok(self.settings.block_size - self.current.data.len())
    }

    fn submit(&mut self, more_to_come: bool) -> Result<(), Error> {
        let next = Workspace::new(self.settings.encoder.clone());
        let mut job = std::mem::replace(&mut self.current, next);
        let layout = self.settings.layouts.of_next(&job.data);
        self.pipeline.push(more_to_come, move || (job.encode(&layout), job));
        if self.pipeline.is_full() {
            self.write_oldest(Wait::UntilDone)?;
        }
        Ok(())
    }

    /// Writes the oldest block if it is done in time, and says whether it was.
    fn write_oldest(&mut self, wait: Wait) -> Result<bool, Error> {
        let Some(frame) = &mut self.frame else { return Ok(false) };
        let Some((entry, done)) = self.pipeline.pop(wait) else { return Ok(false) };
        self.unsent = Some(Unsent::new(frame.block(entry)?.into(), Some(done)));
        self.send().map(|()| true)
    }

    fn write_done(&mut self, wait: Wait) -> Result<(), Error> {
        while self.write_oldest(wait)? {}
        Ok(())
    }

    fn send(&mut self) -> Result<(), Error> {
        let Some(unsent) = &mut self.unsent else { return Ok(()) };
        unsent.send(&mut self.output)?;
        if let Some(mut done) = self.unsent.take().and_then(Unsent::into_workspace)
            && self.current.data.is_empty()
        {
            done.data.clear();
            self.current = done;
        }
        Ok(())
    }

    fn drain(&mut self) -> Result<(), Error> {
        if !self.current.data.is_empty() {
            self.submit(false)?;
        }
        self.write_done(Wait::UntilDone)
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let count = self.make_room()?.min(data.len());
        self.current.data.extend_from_slice(&data[..count]);
        Ok(count)
    }

    /// Ends the current block early and flushes, so that all data so far can be decoded, unless
    /// [`flush_ends_block`](CompressOptions::flush_ends_block) is off.
    fn flush(&mut self) -> io::Result<()> {
        if self.flush_ends_block {
            self.guarded(Self::drain)?;
        } else {
            self.guarded(|writer| writer.write_done(Wait::No))?;
        }
        self.output.flush()
    }
}
