//! The reading methods of a file. One that raises has taken nothing.

use std::io;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use numpy::PyReadwriteArray1;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};

use crate::blocks::Blocks;
use crate::slot::Slot;

#[pyclass(frozen, module = "acz._native")]
pub struct Reader {
    state: Slot<State>,
    // These two can be asked for during a read.
    position: AtomicU64,
    ready: AtomicUsize,
}

struct State {
    blocks: Blocks,
    /// What a read has gathered from earlier blocks. It is still here if that read failed.
    gathered: Vec<u8>,
    /// How much of that has been handed out since.
    handed_out: usize,
    position: u64,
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
                    Ok(mut bytes) => io::Read::read(&mut bytes, &mut output[filled..])?,
                    Err(error) => return state.unread(&output[..filled]).and(Err(error)),
                };
                state.consume(count);
                filled += count;
            }
            Ok(filled)
        })
    }

    /// Puts back the `bytes` that were last read.
    fn unread(&self, bytes: &[u8]) -> PyResult<()> {
        self.with(|state| state.unread(bytes))
    }

    fn seek(&self, py: Python, offset: i128, from_end: bool) -> PyResult<u64> {
        self.with(|state| {
            let distance = offset - i128::from(state.position);
            if !from_end && state.held().is_empty() && state.blocks.step(distance) {
                state.position = offset as u64;
            } else if from_end || distance != 0 {
                state.position = state.blocks.seek(py, offset, from_end)?;
                (state.gathered, state.handed_out) = (Vec::new(), 0);
            }
            Ok(state.position)
        })
    }

    fn position(&self) -> u64 {
        self.position.load(Relaxed)
    }

    /// How many bytes can be read without the file, and so without a failure.
    fn ready(&self) -> usize {
        self.ready.load(Relaxed)
    }

    fn close(&self, py: Python) {
        self.state.close(py);
    }
}

impl Reader {
    pub fn new(blocks: Blocks) -> Self {
        let state = Slot::new(State { blocks, gathered: Vec::new(), handed_out: 0, position: 0 });
        Self { state, position: 0.into(), ready: 0.into() }
    }

    fn with<R>(&self, work: impl FnOnce(&mut State) -> PyResult<R>) -> PyResult<R> {
        self.state.with(|state| {
            let outcome = work(state);
            self.publish(state);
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
            let is_ready = state.held().is_empty() && state.blocks.ready() > 0;
            let rest = is_ready.then(|| state.blocks.fill(py))?.ok()?;
            let bytes = PyBytes::new(py, rest.get(..find_end(rest)?)?);
            state.consume(bytes.as_bytes().len());
            self.publish(state);
            Some(bytes)
        })
    }

    fn publish(&self, state: &State) {
        self.position.store(state.position, Relaxed);
        self.ready.store(state.held().len() + state.blocks.ready(), Relaxed);
    }
}

fn line_end(bytes: &[u8]) -> Option<usize> {
    Some(memchr::memchr(b'\n', bytes)? + 1)
}

impl State {
    fn held(&self) -> &[u8] {
        &self.gathered[self.handed_out..]
    }

    fn fill(&mut self, py: Python) -> PyResult<&[u8]> {
        if self.held().is_empty() { self.blocks.fill(py) } else { Ok(self.held()) }
    }

    fn consume(&mut self, count: usize) {
        let held = count.min(self.held().len());
        self.handed_out += held;
        if self.held().is_empty() {
            (self.gathered, self.handed_out) = (Vec::new(), 0);
        }
        self.blocks.consume(count - held);
        self.position += count as u64;
    }

    fn unread(&mut self, bytes: &[u8]) -> PyResult<()> {
        self.gathered.try_reserve(bytes.len()).map_err(io::Error::from)?;
        self.gathered.splice(..std::mem::take(&mut self.handed_out), bytes.iter().copied());
        self.position = self.position.saturating_sub(bytes.len() as u64);
        Ok(())
    }

    /// Takes `size` bytes, or fewer if the data ends or `find_end` finds one in a piece of it.
    fn gather<'py>(
        &mut self,
        py: Python<'py>,
        size: usize,
        find_end: impl Fn(&[u8]) -> Option<usize>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let end_in = |piece: &[u8], missing: usize| {
            find_end(&piece[..missing.min(piece.len())])
                .or((missing <= piece.len()).then_some(missing))
        };
        let (held, last): (usize, &[u8]) = match end_in(self.held(), size) {
            Some(end) => (end, &[]),
            None => loop {
                let held = self.held().len();
                let piece = self.blocks.fill(py)?;
                if let Some(end) = end_in(piece, size - held).or(piece.is_empty().then_some(0)) {
                    break (held, &piece[..end]);
                }
                let count = piece.len();
                self.gathered.try_reserve(count).map_err(io::Error::from)?;
                self.gathered.extend_from_slice(piece);
                self.blocks.consume(count);
            },
        };
        let count = held + last.len();
        let bytes = if held == 0 {
            PyBytes::new(py, last)
        } else {
            let joined = PyBytes::new_with(py, count, |bytes| {
                bytes[..held].copy_from_slice(&self.gathered[self.handed_out..][..held]);
                bytes[held..].copy_from_slice(last);
                Ok(())
            })?;
            // A long copy is the last place where Ctrl-C is likely to fall.
            py.check_signals().map(|()| joined)?
        };
        self.consume(count);
        Ok(bytes)
    }
}
