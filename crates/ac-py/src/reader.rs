//! The reading methods of a file. One that raises has taken nothing.

use std::io::Read;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use numpy::PyReadwriteArray1;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};

use crate::blocks::Blocks;
use crate::bytes_ahead::{BytesAhead, copy};
use crate::slot::Slot;

#[pyclass(frozen, module = "acz._native")]
pub struct Reader {
    state: Slot<BytesAhead>,
    /// A copy of the state's, since it can be asked for during a read.
    position: AtomicU64,
}

#[pymethods]
impl Reader {
    /// `size` bytes, or fewer at the end.
    fn read<'py>(&self, py: Python<'py>, size: usize) -> PyResult<Bound<'py, PyBytes>> {
        self.with(|state| state.gather(py, size, |_| None))
    }

    fn readline<'py>(&self, py: Python<'py>, size: usize) -> PyResult<Bound<'py, PyBytes>> {
        self.with(|state| state.gather(py, size, line_end))
    }

    /// The next line, if all of it is in the current block.
    fn ready_line<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyBytes>> {
        self.take_ready(py, line_end)
    }

    /// The next `size` bytes, if all of them are in the current block.
    fn ready_bytes<'py>(&self, size: &Bound<'py, PyAny>) -> Option<Bound<'py, PyBytes>> {
        let count = usize::try_from(size.cast_exact::<PyInt>().ok()?.extract::<i64>().ok()?).ok();
        self.take_ready(size.py(), |_| count)
    }

    /// Up to `size` bytes, which stay where they are. It waits only if none is ready.
    fn peek<'py>(&self, py: Python<'py>, size: usize) -> PyResult<Bound<'py, PyBytes>> {
        self.with(|state| {
            let bytes = state.fill(py)?;
            Ok(PyBytes::new(py, &bytes[..size.min(bytes.len())]))
        })
    }

    fn readinto(&self, py: Python, mut output: PyReadwriteArray1<u8>) -> PyResult<usize> {
        let output = output.as_slice_mut()?;
        self.with(|state| {
            let mut filled = 0;
            while filled < output.len() {
                let count = match state.fill(py) {
                    Ok([]) => break,
                    Ok(mut bytes) => bytes.read(&mut output[filled..])?,
                    Err(error) => {
                        state.unread(copy(py, &output[..filled])?);
                        return Err(error);
                    }
                };
                state.consume(py, count);
                filled += count;
            }
            Ok(filled)
        })
    }

    /// Puts back the `bytes` that were last read.
    fn unread(&self, bytes: Bound<PyBytes>) -> PyResult<()> {
        self.with(|state| {
            state.unread(bytes);
            Ok(())
        })
    }

    fn seek(&self, py: Python, offset: i128, from_end: bool) -> PyResult<u64> {
        self.with(|state| state.seek(py, offset, from_end).map(|()| state.position))
    }

    fn position(&self) -> u64 {
        self.position.load(Relaxed)
    }

    /// How many bytes can be read without the file, and so without a failure.
    fn ready(&self) -> PyResult<usize> {
        self.state.with(|state| Ok(state.ready()))
    }

    fn close(&self, py: Python) {
        self.state.close(py);
    }
}

impl Reader {
    pub fn new(blocks: Blocks) -> Self {
        Self { state: Slot::new(BytesAhead::new(blocks)), position: 0.into() }
    }

    fn with<R>(&self, work: impl FnOnce(&mut BytesAhead) -> PyResult<R>) -> PyResult<R> {
        self.state.with(|state| {
            let outcome = work(state);
            self.position.store(state.position, Relaxed);
            outcome
        })
    }

    /// It keeps the GIL throughout, and so needs no lock in the Python half.
    fn take_ready<'py>(
        &self,
        py: Python<'py>,
        find_end: impl Fn(&[u8]) -> Option<usize>,
    ) -> Option<Bound<'py, PyBytes>> {
        self.state.if_free(|state| {
            let rest = (state.ready() > 0).then(|| state.fill(py))?.ok()?;
            let bytes = PyBytes::new(py, rest.get(..find_end(rest)?)?);
            state.consume(py, bytes.as_bytes().len());
            self.position.store(state.position, Relaxed);
            Some(bytes)
        })
    }
}

fn line_end(bytes: &[u8]) -> Option<usize> {
    Some(memchr::memchr(b'\n', bytes)? + 1)
}
