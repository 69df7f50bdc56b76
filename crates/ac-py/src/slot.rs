//! What an open file holds, until it is closed.

use std::sync::{Mutex, MutexGuard, TryLockError};

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// Threads wait their turn in the Python half, so here a second caller is an error.
pub struct Slot<T>(Mutex<Option<T>>);

impl<T: Send> Slot<T> {
    pub fn new(state: T) -> Self {
        Self(Mutex::new(Some(state)))
    }

    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> PyResult<R>) -> PyResult<R> {
        let closed = || PyValueError::new_err("I/O operation on closed file");
        work(self.lock()?.as_mut().ok_or_else(closed)?)
    }

    /// As `with`, for a short cut that is not taken if the file is busy or closed.
    pub fn if_free<R>(&self, work: impl FnOnce(&mut T) -> Option<R>) -> Option<R> {
        work(self.0.try_lock().ok()?.as_mut()?)
    }

    /// Frees the state, which waits for its threads. One that a fork has cut off in a call stays.
    pub fn close(&self, py: Python) {
        let state = self.lock().ok().and_then(|mut state| state.take());
        py.detach(|| drop(state));
    }

    fn lock(&self) -> PyResult<MutexGuard<'_, Option<T>>> {
        self.0.try_lock().map_err(|error| {
            PyRuntimeError::new_err(match error {
                TryLockError::WouldBlock => "the file is in the middle of another call",
                TryLockError::Poisoned(_) => "an earlier call on the file has panicked",
            })
        })
    }
}
