//! Errors, on their way to Python.

use ac_core::Error;
use ac_models::ModelError;
use pyo3::create_exception;
use pyo3::exceptions::{PyBlockingIOError, PyException, PyValueError};
use pyo3::prelude::*;

create_exception!(
    acz,
    DecodeError,
    PyValueError,
    "The input is damaged, cut short, foreign or over a limit."
);
create_exception!(
    acz,
    DriftError,
    DecodeError,
    "A checked decoder's models are not the encoder's, or its code is damaged.\n\n\
     Its attribute `verified` is the number of symbols that had passed their checks."
);
create_exception!(
    acz,
    Refusal,
    PyException,
    "A flat index, and a cause or None for a symbol outside its model. The Python half words it."
);

/// Why one symbol was not coded.
pub enum Failure {
    Model(ModelError),
    Coder(Error),
    Python(PyErr),
}

impl Failure {
    /// The exception, for the symbol at `index` of its batch.
    pub fn at(self, index: usize) -> PyErr {
        match self {
            Self::Model(error) => Refusal::new_err((index, error.to_string())),
            Self::Coder(Error::SymbolOutsideModel) => Refusal::new_err((index, None::<String>)),
            Self::Coder(error) => {
                coder_error(error).unwrap_or_else(|| Refusal::new_err((index, error.to_string())))
            }
            Self::Python(error) => error,
        }
    }
}

impl From<ModelError> for Failure {
    fn from(error: ModelError) -> Self {
        Self::Model(error)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Coder(error)
    }
}

/// The exception for a fault in the code, as against one in the call.
fn coder_error(error: Error) -> Option<PyErr> {
    match error {
        Error::Drifted { verified } => Some(Python::attach(|py| {
            let exception = DriftError::new_err(error.to_string());
            exception.value(py).setattr("verified", verified).err().unwrap_or(exception)
        })),
        Error::Corrupt | Error::Truncated => Some(DecodeError::new_err(error.to_string())),
        _ => None,
    }
}

pub fn from_coder(error: Error) -> PyErr {
    coder_error(error).unwrap_or_else(|| PyValueError::new_err(error.to_string()))
}

/// The exception for an error in the piece of a batch that starts at `start`.
pub fn from_lanes(error: ac_lanes::Error, start: usize) -> PyErr {
    use ac_lanes::Error::{InvalidEntry, SymbolOutsideModel};
    match error {
        SymbolOutsideModel { index } | InvalidEntry { index, .. } => {
            Failure::Coder(error.into()).at(start + index)
        }
        _ => from_coder(error.into()),
    }
}

/// `error`, for a batch that starts at `start` of its call.
pub fn moved(py: Python, error: PyErr, start: usize) -> PyErr {
    let arguments = error.value(py).getattr("args");
    match arguments.and_then(|arguments| arguments.extract::<(usize, Option<String>)>()) {
        Ok((index, cause)) if error.is_instance_of::<Refusal>(py) => {
            Refusal::new_err((start + index, cause))
        }
        _ => error,
    }
}

pub fn from_model(error: ModelError) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub fn from_stream(error: impl Into<ac_stream::Error>) -> PyErr {
    match error.into() {
        ac_stream::Error::Io(error) => error.into(),
        ac_stream::Error::InvalidOption(text) => PyValueError::new_err(text),
        error => DecodeError::new_err(error.to_string()),
    }
}

/// A `BlockingIOError` with its `errno`, which some retry loops go by.
pub fn would_block(py: Python, text: &'static str) -> PyErr {
    let number = py.import("errno").and_then(|errno| errno.getattr("EAGAIN")?.extract::<i32>());
    number.map_or_else(|error| error, |number| PyBlockingIOError::new_err((number, text)))
}
