//! Compressing into a Python file.

use std::io::{self, Write};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::Buffer;
use crate::failure::from_stream;
use crate::sink::{Sink, invites_retry};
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
        let data = data.cast_exact::<PyBytes>().ok()?.as_bytes();
        self.state.if_free(|state| {
            let fits = state.staged.len() + data.len() <= STAGE_SIZE;
            (fits && !state.is_finished && state.sink.is_idle()).then(|| {
                state.staged.extend_from_slice(data);
                self.position.store(self.position() + data.len() as u64, Relaxed);
                data.len()
            })
        })
    }

    /// Takes all of `data`. If the file is still behind it takes none, unless `data` goes on from
    /// an earlier piece of the same call.
    fn write(&self, data: &Bound<PyAny>, goes_on: bool) -> PyResult<()> {
        let (py, buffer) = (data.py(), Buffer::of(data)?);
        let data = buffer.bytes()?;
        self.state.with(|state| {
            if state.is_finished {
                return Err(PyValueError::new_err("I/O operation on a file that is being closed"));
            } else if !goes_on {
                state.sink.send(py)?;
            }
            if state.staged.len() + data.len() <= STAGE_SIZE {
                state.staged.extend_from_slice(data);
            } else {
                state.compress(py, |frame| frame.write_all(data))?;
            }
            self.position.fetch_add(data.len() as u64, Relaxed);
            state.sink.send_or_defer(py)
        })
    }

    fn flush(&self, py: Python) -> PyResult<()> {
        self.state.with(|state| state.compress(py, Write::flush).and_then(|()| state.sink.send(py)))
    }

    /// Ends the frame, and returns its size. It can be called again after a stall.
    fn finish(&self, py: Python) -> PyResult<u64> {
        self.state.with(|state| {
            state.is_finished = true;
            state.compress(py, |frame| Ok(frame.try_finish()?))?;
            state.sink.send(py).map(|()| state.sink.total_sent)
        })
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
        if let Err(error) = sink.send(py)
            && (sink.total_sent == 0 || !invites_retry(py, &error))
        {
            return Err(error);
        }
        let state = Slot::new(State { frame, staged: Vec::new(), is_finished: false, sink });
        Ok(Self { state, position: 0.into() })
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
