//! Numbers from Python, read where they lie: of any usual type, in any layout, and broadcast.
//!
//! Python numbers and plain NumPy arrays are taken as they come, since a call may code one symbol.
//! The Python half makes arrays of all else.

mod column;
mod element;
mod layout;
#[allow(unsafe_code)]
mod memory;

pub use column::Column;
pub use element::{Conversion, Dtype, Probability, Real, Single, Symbol, Whole};
pub use layout::{Layout, Shape};
pub use memory::relabel_bfloat16;
use numpy::{PyArrayDyn, PyReadwriteArrayDyn, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyFloat, PyInt, PyTuple};

use crate::model::Model;

/// Calls a function of the Python half's module of arrays.
macro_rules! in_python {
    ($py:expr, $name:literal, $arguments:expr) => {{
        static FUNCTION: pyo3::sync::PyOnceLock<Py<PyAny>> = pyo3::sync::PyOnceLock::new();
        FUNCTION.import($py, "acz._arrays", $name).and_then(|it| it.call1($arguments))
    }};
}
pub(crate) use in_python;

pub enum Array {
    Number(f64),
    Numpy(Py<PyUntypedArray>),
}

impl Array {
    #[inline(always)]
    pub fn of_reals(object: &Bound<PyAny>, name: &str) -> PyResult<Self> {
        Self::ready(object, true)
            .map_or_else(|| Self::made(in_python!(object.py(), "reals", (object, name))), Ok)
    }

    #[inline]
    pub fn of_integers(object: &Bound<PyAny>, name: &str) -> PyResult<Self> {
        Self::ready(object, false)
            .map_or_else(|| Self::made(in_python!(object.py(), "wholes", (object, name))), Ok)
    }

    /// Floats pass, and are checked as they are read, which spares a copy.
    #[inline(always)]
    pub fn of_symbols(object: &Bound<PyAny>) -> PyResult<Self> {
        Self::ready(object, true)
            .map_or_else(|| Self::made(in_python!(object.py(), "symbols", (object,))), Ok)
    }

    #[inline(always)]
    fn ready(object: &Bound<PyAny>, takes_floats: bool) -> Option<Self> {
        if let Ok(float) = object.cast_exact::<PyFloat>() {
            return takes_floats.then(|| Self::Number(float.value()));
        }
        if object.is_exact_instance_of::<PyInt>() {
            return Some(Self::Number(object.extract::<i64>().ok()? as f64));
        }
        let Ok(array) = object.cast_exact::<PyUntypedArray>() else {
            return numpy_scalar(object, takes_floats).map(Self::Number);
        };
        // Only the Python half can tell bfloat16 from other records of two bytes.
        let dtype = Dtype::of(array).filter(|&dtype| dtype != Dtype::Bf16)?;
        let fits_int64 = !dtype.is_float() && dtype != Dtype::U64;
        (takes_floats || fits_int64).then(|| Self::Numpy(array.clone().unbind()))
    }

    #[cold]
    fn made(array: PyResult<Bound<PyAny>>) -> PyResult<Self> {
        Ok(Self::Numpy(array?.cast_into::<PyUntypedArray>()?.unbind()))
    }

    #[inline]
    pub fn shape<'a>(&'a self, py: Python<'a>) -> &'a [usize] {
        match self {
            Self::Number(_) => &[],
            Self::Numpy(array) => array.bind(py).shape(),
        }
    }

    /// Its shape before any broadcasting that made it.
    pub fn distinct_shape(&self, py: Python) -> Shape {
        let axes = self.shape(py).iter().zip(self.strides(py));
        axes.map(|(&length, &stride)| if stride == 0 { length.min(1) } else { length }).collect()
    }

    #[inline]
    fn strides<'a>(&'a self, py: Python<'a>) -> &'a [isize] {
        match self {
            Self::Number(_) => &[],
            Self::Numpy(array) => array.bind(py).strides(),
        }
    }

    #[inline]
    pub fn dtype(&self, py: Python) -> PyResult<Dtype> {
        match self {
            Self::Number(_) => Ok(Dtype::F64),
            Self::Numpy(array) => Dtype::of(array.bind(py))
                .ok_or_else(|| PyTypeError::new_err("an array has changed its type while in use")),
        }
    }

