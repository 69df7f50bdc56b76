use numpy::{Element, PyReadonlyArray1, PyUntypedArray};
use pyo3::prelude::*;

/// A flat array, or one Python number, which is much cheaper to pass step by step.
pub enum Column<'py, T: Element> {
    One(T),
    Many(PyReadonlyArray1<'py, T>),
}

impl<T: Element> Column<'_, T> {
    pub fn as_slice(&self) -> PyResult<&[T]> {
        match self {
            Self::One(number) => Ok(std::slice::from_ref(number)),
            Self::Many(array) => Ok(array.as_slice()?),
        }
    }
}

impl<'a, 'py, T: Element + FromPyObject<'a, 'py>> FromPyObject<'a, 'py> for Column<'py, T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'a, 'py, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<PyUntypedArray>() {
            Ok(Self::Many(object.extract()?))
        } else {
            object.extract().map(Self::One).map_err(Into::into)
        }
    }
}
