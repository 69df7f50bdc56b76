//! The decoded blocks of a Python file, one at a time.

use std::io::{BufRead, ErrorKind, Seek, SeekFrom};

use ac_stream::{DecompressOptions, Error, Reader, SeekReader};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::failure::from_stream;
use crate::source::Source;

/// Reads straight through until a seek leaves the block, so that a pipe needs no index.
pub struct Blocks {
    input: Input,
    source: Source,
    options: DecompressOptions,
    /// Where the compressed data starts in the file.
    start: u64,
    /// The length of the block in hand. The input is told of its use only when it is left.
    size: usize,
    used: usize,
}

enum Input {
    Stream(Box<Reader<Source>>),
    Indexed(Box<SeekReader<Source>>),
}

impl Input {
    fn buffered(&mut self) -> &mut (dyn BufRead + Send) {
        match self {
            Self::Stream(reader) => reader,
            Self::Indexed(reader) => reader,
        }
    }
}

impl Blocks {
    pub fn new(source: Source, start: u64, options: DecompressOptions) -> Self {
        let input = Input::Stream(Box::new(Reader::new(source.clone(), &options)));
        Self { input, source, options, start, size: 0, used: 0 }
    }

    /// How many bytes can be had without the file.
    pub fn ready(&self) -> usize {
        self.size - self.used
    }

    /// The rest of this block, or else the next. It is empty at the end.
    pub fn fill(&mut self, py: Python) -> PyResult<&[u8]> {
        if self.ready() == 0 {
            self.advance(py)?;
        }
        if self.size == 0 {
            return Ok(&[]);
        }
        Ok(&self.input.buffered().fill_buf().map_err(from_stream)?[self.used..])
    }

    pub fn consume(&mut self, count: usize) {
        self.used += count;
    }

    /// Moves by `distance` if that stays in the block, and says whether it did.
    pub fn step(&mut self, distance: i128) -> bool {
        let used = usize::try_from(self.used as i128 + distance).ok();
        used.filter(|&used| used <= self.size).inspect(|&used| self.used = used).is_some()
    }

    /// Goes to `offset` from the start or the end, or to the nearest place in the data.
    pub fn seek(&mut self, py: Python, offset: i128, from_end: bool) -> PyResult<u64> {
        let go = |reader: &mut SeekReader<Source>| {
            let size = i128::from(reader.size());
            if from_end || offset > size {
                reader.check().map_err(from_stream)?;
            }
            let position = (offset + if from_end { size } else { 0 }).clamp(0, size);
            reader.seek(SeekFrom::Start(position as u64)).map_err(from_stream)
        };
        let position = if let Input::Indexed(reader) = &mut self.input {
            go(reader)?
        } else {
            let resume = self.source.tell(py)?;
            let outcome = self.index(py).and_then(|mut reader| Ok((go(&mut reader)?, reader)));
            let (position, reader) =
                outcome.or_else(|error| self.source.move_to(py, resume).and(Err(error)))?;
            self.input = Input::Indexed(Box::new(reader));
            position
        };
        (self.size, self.used) = (0, 0);
        Ok(position)
    }

    fn index(&self, py: Python) -> PyResult<SeekReader<Source>> {
        py.detach(|| SeekReader::starting_at(self.source.clone(), self.start, &self.options))
            .map_err(|error| self.exception(&error).unwrap_or_else(|| from_stream(error)))
    }

    fn advance(&mut self, py: Python) -> PyResult<()> {
        self.input.buffered().consume(self.size);
        (self.size, self.used) = (0, 0);
        self.size = loop {
            let input = self.input.buffered();
            match py.detach(|| input.fill_buf().map(<[u8]>::len)).map_err(Error::from) {
                Ok(size) => break size,
                Err(error) if !is_stall(&error) => return Err(from_stream(error)),
                // Without an exception, it is the echo of one that was raised early, as below.
                Err(error) => self.exception(&error).map_or(Ok(()), Err)?,
            }
        };
        // Other exceptions wait behind the blocks that were read ahead, but Ctrl-C must not.
        let urgent = self.source.exception().take_if(|it| !it.is_instance_of::<PyException>(py));
        urgent.map_or_else(|| py.check_signals(), Err)?;
        match &self.input {
            // As after reading straight through, the file tells where the data has ended.
            Input::Indexed(reader) if self.size == 0 => {
                self.source.move_to(py, self.start + reader.compressed_size())
            }
            _ => Ok(()),
        }
    }

    fn exception(&self, error: &Error) -> Option<PyErr> {
        self.source.exception().take_if(|_| is_stall(error))
    }
}

fn is_stall(error: &Error) -> bool {
    let kinds = [ErrorKind::WouldBlock, ErrorKind::TimedOut];
    matches!(error, Error::Io(error) if kinds.contains(&error.kind()))
}
