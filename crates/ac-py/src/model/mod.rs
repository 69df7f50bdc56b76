//! A Python model as this side keeps it: its kind, and the parameters that it was given.

mod adaptive;
mod classes;
mod rows;
mod tables;

use std::ops::RangeInclusive;

use ac_models::{ModelError, parametric};
pub use adaptive::{Adaptive, Lesson};
pub use classes::{Base, Bernoulli, Categorical, Cauchy, Gaussian, Laplace, Logistic};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
pub use rows::{RowNumbers, Rows};
pub use tables::{Tables, quantize};

use crate::array::{Array, Shape, in_python, to_tuple};
use crate::failure::from_model;

pub struct Model {
    pub kind: Kind,
    /// That of the array of distributions.
    pub shape: Shape,
}

pub enum Kind {
    Curve {
        bell: Bell,
        support: Support,
        means: Array,
        scales: Array,
    },
    /// The weights, the means and the scales have a last axis for the curves.
    Mixture {
        bells: Vec<Bell>,
        support: Support,
        parameters: Box<[Array; 3]>,
    },
    Custom(Box<Custom>),
    Bernoulli {
        probabilities: Array,
    },
    Binomial {
        trials: Array,
        probabilities: Array,
    },
    Categorical {
        entries: Array,
        are_logits: bool,
    },
    Cdf {
        sums: Array,
    },
    Tables {
        tables: Py<Tables>,
        indexes: Array,
    },
    Adaptive {
        learners: Py<Adaptive>,
        contexts: Array,
    },
}

pub struct Custom {
    pub cdf: Py<PyAny>,
    pub is_vectorized: bool,
    pub support: Support,
    pub parameters: Vec<Array>,
}

/// A kind of curve, numbered as in Python.
#[derive(Clone, Copy, PartialEq, Eq, FromPyObject)]
pub struct Bell(pub u8);

impl Bell {
    pub const CAUCHY: Self = Self(3);