    /// Its entries in the C order of `shape`, to which it broadcasts.
    #[inline]
    pub fn column<C: Conversion>(&self, py: Python, shape: &[usize]) -> PyResult<Column<'_, C>> {
        match self {
            Self::Number(number) => Ok(Column::of_number(number)),
            Self::Numpy(array) => {
                let layout = Layout::new(self.shape(py), self.strides(py), shape);
                let layout = layout.ok_or_else(misshapen)?;
                let (bytes, origin) = memory::bytes_of(py, array);
                Ok(Column::new(bytes, origin, self.dtype(py)?, layout))
            }
        }
    }

    /// Its entries, if it is one row that needs no conversion.
    #[inline]
    pub fn as_row<C: Conversion>(&self, py: Python) -> Option<&[C::To]> {
        let Self::Numpy(array) = self else { return None };
        let is_ready = self.strides(py) == [size_of::<C::To>() as isize]
            && C::SAME.contains(&Dtype::of(array.bind(py))?);
        is_ready.then(|| bytemuck::try_cast_slice(memory::bytes_of(py, array).0).ok())?
    }

    pub fn to_object<'py>(&self, py: Python<'py>) -> Bound<'py, PyAny> {
        match self {
            Self::Number(number) => PyFloat::new(py, *number).into_any(),
            Self::Numpy(array) => array.bind(py).clone().into_any(),
        }
    }
}

pub fn misshapen() -> PyErr {
    PyValueError::new_err("an array has changed its shape while in use, or has too many entries")
}

/// The value of what indexing an array mostly gives.
#[inline]
fn numpy_scalar(object: &Bound<PyAny>, takes_floats: bool) -> Option<f64> {
    const NAMES: [&str; 6] = ["float64", "float32", "int32", "int64", "uint8", "int16"];
    static TYPES: PyOnceLock<Vec<Py<PyAny>>> = PyOnceLock::new();
    let import = || {
        let numpy = object.py().import("numpy")?;
        NAMES.iter().map(|name| numpy.getattr(name).map(Bound::unbind)).collect()
    };
    let types = TYPES.get_or_try_init(object.py(), import).ok()?;
    match types.iter().position(|each| each.as_ptr() == object.get_type_ptr().cast())? {
        0 | 1 if !takes_floats => None,
        0 => object.extract().ok(),
        // Zero may stand for a subnormal that this thread has flushed.
        1 => object.extract().ok().filter(|&number| number != 0.0 || !are_flushed()),
        _ => object.extract::<i64>().ok().map(|number| number as f64),
    }
}

fn are_flushed() -> bool {
    f64::from(std::hint::black_box(f32::from_bits(1))) == 0.0
}

/// A new array, for a decoder to fill.
fn empty<'py, T: numpy::Element>(
    shape: &Bound<'py, PyAny>,
) -> PyResult<PyReadwriteArrayDyn<'py, T>> {
    static EMPTY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let py = shape.py();
    let array = EMPTY.import(py, "numpy", "empty")?.call1((shape, numpy::dtype::<T>(py)))?;
    Ok(numpy::PyArrayMethods::try_readwrite(array.cast::<PyArrayDyn<T>>()?)?)
}

/// A shape as Python writes it.
pub fn to_tuple<'py>(py: Python<'py>, shape: &[usize]) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, shape)
}

/// Lets `decode` fill symbols of `shape`, by default the model's. For shape () they are an `int`.
#[inline]
pub fn fill_symbols<'py>(
    py: Python<'py>,
    model: &Model,
    shape: Option<Bound<'py, PyAny>>,
    decode: impl FnOnce(&[usize], &mut [i32]) -> PyResult<()>,
) -> PyResult<Bound<'py, PyAny>> {
    let mut array = match shape {
        None if model.shape.is_empty() => None,
        None => Some(empty(to_tuple(py, &model.shape)?.as_any())?),
        Some(shape) => Some(empty(&shape)?).filter(|array| array.ndim() > 0),
    };
    let shape = Shape::from_slice(array.as_ref().map_or(&[], |array| array.shape()));
    model.check_fit(py, &shape)?;
    let mut one = [0];
    decode(&shape, array.as_mut().map_or(Ok(&mut one[..]), |array| array.as_slice_mut())?)?;
    Ok(array.map_or_else(|| PyInt::new(py, one[0]).into_any(), |array| array.as_any().clone()))
}
