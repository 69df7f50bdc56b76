//! A run of symbols under a model that takes its parameters as slices.

use std::ops::{Range, RangeInclusive};

use ac_lanes::{Bank, Bernoulli, Error, Gaussian, Kernel, Laplace, Logistic, Mixture};
use ac_models::parametric::Float;
use numpy::PyReadonlyArray2;
use numpy::ndarray::ArrayView2;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use super::categorical::Rows;
use super::numbers::{Integers, Interleaved, Numbers, Reals};
use super::pass::LanePass;
use crate::failure::{Failure, from_lanes};
use crate::models;

/// Arrays of other types are converted in pieces of this length, which stay in the second-level
/// cache. Shorter ones read memory more slowly.
const PIECE: usize = 1 << 15;
/// Below this many steps, another thread could gain less than it costs to get the GIL back.
const LONG_CALL: usize = 1 << 15;

/// The kind of model, what all its symbols share, and its columns.
#[derive(FromPyObject)]
pub struct LaneBatch<'py>(PyBackedStr, Bound<'py, PyAny>, Vec<Numbers<'py>>);

impl LaneBatch<'_> {
    /// Codes the symbols of `pass`, and returns their number.
    pub fn run(&self, kernel: Kernel, pass: &mut impl LanePass) -> PyResult<usize> {
        let (Self(kind, shared, columns), count) = (self, pass.count());
        let run = Run { py: shared.py(), kernel, pass, steps: count, piece: PIECE };
        match (&**kind, &columns[..]) {
            ("curve", [means, scales]) => {
                let (shape, support): (u8, PyRef<models::Support>) = shared.extract()?;
                run.curves(shape, support.codable.clone(), Reals::new(means)?, Reals::new(scales)?)
            }
            ("mixture", [weights, means, scales]) => {
                let (shapes, support): (Vec<u8>, PyRef<models::Support>) = shared.extract()?;
                let rows = |numbers| Interleaved::new(numbers, shapes.len());
                let parameters = [rows(weights)?, rows(means)?, rows(scales)?];
                run.mixtures(&shapes, support.codable.clone(), parameters)
            }
            ("bernoulli", [probabilities]) => run.bernoullis(Reals::new(probabilities)?),
            ("tables", [indexes]) => {
                run.tables(&shared.cast::<models::Bank>()?.get().0, Integers::new(indexes)?)
            }
            ("categorical32", [rows]) => {
                let (entries, are_logits): (PyReadonlyArray2<f32>, bool) = shared.extract()?;
                run.categoricals(entries.as_array(), are_logits, Integers::new(rows)?)
            }
            ("categorical64", [rows]) => {
                let (entries, are_logits): (PyReadonlyArray2<f64>, bool) = shared.extract()?;
                run.categoricals(entries.as_array(), are_logits, Integers::new(rows)?)
            }
            ("one by one", []) => run.pass.code_one_by_one(&shared.extract()?),
            _ => Err(PyValueError::new_err("unknown kind of model")),
        }?;
        Ok(count)
    }
}

/// Evaluates `$body` with `$curve` as the type that Python knows by the number `$shape`.
macro_rules! with_curve {
    ($shape:expr, $curve:ident => $body:expr) => {
        match $shape {
            0 => {
                use Gaussian as $curve;
                $body
            }
            1 => {
                use Laplace as $curve;
                $body
            }
            _ => {
                use Logistic as $curve;
                $body
            }
        }
    };
}

struct Run<'a, P> {
    py: Python<'a>,
    kernel: Kernel,
    pass: &'a mut P,
    steps: usize,
    piece: usize,
}

