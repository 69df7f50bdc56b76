//! The native bases of the Python models.
//!
//! A loop may build a model for each symbol. For the usual ones, an `__init__` in Python would take
//! as long as all the rest.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use super::{Bell, Kind, Model};
use crate::array::to_tuple;

#[pyclass(subclass, name = "Model", module = "acz._native")]
#[derive(Default)]
pub struct Base {
    /// It has one from `__init__` on.
    model: Option<Model>,
    /// Whether each use calls its method `_warn`.
    #[pyo3(set, name = "_native_warns")]
    warns: bool,
}

#[pymethods]
impl Base {
    #[new]
    #[pyo3(signature = (*_arguments, **_keywords))]
    fn new(_arguments: &Bound<PyTuple>, _keywords: Option<&Bound<PyDict>>) -> Self {
        Self::default()
    }

    #[pyo3(signature = (kind, shared, /, *columns))]
    fn _describe(
        this: &Bound<Self>,
        kind: &str,
        shared: &Bound<PyAny>,
        columns: &Bound<PyTuple>,
    ) -> PyResult<()> {
        this.try_borrow_mut()?.model = Some(Model::new(kind, shared, columns)?);
        Ok(())
    }

    #[getter(_native_shape)]
    fn shape<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        to_tuple(py, &self.model()?.shape)
    }

    /// Each parameter, as an array or a float.
    #[getter(_native_parameters)]
    fn given<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        Ok(self.model()?.kind.parameters().iter().map(|array| array.to_object(py)).collect())
    }

    /// The two ends, and whether there is an escape.
    #[getter(_native_support)]
    fn support(&self) -> PyResult<Option<((i32, i32), bool)>> {
        let support = match &self.model()?.kind {
            Kind::Curve { support, .. } | Kind::Mixture { support, .. } => support,
            Kind::Custom(custom) => &custom.support,
            _ => return Ok(None),
        };
        Ok(Some(((support.first, support.last), support.has_escape)))
    }

    #[getter(_native_has_logits)]
    fn has_logits(&self) -> PyResult<bool> {
        Ok(matches!(self.model()?.kind, Kind::Categorical { are_logits: true, .. }))
    }

    /// A CDF may well be a method of the object that holds its model.
    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        match &self.model {
            Some(Model { kind: Kind::Custom(custom), .. }) => visit.call(&custom.cdf),
            _ => Ok(()),
        }
    }

    fn __clear__(&mut self) {
        self.model = None;
    }
}

impl Base {
    /// That of a coder's first argument.
    #[inline(always)]
    pub fn of<'py>(argument: &Bound<'py, PyAny>) -> PyResult<PyRef<'py, Self>> {
        let Ok(base) = argument.cast::<Self>() else {
            let name = argument.get_type().name()?;
            let message = format!("the first argument must be an acz model, not {name}");
            return Err(PyTypeError::new_err(message));
        };
        let base = base.try_borrow()?;
        if base.warns {
            argument.call_method0("_warn")?;
        }
        Ok(base)
    }

    #[inline]
    pub fn model(&self) -> PyResult<&Model> {
        self.model.as_ref().ok_or_else(|| PyTypeError::new_err("the model's __init__ has not run"))
    }
}

/// Whether a Python object counts as true.
struct Truth(bool);

impl FromPyObject<'_, '_> for Truth {
    type Error = PyErr;

    fn extract(object: Borrowed<PyAny>) -> PyResult<Self> {
        object.is_truthy().map(Self)
    }
}

/// A subclass of `Base`, with the arguments and the result of its `__init__`.
macro_rules! subclass {
    ($name:ident, $text:literal, $signature:tt, |$($argument:ident: $type:ty),*| $model:expr) => {
        #[pyclass(subclass, extends = Base, module = "acz._native")]
        pub struct $name;

        #[pymethods]
        impl $name {
            #[new]
            #[pyo3(signature = (*_arguments, **_keywords), text_signature = $text)]
            fn new(
                _arguments: &Bound<PyTuple>,
                _keywords: Option<&Bound<PyDict>>,
            ) -> PyClassInitializer<Self> {
                PyClassInitializer::from(Base::default()).add_subclass(Self)
            }

            #[pyo3(signature = $signature)]
            fn __init__(this: &Bound<Self>, $($argument: $type),*) -> PyResult<()> {
                this.as_super().try_borrow_mut()?.model = Some($model?);
                Ok(())
            }
        }
    };
}

macro_rules! curves {
    ($($name:ident = $number:literal),*) => {$(
        subclass!(
            $name,
            "(mean, scale, *, support, escape=False)",
            (mean, scale, *, support, escape = Truth(false)),
            |mean: &Bound<PyAny>, scale: &Bound<PyAny>, support: &Bound<PyAny>, escape: Truth| {
                Model::curve(Bell($number), mean, scale, support, escape.0)
            }
        );
    )*};
}

curves!(Gaussian = 0, Laplace = 1, Logistic = 2, Cauchy = 3);

subclass!(Bernoulli, "(probability)", (probability), |probability: &Bound<PyAny>| {
    Model::bernoulli(probability)
});

subclass!(
    Categorical,
    "(probabilities=None, *, logits=None)",
    (probabilities = None, *, logits = None),
    |probabilities: Option<&Bound<PyAny>>, logits: Option<&Bound<PyAny>>| {
        match probabilities.xor(logits) {
            Some(entries) => Model::categorical(entries, logits.is_some()),
            None => Err(PyTypeError::new_err("give either probabilities or logits")),
        }
    }
);
