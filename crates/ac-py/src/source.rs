//! A Python file, as the input of a reader.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::{PyBlockingIOError, PyOSError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::failure::would_block;

/// A file allocates all that it is asked for, even if a pipe then gives it little.
const LONGEST_READ: usize = 1 << 20;

/// Every exception of the file passes for a stall, so that the reader keeps its place and can be
/// called again. The exception itself waits in here.
#[derive(Clone)]
pub struct Source(Arc<Shared>);

struct Shared {
    file: Py<PyAny>,
    /// A buffered `read` drops what it has gathered if it fails, and `read1` gathers nothing.
    has_read1: bool,
    /// `read1` has given nothing. Only `read` can tell if the file has ended or is not ready.
    is_in_doubt: AtomicBool,
    exception: Mutex<Option<PyErr>>,
}

impl Source {
    pub fn new(file: Py<PyAny>, has_read1: bool) -> Self {
        Self(Arc::new(Shared {
            file,
            has_read1,
            is_in_doubt: false.into(),
            exception: Mutex::new(None),
        }))
    }

    /// What the file last raised, if nobody has taken that yet.
    pub fn exception(&self) -> MutexGuard<'_, Option<PyErr>> {
        self.0.exception.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn tell(&self, py: Python) -> PyResult<u64> {
        self.0.file.bind(py).call_method0("tell")?.extract()
    }

    pub fn move_to(&self, py: Python, position: u64) -> PyResult<()> {
        self.0.file.bind(py).call_method1("seek", (position, 0)).map(drop)
    }

    fn call<T>(&self, work: impl FnOnce(&Bound<PyAny>) -> PyResult<T>) -> io::Result<T> {
        Python::attach(|py| {
            work(self.0.file.bind(py)).map_err(|exception| {
                let would_block = exception.is_instance_of::<PyBlockingIOError>(py);
                *self.exception() = Some(exception);
                if would_block { ErrorKind::WouldBlock } else { ErrorKind::TimedOut }.into()
            })
        })
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = buffer.len().min(LONGEST_READ);
        self.call(|file| {
            let mut read = |method: &str, wanted: usize| {
                let bytes: Option<PyBackedBytes> =
                    file.call_method1(method, (wanted,))?.extract()?;
                let bytes =
                    bytes.ok_or_else(|| would_block(file.py(), "the file has no bytes ready"))?;
                let too_many =
                    || PyOSError::new_err("the file gave more bytes than were asked for");
                buffer.get_mut(..bytes.len()).ok_or_else(too_many)?.copy_from_slice(&bytes);
                Ok(bytes.len())
            };
            if !self.0.has_read1 {
                return read("read", wanted);
            }
            if !self.0.is_in_doubt.load(Relaxed) {
                let count = read("read1", wanted)?;
                if count > 0 {
                    return Ok(count);
                }
            }
            self.0.is_in_doubt.store(true, Relaxed);
            read("read", wanted.min(1)).inspect(|_| self.0.is_in_doubt.store(false, Relaxed))
        })
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let arguments: (i128, u8) = match to {
            SeekFrom::Start(position) => (position.into(), 0),
            SeekFrom::Current(distance) => (distance.into(), 1),
            SeekFrom::End(distance) => (distance.into(), 2),
        };
        self.call(|file| file.call_method1("seek", arguments).and_then(|_| self.tell(file.py())))
    }
}