    #[inline(always)]
    pub fn curve(self, mean: f64, scale: f64) -> Result<parametric::Curve, ModelError> {
        match self.0 {
            0 => parametric::Curve::gaussian(mean, scale),
            1 => parametric::Curve::laplace(mean, scale),
            2 => parametric::Curve::logistic(mean, scale),
            _ => parametric::Curve::cauchy(mean, scale),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Support {
    pub integers: parametric::Support,
    pub first: i32,
    pub last: i32,
    pub has_escape: bool,
}

impl Support {
    #[inline(always)]
    fn new(ends: &Bound<PyAny>, has_escape: bool) -> PyResult<Self> {
        let (first, last) = match ends.extract::<(i32, i32)>() {
            Ok((first, last)) if first <= last => (first, last),
            _ => in_python!(ends.py(), "support_ends", (ends,))?.extract()?,
        };
        let plain = parametric::Support::new(first..=last).map_err(from_model)?;
        let integers = if has_escape { plain.with_escape() } else { plain };
        Ok(Self { integers, first, last, has_escape })
    }

    pub fn codable(self) -> RangeInclusive<i32> {
        if self.has_escape { i32::MIN..=i32::MAX } else { self.first..=self.last }
    }

    /// How many values it has without the escape.
    pub fn size(self) -> usize {
        self.last.abs_diff(self.first) as usize + 1
    }
}

impl Model {
    #[inline(always)]
    fn curve(
        bell: Bell,
        means: &Bound<PyAny>,
        scales: &Bound<PyAny>,
        support: &Bound<PyAny>,
        has_escape: bool,
    ) -> PyResult<Self> {
        let (py, support) = (means.py(), Support::new(support, has_escape)?);
        let (means, scales) = (Array::of_reals(means, "mean")?, Array::of_reals(scales, "scale")?);
        let shape = common_shape(py, &[&means, &scales])?;
        Ok(Self { kind: Kind::Curve { bell, support, means, scales }, shape })
    }

    #[inline(always)]
    fn categorical(entries: &Bound<PyAny>, are_logits: bool) -> PyResult<Self> {
        let (py, name) = (entries.py(), if are_logits { "logits" } else { "probabilities" });
        let entries = Array::of_reals(entries, name)?;
        let Some((1.., shape)) = entries.shape(py).split_last() else {
            let message = format!("{name} need a last axis with an entry for each symbol");
            return Err(PyValueError::new_err(message));
        };
        Ok(Self {
            shape: Shape::from_slice(shape),
            kind: Kind::Categorical { entries, are_logits },
        })
    }

    #[inline(always)]
    fn bernoulli(probability: &Bound<PyAny>) -> PyResult<Self> {
        let probabilities = Array::of_reals(probability, "probability")?;
        let shape = common_shape(probability.py(), &[&probabilities])?;
        Ok(Self { kind: Kind::Bernoulli { probabilities }, shape })
    }

    /// The model of any other kind, from what all its symbols share and the `columns` of their parameters.
    fn new(kind: &str, shared: &Bound<PyAny>, columns: &Bound<PyTuple>) -> PyResult<Self> {
        let py = shared.py();
        let reals = |place, name| Array::of_reals(&*columns.get_borrowed_item(place)?, name);
        let integers = |place, name| Array::of_integers(&*columns.get_borrowed_item(place)?, name);
        let kind = match kind {
            "bernoulli" => return Self::bernoulli(&columns.get_item(0)?),
            "binomial" => Kind::Binomial {
                trials: integers(0, "trials")?,
                probabilities: reals(1, "probability")?,
            },
            "cdf" => Kind::Cdf { sums: reals(0, "cdfs")? },
            "tables" => {
                Kind::Tables { tables: shared.extract()?, indexes: integers(0, "indexes")? }
            }
            "adaptive" => {
                Kind::Adaptive { learners: shared.extract()?, contexts: integers(0, "indexes")? }
            }
            "mixture" => {
                let (bells, ends, has_escape) = shared.extract()?;
                let parameters = [reals(0, "weights")?, reals(1, "means")?, reals(2, "scales")?];
                let support = Support::new(&ends, has_escape)?;
                Kind::Mixture { bells, support, parameters: Box::new(parameters) }
            }
            "custom" => {
                let (cdf, is_vectorized, ends, has_escape) = shared.extract()?;
                let parameters = (0..columns.len()).map(|place| reals(place, "parameters"));
                let parameters = parameters.collect::<PyResult<_>>()?;
                let support = Support::new(&ends, has_escape)?;
                Kind::Custom(Box::new(Custom { cdf, is_vectorized, support, parameters }))
            }
            _ => return Err(PyValueError::new_err("unknown kind of model")),
        };
        let mut shape = common_shape(py, &kind.parameters())?;
        if let Some((least, message)) = kind.last_axis()
            && shape.pop().is_none_or(|length| length < least)
        {
            return Err(PyValueError::new_err(message));
        }
        Ok(Self { kind, shape })
    }

    #[inline]
    pub fn check_fit(&self, py: Python, shape: &[usize]) -> PyResult<()> {
        let mut pairs = self.shape.iter().rev().zip(shape.iter().rev());
        if self.shape.len() <= shape.len() && pairs.all(|(&own, &other)| own == 1 || own == other) {
            return Ok(());
        }
        let (own, shape) = (to_tuple(py, &self.shape)?, to_tuple(py, shape)?);
        let message = format!("a model of shape {own} does not fit symbols of shape {shape}");
        Err(PyValueError::new_err(message))
    }
}

/// What the shapes of `arrays` broadcast to.
#[inline(always)]
fn common_shape(py: Python, arrays: &[&Array]) -> PyResult<Shape> {
    let mut shapes = arrays.iter().map(|array| array.shape(py)).filter(|shape| !shape.is_empty());
    let Some(first) = shapes.next() else { return Ok(Shape::new()) };
    if shapes.all(|shape| shape == first) {
        return Ok(Shape::from_slice(first));
    }
    broadcast_shapes(py, arrays)
}

fn broadcast_shapes(py: Python, arrays: &[&Array]) -> PyResult<Shape> {
    let shapes = arrays.iter().map(|array| to_tuple(py, array.shape(py)));
    let shapes = shapes.collect::<PyResult<Vec<_>>>()?;
    in_python!(py, "common_shape", (shapes,))?.extract().map(Shape::from_vec)
}

impl Kind {
    fn parameters(&self) -> Vec<&Array> {
        match self {
            Self::Curve { means: one, scales: other, .. }
            | Self::Binomial { trials: one, probabilities: other } => vec![one, other],
            Self::Mixture { parameters, .. } => parameters.iter().collect(),
            Self::Custom(custom) => custom.parameters.iter().collect(),
            Self::Bernoulli { probabilities: only }
            | Self::Categorical { entries: only, .. }
            | Self::Cdf { sums: only }
            | Self::Tables { indexes: only, .. }
            | Self::Adaptive { contexts: only, .. } => vec![only],
        }
    }

    /// If each distribution has a row: its least length, and the complaint about a shorter one.
    fn last_axis(&self) -> Option<(usize, &'static str)> {
        Some(match self {
            Self::Mixture { .. } => {
                (1, "the parameters need a last axis, for the curves of the mixture")
            }
            Self::Cdf { .. } => (2, "cdfs need a last axis with one entry more than the symbols"),
            _ => return None,
        })
    }
}
