use std::io::{self, Read, Write};

use ac_codecs::Encoder;

use crate::frame::{Entry, FrameBuilder};
use crate::options::Settings;
use crate::pipeline::Pipeline;
use crate::workspace::Workspace;
use crate::{CompressOptions, Error};

/// Compresses what is written to it into one frame.
///
/// Call [`finish`](Self::finish) at the end. Dropping it writes nothing more, so that a stream
/// which was given up never passes for a whole one. Once a block has failed to be written,
/// every call fails.
///
/// It holds a few blocks per thread, and 13 bytes for each block written.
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
    frame: FrameBuilder,
    /// Its `data` is the block being gathered.
    current: Workspace<Encoder>,
    pipeline: Pipeline<(Entry, Workspace<Encoder>)>,
    failure: Option<Error>,
}

impl<W: Write> Writer<W> {
    /// Checks the options and writes the frame's header.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOption`] if an option is out of range, and [`Error::Io`] if the output fails.
    pub fn new(mut output: W, options: &CompressOptions) -> Result<Self, Error> {
        let settings = options.settings()?;
        let (frame, header) = FrameBuilder::new(settings.block_size);
        output.write_all(&header)?;
        let (current, pipeline) =
            (Workspace::new(settings.encoder.clone()), Pipeline::new(options.threads));
        Ok(Self { output, settings, frame, current, pipeline, failure: None })
    }

    /// Compresses all of `input`, with one copy fewer than [`io::copy`]. Returns its length.
    ///
    /// # Errors
    ///
    /// If the input fails, in which case what was read is kept, or as [`finish`](Self::finish).
    pub fn copy_from(&mut self, mut input: impl Read) -> io::Result<u64> {
        let mut copied = 0;
        loop {
            let room = self.make_room()?;
            self.current.data.reserve_exact(room);
            let count = input.by_ref().take(room as u64).read_to_end(&mut self.current.data)?;
            copied += count as u64;
            if count < room {
                return Ok(copied);
            }
        }
    }

    /// Writes the last block and the index, flushes, and gives the output back.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if the output fails or has failed on a block before, and
    /// [`Error::InvalidOption`] if the frame would have 2³² blocks.
    pub fn finish(mut self) -> Result<W, Error> {
        self.guarded(Self::drain)?;
        self.output.write_all(&self.frame.end())?;
        self.output.flush()?;
        Ok(self.output)
    }

    /// The output.
    pub fn get_ref(&self) -> &W {
        &self.output
    }

    /// The output. Writing to it directly damages the frame.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.output
    }

    /// Runs `step` unless an earlier one failed, since part of a block may then be missing.
    fn guarded(&mut self, step: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        match &self.failure {
            Some(failure) => Err(failure.duplicate()),
            None => step(self).inspect_err(|error| self.failure = Some(error.duplicate())),
        }
    }

    /// Sends off the current block if it is full, and returns the room in the one then current.
    fn make_room(&mut self) -> Result<usize, Error> {
        let is_full = self.current.data.len() == self.settings.block_size;
        self.guarded(|writer| if is_full { writer.submit(true) } else { Ok(()) })?;
        Ok(self.settings.block_size - self.current.data.len())
    }

    fn submit(&mut self, more_to_come: bool) -> Result<(), Error> {
        let next = Workspace::new(self.settings.encoder.clone());
        let mut job = std::mem::replace(&mut self.current, next);
        self.pipeline.push(more_to_come, move || (job.encode(), job));
        if self.pipeline.is_full() { self.write_oldest() } else { Ok(()) }
    }

    /// Writes a finished block, and makes its workspace current. The current one must be empty.
    fn write_oldest(&mut self) -> Result<(), Error> {
        let Some((entry, mut done)) = self.pipeline.pop() else { return Ok(()) };
        self.output.write_all(&self.frame.block(entry)?)?;
        self.output.write_all(&done.payload)?;
        done.data.clear();
        self.current = done;
        Ok(())
    }

    fn drain(&mut self) -> Result<(), Error> {
        if !self.current.data.is_empty() {
            self.submit(false)?;
        }
        while !self.pipeline.is_empty() {
            self.write_oldest()?;
        }
        Ok(())
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let count = self.make_room()?.min(data.len());
        self.current.data.extend_from_slice(&data[..count]);
        Ok(count)
    }

    /// Ends the current block early and flushes, so that all data so far can be decoded.
    fn flush(&mut self) -> io::Result<()> {
        self.guarded(Self::drain)?;
        self.output.flush()
    }
}
