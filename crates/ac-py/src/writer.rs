//! Compressing into a Python file.

use std::io::{self, Write};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::buffer::Buffer;
use crate::failure::from_stream;
use crate::sink::Sink;
use crate::slot::Slot;

type Frame = ac_stream::Writer<Vec<u8>>;

/// Small writes are gathered up to this size, since it costs more to let go of the GIL for each.
const STAGE_SIZE: usize = 4096;

/// Compresses into memory without the GIL, and then writes with it.
///
/// A file left open is closed while the interpreter shuts down, when `Python::attach` would panic.
#[pyclass(frozen, module = "acz._native")]
pub struct Writer {
    state: Slot<State>,
    position: AtomicU64,
}

struct State {
    frame: Frame,
    staged: Vec<u8>,
    is_finished: bool,
    sink: Sink,
}

#[pymethods]
impl Writer {
    /// Takes `data` if it is a few `bytes` and nothing else is to be done. Returns how many.
    fn stage(&self, data: &Bound<PyAny>) -> Option<usize> {
        self.stage_bytes(data.cast_exact::<PyBytes>().ok()?.as_bytes())
    }

    /// As `stage`, for a `str` as UTF-8.
    fn stage_text(&self, text: &Bound<PyAny>) -> Option<usize> {
        let text = text.cast_exact::<PyString>().ok()?;
        // Python keeps the encoded copy for as long as the text.
        text.len().ok().filter(|&length| length <= STAGE_SIZE)?;
        self.stage_bytes(text.to_str().ok()?.as_bytes())
    }

    /// Takes all of `data`. Like `flush` and `finish`, it leaves the file to `send`.
    fn take(&self, data: &Bound<PyAny>) -> PyResult<()> {
        let (py, buffer) = (data.py(), Buffer::of(data)?);
        let data = buffer.bytes()?;
        self.state.with(|state| {
            if state.is_finished {
                return Err(PyValueError::new_err("I/O operation on a file that is being closed"));
            }
            state.compress(py, |frame| frame.write_all(data))?;
            self.position.fetch_add(data.len() as u64, Relaxed);
            Ok(())
        })
    }

    fn flush(&self, py: Python) -> PyResult<()> {
        self.state.with(|state| state.compress(py, Write::flush))
    }

    fn finish(&self, py: Python) -> PyResult<()> {
        self.state.with(|state| {
            state.is_finished = true;
            state.compress(py, |frame| Ok(frame.try_finish()?))
        })
    }

    /// Whether `send` has something to write or to raise.
    fn is_behind(&self) -> bool {
        self.state.if_free(|state| Some(!state.sink.is_idle())) == Some(true)
    }

    fn send(&self, py: Python, defers: bool) -> PyResult<bool> {
        self.state.with(|state| state.sink.send(py, defers))
    }

    fn total_sent(&self) -> PyResult<u64> {
        self.state.with(|state| Ok(state.sink.total_sent))
    }

    fn has_failed(&self) -> PyResult<bool> {
        self.state.with(|state| Ok(state.sink.failure.is_some()))
    }

    fn position(&self) -> u64 {
        self.position.load(Relaxed)
    }

    fn close(&self, py: Python) {
        self.state.close(py);
    }
}

impl Writer {
    /// Sends the header. If this raises a stall, the file has taken none of it.
    pub fn new(py: Python, mut frame: Frame, mut sink: Sink) -> PyResult<Self> {
        sink.queue(frame.get_mut());
        while sink.send(py, sink.total_sent > 0)? {}
        let state = Slot::new(State { frame, staged: Vec::new(), is_finished: false, sink });
        Ok(Self { state, position: 0.into() })
    }

    fn stage_bytes(&self, data: &[u8]) -> Option<usize> {
        self.state.if_free(|state| {
            let fits = state.staged.len() + data.len() <= STAGE_SIZE;
            (fits && !state.is_finished && state.sink.is_idle()).then(|| {
                state.staged.extend_from_slice(data);
                self.position.store(self.position() + data.len() as u64, Relaxed);
                data.len()
            })
        })
    }
}

impl State {
    fn compress(
        &mut self,
        py: Python,
        work: impl FnOnce(&mut Frame) -> io::Result<()> + Send,
    ) -> PyResult<()> {
        let Self { frame, staged, .. } = self;
        py.detach(|| frame.write_all(staged).and_then(|()| work(frame))).map_err(from_stream)?;
        staged.clear();
        self.sink.queue(frame.get_mut());
        Ok(())
    }
}
