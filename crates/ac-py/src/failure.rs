//! Errors, on their way to Python.

use ac_core::Error;
use ac_models::ModelError;
use pyo3::create_exception;
use pyo3::exceptions::{PyBlockingIOError, PyException, PyValueError};
use pyo3::prelude::*;

use crate::array::to_tuple;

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
    "The symbols' shape, a flat index, and a cause or None for a symbol outside its model.\n\n\
     The Python half words it."
);

/// Why one symbol was not coded.
pub enum Failure {
    Model(ModelError),
    Coder(Error),
    Python(PyErr),
}

/// A failure, and the flat index of its symbol. It is boxed to keep results small.
pub struct Fault(Box<(usize, Failure)>);

impl Failure {
    #[cold]
    pub fn at(self, index: usize) -> Fault {
        Fault(Box::new((index, self)))
    }
}

impl Fault {
    /// That of an error in the run that starts at `start`.
    pub fn of_lanes(error: ac_lanes::Error, start: usize) -> Self {
        use ac_lanes::Error::{InvalidEntry, SymbolOutsideModel};
        match error {
            SymbolOutsideModel { index } | InvalidEntry { index, .. } => {
                Failure::Coder(error.into()).at(start + index)
            }
            _ => Failure::Python(from_coder(error)).at(start),
        }
    }

    pub fn index(&self) -> usize {
        self.0.0
    }

    /// That of a symbol which is no `i32`.
    pub fn of_misfit(index: usize) -> Self {
        Failure::Coder(Error::SymbolOutsideModel).at(index)
    }

    /// The same fault, naming the stream if it is one of a batch.
    #[cold]
    pub fn in_stream(self, stream: Option<usize>) -> Self {
        match *self.0 {
            (index, Failure::Coder(error)) if is_in_the_code(error) => {
                Failure::Python(from_coder_of(stream, error)).at(index)
            }
            _ => self,
        }
    }

    /// The exception, for symbols of `shape`.
    #[cold]
    pub fn within(self, py: Python, shape: &[usize]) -> PyErr {
        let (index, failure) = *self.0;
        let cause = match failure {
            Failure::Model(error) => Some(error.to_string()),
            Failure::Coder(Error::SymbolOutsideModel) => None,
            Failure::Coder(error) if is_in_the_code(error) => return from_coder(error),
            // Only lanes limit the total.
            Failure::Coder(error @ Error::TotalTooLarge { .. }) => Some(not_in_lanes(error)),
            Failure::Coder(error) => Some(error.to_string()),
            Failure::Python(error) => return error,
        };
        let refusal = |shape: Bound<_>| Refusal::new_err((shape.unbind(), index, cause));
        to_tuple(py, shape).map_or_else(|error| error, refusal)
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

/// As against a fault in the call.
fn is_in_the_code(error: Error) -> bool {
    matches!(error, Error::Drifted { .. } | Error::Corrupt | Error::Truncated)
}

pub fn from_coder(error: impl Into<Error>) -> PyErr {
    from_coder_of(None, error.into())
}

/// As `from_coder`, naming the stream if it is one of a batch.
pub fn from_coder_of(stream: Option<usize>, error: Error) -> PyErr {
    let message = stream.map_or(error.to_string(), |stream| format!("in stream {stream}: {error}"));
    match error {
        Error::Drifted { verified } => Python::attach(|py| {
            let exception = DriftError::new_err(message);
            exception.value(py).setattr("verified", verified).err().unwrap_or(exception)
        }),
        _ if is_in_the_code(error) => DecodeError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

pub fn not_in_lanes(cause: impl std::fmt::Display) -> String {
    format!("{cause}: use acz.Encoder and acz.Decoder")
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
