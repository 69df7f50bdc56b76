//! A coder that threads share, and that a signal handler or a CDF may call in the middle of a call.

use std::cell::RefCell;

use parking_lot::ReentrantMutex;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;

/// Other threads wait their turn. A call within a call may look, but not change anything.
pub struct Turns<T>(ReentrantMutex<RefCell<T>>);

fn busy<E>(_: E) -> PyErr {
    PyRuntimeError::new_err("the coder is in the middle of another call")
}

impl<T> Turns<T> {
    pub fn new(state: T) -> Self {
        Self(ReentrantMutex::new(RefCell::new(state)))
    }

    pub fn look<R>(&self, py: Python, look: impl FnOnce(&T) -> PyResult<R>) -> PyResult<R> {
        look(&*self.0.lock_py_attached(py).try_borrow().map_err(busy)?)
    }

    /// Meanwhile, nothing can look.
    pub fn change<R>(&self, py: Python, change: impl FnOnce(&mut T) -> PyResult<R>) -> PyResult<R> {
        change(&mut *self.0.lock_py_attached(py).try_borrow_mut().map_err(busy)?)
    }

    /// Works on a copy of `part` of the state, and lets `keep` put it in place if all goes well.
    #[inline]
    pub fn attempt<P, R>(
        &self,
        py: Python,
        part: impl FnOnce(&T) -> PyResult<P>,
        work: impl FnOnce(&mut P) -> PyResult<R>,
        keep: impl FnOnce(&mut T, P),
    ) -> PyResult<R> {
        let state = self.0.lock_py_attached(py);
        let mut trial = part(&*state.try_borrow_mut().map_err(busy)?)?;
        let result = {
            let _in_use = state.borrow();
            work(&mut trial)?
        };
        keep(&mut state.borrow_mut(), trial);
        Ok(result)
    }
}
