//! Compressing into a Python file.

use std::io::{self, Write};

use numpy::PyReadonlyArray1;
use pyo3::exceptions::{PyBlockingIOError, PyValueError};
use pyo3::prelude::*;

use crate::failure::from_stream;

type Frame = ac_stream::Writer<Vec<u8>>;

/// Compresses into memory without the GIL, and then writes with it.
///
/// A file left open is closed while the interpreter shuts down, when `Python::attach` would panic.
/// Both halves are one native call, so that Ctrl-C cannot fall between them.
#[pyclass(module = "acz._native")]
pub struct Writer {
    frame: Option<Frame>,
    /// The garbage collector cannot see it here, and so cannot close it before we have finished.
    file: Py<PyAny>,
    /// Part of a block may be missing after a failed write, so it is permanent.
    failure: Option<PyErr>,
}

#[pymethods]
impl Writer {
    fn write(&mut self, py: Python, data: PyReadonlyArray1<u8>) -> PyResult<()> {
        let data = data.as_slice()?;
        self.step(py, |frame| frame.write_all(data))
    }

    fn flush(&mut self, py: Python) -> PyResult<()> {
        if self.frame.is_none() {
            return Ok(());
        }
        self.step(py, Write::flush)?;
        self.flush_file(py)
    }

    fn finish(&mut self, py: Python) -> PyResult<()> {
        let frame = self.frame.take().ok_or_else(closed)?;
        self.send(py, &py.detach(|| frame.finish()).map_err(from_stream)?)?;
        self.flush_file(py)
    }
}

impl Writer {
    pub fn new(frame: Frame, file: Py<PyAny>) -> Self {
        Self { frame: Some(frame), file, failure: None }
    }

    fn step(
        &mut self,
        py: Python,
        work: impl FnOnce(&mut Frame) -> io::Result<()> + Send,
    ) -> PyResult<()> {
        let frame = self.frame.as_mut().ok_or_else(closed)?;
        py.detach(|| work(frame)).map_err(from_stream)?;
        let bytes = std::mem::take(frame.get_mut());
        self.send(py, &bytes)
    }

    fn send(&mut self, py: Python, bytes: &[u8]) -> PyResult<()> {
        if self.failure.is_none() {
            self.failure = write_all(self.file.bind(py), bytes).err();
        }
        self.failure.as_ref().map_or(Ok(()), |failure| Err(failure.clone_ref(py)))
    }

    fn flush_file(&self, py: Python) -> PyResult<()> {
        self.file.bind(py).getattr_opt("flush")?.map_or(Ok(()), |flush| flush.call0().map(drop))
    }
}

fn write_all(file: &Bound<PyAny>, mut bytes: &[u8]) -> PyResult<()> {
    while !bytes.is_empty() {
        match file.call_method1("write", (bytes,))?.extract::<Option<usize>>()? {
            Some(count @ 1..) => bytes = bytes.get(count..).unwrap_or_default(),
            // Many home-made files take everything and return nothing. A raw one means "not now".
            None if !file.hasattr("readall")? => break,
            _ => return Err(PyBlockingIOError::new_err("the file took no bytes")),
        }
    }
    Ok(())
}

fn closed() -> PyErr {
    PyValueError::new_err("I/O operation on closed file")
}
