//! A run of symbols, each with a model made from its own parameters.

use std::cell::OnceCell;

use ac_models::ModelError;
use ac_models::parametric::{Bernoulli, Binomial, Categorical, Curve, Float, Mixture, Support};
use ac_stream::Kernel;
use numpy::PyReadonlyArray2;
use numpy::ndarray::ArrayView2;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyTuple;

use crate::column::Column;
use crate::failure::Failure;
use crate::models;
use crate::pass::Pass;

/// Below this many steps, another thread could gain less than it costs to get the GIL back.
const LONG_CALL: usize = 4096;

/// The kind of model, what all its symbols share, and the columns with an entry for each.
#[derive(FromPyObject)]
pub struct Batch<'py>(PyBackedStr, Bound<'py, PyAny>, Vec<Column<'py, f64>>);

impl Batch<'_> {
    /// Codes `count` symbols.
    pub fn run(&self, count: usize, pass: &mut (impl Pass + Send)) -> PyResult<()> {
        let Self(kind, shared, columns) = self;
        let columns = columns.iter().map(Column::as_slice).collect::<Result<Vec<_>, _>>()?;
        let each = Each { py: shared.py(), count, steps: count };
        match (&**kind, &columns[..]) {
            ("curve", &[means, scales]) => {
                let (shape, support): (Shape, PyRef<models::Support>) = shared.extract()?;
                // A loop of its own for each shape is faster.
                match shape.0 {
                    0 => curves::<0>(each, pass, support.support, means, scales),
                    1 => curves::<1>(each, pass, support.support, means, scales),
                    2 => curves::<2>(each, pass, support.support, means, scales),
                    _ => curves::<3>(each, pass, support.support, means, scales),
                }
            }
            ("mixture", &[rows]) => {
                let (shapes, support, parameters): (
                    Vec<Shape>,
                    PyRef<models::Support>,
                    [PyReadonlyArray2<f64>; 3],
                ) = shared.extract()?;
                mixtures(
                    each,
                    pass,
                    &shapes,
                    support.support,
                    parameters.each_ref().map(|array| array.as_array()),
                    rows,
                )
            }
            ("custom", parameters) => {
                let (cdf, support): (Py<PyAny>, PyRef<models::Support>) = shared.extract()?;
                custom(each, pass, &cdf, support.support, parameters)
            }
            ("bernoulli", &[probabilities]) => each.run(
                #[inline(always)]
                |index| pass.code(index, &mut Bernoulli::new(probabilities[index])?),
            ),
            ("binomial", &[trials, probabilities]) => each.run(|index| {
                pass.code(index, &mut Binomial::new(whole(trials[index]), probabilities[index])?)
            }),
            ("categorical32", &[rows]) => {
                let (entries, are_logits): (PyReadonlyArray2<f32>, bool) = shared.extract()?;
                categoricals(each, pass, entries.as_array(), are_logits, rows)
            }
            ("categorical64", &[rows]) => {
                let (entries, are_logits): (PyReadonlyArray2<f64>, bool) = shared.extract()?;
                categoricals(each, pass, entries.as_array(), are_logits, rows)
            }
            ("tables", &[indexes]) => {
                let tables = &shared.cast::<models::Tables>()?.get().0;
                each.run(
                    #[inline(always)]
                    |index| pass.code(index, &mut tables.select(whole(indexes[index]))?),
                )
            }
            ("adaptive", &[contexts]) => {
                let in_use = |_| PyRuntimeError::new_err("the model is in use by another thread");
                let adaptive = shared.cast::<models::Adaptive>()?.try_borrow_mut();
                let adaptive = &mut *adaptive.map_err(in_use)?;
                each.run(
                    #[inline(always)]
                    |index| adaptive.code(pass, index, whole(contexts[index])),
                )
            }
            _ => Err(PyValueError::new_err("unknown kind of model")),
        }
    }
}

/// The loop over a batch: on the widest vectors, and without the GIL if it is long.
struct Each<'py> {
    py: Python<'py>,
    count: usize,
    steps: usize,
}

impl Each<'_> {
    fn run(self, code: impl FnMut(usize) -> Result<(), Failure> + Send) -> PyResult<()> {
        let count = self.count;
        let all = move || {
            Kernel::default().run(
                #[inline(always)]
                move || {
                    // As a local, what it holds can stay in registers.
                    let mut code = code;
                    for index in 0..count {
                        code(index).map_err(|failure| failure.at(index))?;
                    }
                    Ok(())
                },
            )
        };
        if self.steps < LONG_CALL { all() } else { self.py.detach(all) }
    }
}