impl<P: LanePass> Run<'_, P> {
    fn curves(
        self,
        shape: u8,
        support: RangeInclusive<i32>,
        mut means: Reals,
        mut scales: Reals,
    ) -> PyResult<()> {
        let kernel = self.kernel;
        self.in_pieces(means.need_converting() || scales.need_converting(), |pass, piece| {
            let (means, scales) =
                (means.get(kernel, piece.clone()), scales.get(kernel, piece.clone()));
            with_curve!(shape, Curve => {
                pass.code_piece(piece, Curve::new(means, scales).within(support.clone()))
            })
        })
    }

    fn mixtures(
        self,
        shapes: &[u8],
        support: RangeInclusive<i32>,
        mut parameters: [Interleaved; 3],
    ) -> PyResult<()> {
        let (kernel, steps) = (self.kernel, self.steps * shapes.len());
        // Each parameter has a row for each symbol, and is held as rows and as columns.
        let piece = (PIECE / (2 * shapes.len())).next_power_of_two();
        Self { steps, piece, ..self }.in_pieces(true, |pass, piece| {
            let [weights, means, scales] =
                parameters.each_mut().map(|parameter| parameter.columns(kernel, piece.clone()));
            let mut mixture = Mixture::new().within(support.clone());
            for ((shape, weights), (means, scales)) in
                shapes.iter().zip(weights).zip(means.zip(scales))
            {
                mixture =
                    with_curve!(shape, Curve => mixture.with(weights, Curve::new(means, scales)));
            }
            pass.code_piece(piece, mixture)
        })
    }

    fn bernoullis(self, mut probabilities: Reals) -> PyResult<()> {
        let kernel = self.kernel;
        self.in_pieces(probabilities.need_converting(), |pass, piece| {
            let model = Bernoulli::new(probabilities.probabilities(kernel, piece.clone()));
            pass.code_piece(piece, model)
        })
    }

    fn tables(self, bank: &Bank, mut indexes: Integers) -> PyResult<()> {
        let kernel = self.kernel;
        self.in_pieces(indexes.need_converting(), |pass, piece| {
            let (indexes, _) = indexes.get(kernel, piece.clone());
            pass.code_piece(piece, bank.select(indexes))
        })
    }

    fn categoricals<F: Float + Send + Sync>(
        self,
        entries: ArrayView2<F>,
        are_logits: bool,
        mut numbers: Integers,
    ) -> PyResult<()> {
        let (kernel, count, entries) =
            (self.kernel, self.pass.count(), entries.as_standard_layout());
        let rows = Rows::new(entries.as_slice().unwrap_or_default(), entries.ncols(), are_logits);
        if rows.take_a_bank(count) {
            return match detach_if_long(self.py, 32 * entries.len(), || rows.bank()) {
                Ok(bank) => self.tables(&bank, numbers),
                Err((row, fault)) => {
                    let (numbers, _) = numbers.get(kernel, 0..count);
                    Err(fault.at(numbers.iter().position(|&it| it as usize == row).unwrap_or(0)))
                }
            };
        }
        let (numbers, _) = numbers.get(kernel, 0..count);
        let row = |index: usize| numbers[index.min(numbers.len() - 1)] as usize;
        let Self { py, pass, .. } = self;
        let outcome = detach_if_long(py, count * (32 + entries.ncols()), || {
            pass.code_piece(0..count, rows.edges(row))
        });
        outcome.map_err(|error| match error {
            Error::SymbolOutsideModel { index } | Error::InvalidEntry { index, .. }
                if let Err(cause) = rows.model(row(index)) =>
            {
                Failure::Model(cause).at(index)
            }
            _ => from_lanes(error, 0),
        })
    }

    fn in_pieces(
        self,
        need_converting: bool,
        mut code: impl FnMut(&mut P, Range<usize>) -> Result<(), Error> + Send,
    ) -> PyResult<()> {
        let Self { py, pass, steps, piece, .. } = self;
        let count = pass.count();
        let length = if need_converting || pass.needs_converting() { piece } else { count.max(1) };
        detach_if_long(py, steps, || {
            (0..count).step_by(length).try_for_each(|start| {
                code(pass, start..count.min(start + length))
                    .map_err(|error| from_lanes(error, start))
            })
        })
    }
}

/// Does `work` of so many `steps`, and lets other threads run meanwhile if those are many.
pub fn detach_if_long<T: Send>(py: Python, steps: usize, work: impl FnOnce() -> T + Send) -> T {
    if steps < LONG_CALL { work() } else { py.detach(work) }
}
