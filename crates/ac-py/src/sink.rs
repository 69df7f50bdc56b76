//! A Python file, as the output of a writer.

use pyo3::exceptions::{
    PyBlockingIOError, PyException, PyInterruptedError, PyOSError, PyTimeoutError,
};
use pyo3::prelude::*;
use pyo3::types::PyBool;

use crate::failure::would_block;

/// Each offer is a copy, so a file that takes a little at a time must not be offered everything.
const LONGEST_WRITE: usize = 1 << 18;

/// It is native so that Ctrl-C cannot fall between a write and the note of how much that took.
///
/// The garbage collector cannot see the file here, and so cannot close it before we have finished.
pub struct Sink {
    file: Py<PyAny>,
    /// The exceptions after which `file.write` has taken nothing.
    harmless: Option<Py<PyAny>>,
    /// A buffer over `file`, whose bytes have to go first.
    buffered: Option<Py<PyAny>>,
    unsent: Vec<u8>,
    /// How much of `unsent` has gone after all.
    offset: usize,
    pub total_sent: u64,
    /// A stall that came when a call had already taken its data. The next call raises it.
    deferred: Option<PyErr>,
    /// Part of a block may be missing after this, so it is permanent.
    pub failure: Option<PyErr>,
}

impl Sink {
    pub fn new(file: Py<PyAny>, harmless: Py<PyAny>, buffered: Option<Py<PyAny>>) -> Self {
        let (harmless, unsent) = (Some(harmless), Vec::new());
        Self {
            file,
            harmless,
            buffered,
            unsent,
            offset: 0,
            total_sent: 0,
            deferred: None,
            failure: None,
        }
    }

    pub fn is_idle(&self) -> bool {
        self.unsent.is_empty() && self.failure.is_none()
    }

    /// Moves `bytes` to the end of the queue.
    pub fn queue(&mut self, bytes: &mut Vec<u8>) {
        if self.unsent.is_empty() {
            std::mem::swap(&mut self.unsent, bytes);
        }
        self.unsent.append(bytes);
    }

    /// Makes one write, and says whether to call again. Signal handlers can run in between, and
    /// must: a signal cuts a write short, and the next one would block.
    ///
    /// A call that has taken its data must not invite a retry, and so `defers` a stall.
    pub fn send(&mut self, py: Python, defers: bool) -> PyResult<bool> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone_ref(py));
        } else if self.unsent.is_empty() || (defers && self.deferred.is_some()) {
            return Ok(false);
        }
        // A caller may well have waited for the file since it was last not ready.
        let deferred =
            self.deferred.take().filter(|it| !it.is_instance_of::<PyBlockingIOError>(py));
        match deferred.map_or_else(|| self.offer(py), Err) {
            Err(error) if defers && invites_retry(py, &error) => self.deferred = Some(error),
            outcome => outcome?,
        }
        Ok(self.deferred.is_none())
    }

    fn offer(&mut self, py: Python) -> PyResult<()> {
        if let Some(Err(error)) = self.buffered.as_ref().map(|file| file.call_method0(py, "flush"))
        {
            return Err(self.fail_unless_stall(py, error));
        }
        let rest = &self.unsent[self.offset..];
        let offered = rest.len().min(LONGEST_WRITE);
        let answer = self.file.bind(py).call_method1("write", (&rest[..offered],));
        let (count, outcome) = match answer.and_then(|answer| self.count_in(&answer, offered)) {
            Ok(0) => (0, Err(would_block(py, "the file took no bytes"))),
            Ok(count) => (count, Ok(())),
            Err(error) => self.count_before(py, error),
        };
        self.offset += count.min(offered);
        self.total_sent += count.min(offered) as u64;
        if self.offset == self.unsent.len() {
            self.unsent.clear();
            self.offset = 0;
        }
        outcome
    }

    /// How many bytes a write has taken, going by what it returned.
    fn count_in(&mut self, answer: &Bound<PyAny>, offered: usize) -> PyResult<usize> {
        let refusal = || PyOSError::new_err(format!("the file's write returned {answer}"));
        if answer.is_instance_of::<PyBool>() {
            answer.is_truthy()?.then_some(()).ok_or_else(refusal)?;
        } else if let Ok(count) = answer.extract::<i128>() {
            return usize::try_from(count).map_err(|_| refusal());
        } else if answer.is_none() && self.file.bind(answer.py()).hasattr("readall")? {
            // From a raw file, this means "not now".
            return Ok(0);
        }
        // Many home-made files take all and give no count. One that fails may have got halfway.
        self.harmless = None;
        Ok(offered)
    }

    /// How many bytes a write has taken before it raised `error`, and what to raise for that.
    fn count_before(&mut self, py: Python, error: PyErr) -> (usize, PyResult<()>) {
        let written = error.value(py).getattr("characters_written").and_then(|it| it.extract());
        if let Ok(count) = written {
            // The caller would take that count for one of its own bytes.
            return (count, Err(would_block(py, "the file is not ready")));
        } else if self.harmless.as_ref().is_some_and(|kinds| error.is_instance(py, kinds.bind(py)))
        {
            return (0, Err(error));
        } else if !is_stall(py, &error) {
            return (0, Err(self.fail_unless_stall(py, error)));
        }
        let text = "a write was cut off, and the file does not tell how many bytes it had taken";
        let failure = PyOSError::new_err(text);
        failure.set_cause(py, Some(error.clone_ref(py)));
        self.failure = Some(failure.clone_ref(py));
        (0, Err(if invites_retry(py, &error) { failure } else { error }))
    }

    fn fail_unless_stall(&mut self, py: Python, error: PyErr) -> PyErr {
        self.failure = (!is_stall(py, &error)).then(|| error.clone_ref(py));
        error
    }
}

fn invites_retry(py: Python, error: &PyErr) -> bool {
    error.is_instance_of::<PyBlockingIOError>(py)
        || error.is_instance_of::<PyTimeoutError>(py)
        || error.is_instance_of::<PyInterruptedError>(py)
}

/// Ctrl-C and its like are no `Exception`.
fn is_stall(py: Python, error: &PyErr) -> bool {
    invites_retry(py, error) || !error.is_instance_of::<PyException>(py)
}
