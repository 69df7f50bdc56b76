//! Bytes that Python lends us.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

pub enum Buffer<'py> {
    Fixed(Bound<'py, PyBytes>),
    /// Another thread or process may change it at any time, even if it is marked read-only.
    Shared(PyReadonlyArray1<'py, u8>),
}

impl<'py> Buffer<'py> {
    pub fn of(object: &Bound<'py, PyAny>) -> PyResult<Self> {
        Ok(match object.cast::<PyBytes>() {
            Ok(bytes) => Self::Fixed(bytes.clone()),
            Err(_) => Self::Shared(object.extract()?),
        })
    }

    pub fn bytes(&self) -> PyResult<&[u8]> {
        Ok(match self {
            Self::Fixed(bytes) => bytes.as_bytes(),
            Self::Shared(array) => array.as_slice()?,
        })
    }
}