/// An index or a count. Anything but a whole number from 0 on becomes too large for any use.
#[inline(always)]
fn whole(number: f64) -> usize {
    if f64::from(number as u32) == number { number as usize } else { usize::MAX }
}

/// A kind of curve, numbered as in Python.
#[derive(Clone, Copy, FromPyObject)]
struct Shape(u8);

impl Shape {
    #[inline(always)]
    fn curve(self, mean: f64, scale: f64) -> Result<Curve, ModelError> {
        match self.0 {
            0 => Curve::gaussian(mean, scale),
            1 => Curve::laplace(mean, scale),
            2 => Curve::logistic(mean, scale),
            _ => Curve::cauchy(mean, scale),
        }
    }
}

fn curves<const SHAPE: u8>(
    each: Each,
    pass: &mut (impl Pass + Send),
    support: Support,
    means: &[f64],
    scales: &[f64],
) -> PyResult<()> {
    each.run(
        #[inline(always)]
        move |index| {
            pass.code(
                index,
                &mut support.quantize(Shape(SHAPE).curve(means[index], scales[index])?),
            )
        },
    )
}

fn mixtures(
    each: Each,
    pass: &mut (impl Pass + Send),
    shapes: &[Shape],
    support: Support,
    [weights, means, scales]: [ArrayView2<f64>; 3],
    rows: &[f64],
) -> PyResult<()> {
    let mut components = Vec::new();
    each.run(|index| {
        components.clear();
        for (component, shape) in shapes.iter().enumerate() {
            let place = [whole(rows[index]), component];
            components.push((weights[place], shape.curve(means[place], scales[place])?));
        }
        pass.code(index, &mut support.quantize(Mixture::new(&components)?))
    })
}

fn custom(
    each: Each,
    pass: &mut (impl Pass + Send),
    cdf: &Py<PyAny>,
    support: Support,
    parameters: &[&[f64]],
) -> PyResult<()> {
    // Every step calls Python, so the GIL is kept.
    Each { steps: 0, ..each }.run(|index| {
        let failure = OnceCell::new();
        let call = |x: f64| -> Result<f64, Failure> {
            let arguments: Vec<f64> =
                [x].into_iter().chain(parameters.iter().map(|column| column[index])).collect();
            let below = Python::attach(|py| {
                cdf.bind(py).call1(PyTuple::new(py, arguments)?)?.extract::<f64>()
            });
            match below.map_err(Failure::Python)? {
                below if below.is_nan() => Err(ModelError::InvalidParameter {
                    name: "the result of the CDF",
                    expected: "a number, not NaN",
                }
                .into()),
                below => Ok(below),
            }
        };
        let below = |x: f64| match failure.get() {
            None => call(x).map_err(|cause| failure.set(cause)).unwrap_or(0.0),
            Some(_) => 0.0,
        };
        let outcome = pass.code(index, &mut support.quantize(below));
        failure.into_inner().map_or(outcome, Err)
    })
}

fn categoricals<P: Pass + Send, F: Float + Send + Sync>(
    each: Each,
    pass: &mut P,
    entries: ArrayView2<F>,
    are_logits: bool,
    rows: &[f64],
) -> PyResult<()> {
    let (mut gathered, mut table) = (Vec::new(), None);
    // One distribution for many symbols is worth a table, which writes the same code.
    let is_shared = entries.nrows() == 1 && each.count > 64 && !P::METERS;
    Each { steps: each.count.saturating_mul(1 + entries.ncols() / 32), ..each }.run(
        #[inline(always)]
        |index| {
            if let Some(table) = &mut table {
                return pass.code(index, table);
            }
            let row = entries.row(whole(rows[index]));
            let row = row.as_slice().unwrap_or_else(|| {
                gathered.clear();
                gathered.extend(row.iter().copied());
                &gathered
            });
            let mut model = if are_logits {
                Categorical::from_logits(row)?
            } else {
                Categorical::from_probabilities(row)?
            };
            if is_shared {
                table = Some(model.to_static()?);
            }
            pass.code(index, &mut model)
        },
    )
}
