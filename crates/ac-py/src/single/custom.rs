//! A CDF that is a Python function: of numbers, or of whole arrays.
//!
//! A model asks for its CDF at one point after another, as it bisects the support. For a function
//! of arrays, the points that it may ask for are evaluated beforehand, for many symbols at once.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;

use ac_core::Encode;
use ac_models::ModelError;
use ac_models::cost::Meter;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::{Call, Models, Pass};
use crate::array::{Column, Real, in_python};
use crate::failure::{Failure, Fault};
use crate::model::Custom;
use crate::pieces::cut;

/// A decoder evaluates so many levels of the bisection at once. More would cost more than a call.
const LEVELS: u32 = 9;
/// The symbols whose points go into one call.
const SYMBOLS: usize = 128;

pub fn code_under(py: Python, custom: &Custom, shape: &[usize], call: impl Call) -> PyResult<()> {
    let columns = custom.parameters.iter().map(|array| array.column(py, shape));
    call.run(&mut Customs { custom, columns: columns.collect::<PyResult<_>>()? }, 1 << 10)
}

struct Customs<'a> {
    custom: &'a Custom,
    columns: Vec<Column<'a, Real>>,
}

impl Models for Customs<'_> {
    fn code(&mut self, run: Range<usize>, pass: &mut impl Pass) -> Result<(), Fault> {
        let is_shared = self.columns.iter().all(Column::is_constant);
        let columns = self.columns.iter_mut().map(|column| column.get(run.clone())).collect();
        Python::attach(|py| {
            let cdf = Function { py, custom: self.custom, columns };
            let outcome = match self.custom.is_vectorized {
                true if is_shared => cdf.code_shared(run.len(), pass),
                true => cut(0..run.len(), SYMBOLS).try_for_each(|it| cdf.code_together(it, pass)),
                false => (0..run.len()).try_for_each(|it| cdf.code(pass, it, |x| cdf.at(it, x))),
            };
            outcome.map_err(|(place, failure)| failure.at(run.start + place))
        })
    }
}

/// A failure, and its place in the run.
type Outcome = Result<(), (usize, Failure)>;

struct Function<'a> {
    py: Python<'a>,
    custom: &'a Custom,
    columns: Vec<&'a [f64]>,
}

impl Function<'_> {
    /// Codes a symbol under a CDF that may fail.
    fn code(
        &self,
        pass: &mut impl Pass,
        place: usize,
        cdf: impl Fn(f64) -> PyResult<f64>,
    ) -> Outcome {
        let not_a_number = ModelError::InvalidParameter {
            name: "the result of the CDF",
            expected: "a number, not NaN",
        };
        let failure = OnceCell::new();
        let checked = |x| match cdf(x).map_err(Failure::Python)? {
            below if below.is_nan() => Err(Failure::Model(not_a_number)),
            below => Ok(below),
        };
        let below = |x: f64| match failure.get() {
            None => checked(x).map_err(|cause| failure.set(cause)).unwrap_or(0.0),
            Some(_) => 0.0,
        };
        let outcome = pass.code(place, &mut self.custom.support.integers.quantize(below));
        failure.into_inner().map_or(outcome, Err).map_err(|failure| (place, failure))
    }

    fn at(&self, place: usize, x: f64) -> PyResult<f64> {
        let arguments = [x].into_iter().chain(self.columns.iter().map(|column| column[place]));
        let arguments = PyTuple::new(self.py, arguments.collect::<Vec<_>>())?;
        self.custom.cdf.bind(self.py).call1(arguments)?.extract()
    }

    /// The function at each of `points`, which belong to the symbols at `places`.
    fn at_all(
        &self,
        points: &[f64],
        places: impl Iterator<Item = usize> + Clone,
    ) -> PyResult<Vec<f64>> {
        if points.is_empty() {
            return Ok(Vec::new());
        }
        let spread =
            |column: &&[f64]| PyArray1::from_iter(self.py, places.clone().map(|it| column[it]));
        let parameters: Vec<_> = self.columns.iter().map(spread).collect();
        let arguments = (&self.custom.cdf, PyArray1::from_slice(self.py, points), parameters);
        let values: PyReadonlyArray1<f64> =
            in_python!(self.py, "evaluate", arguments)?.extract()?;
        Ok(values.as_array().to_vec())
    }

    fn code_together(&self, symbols: Range<usize>, pass: &mut impl Pass) -> Outcome {
        let (mut points, mut places) = (Vec::new(), Vec::new());
        for place in symbols.clone() {
            match pass.known() {
                Some(known) => self.path_to(known[place], &mut points),
                None => midpoints(self.all_edges(), LEVELS, &mut points),
            }
            places.resize(points.len(), place);
        }
        let values = self.at_all(&points, places.iter().copied());
        let values = values.map_err(|error| (symbols.start, Failure::Python(error)))?;
        symbols.into_iter().try_for_each(|place| {
            let own =
                places.partition_point(|&it| it < place)..places.partition_point(|&it| it <= place);
            let known = Known { points: points[own.clone()].into(), values: values[own].into() };
            let known = RefCell::new(known);
            self.code(pass, place, |x| self.look_up(&mut known.borrow_mut(), place, x))
        })
    }

    /// With one distribution for all symbols, each point serves them all.
    fn code_shared(&self, count: usize, pass: &mut impl Pass) -> Outcome {
        if count == 1 {
            return self.code_together(0..1, pass);
        }
        let known = RefCell::new(Known { points: Vec::new(), values: Vec::new() });
        (0..count).try_for_each(|place| {
            known.borrow_mut().forget_if_long();
            self.code(pass, place, |x| self.look_up(&mut known.borrow_mut(), place, x))
        })
    }

    /// The function at `x`. If that is not known, it evaluates the next levels of the bisection.
    fn look_up(&self, known: &mut Known, place: usize, x: f64) -> PyResult<f64> {
        let Known { points, values } = known;
        let at = points.partition_point(|&point| point < x);
        if points.get(at) != Some(&x) {
            let all = self.all_edges();
            let start = at.checked_sub(1).map_or(all.start, |before| points[before]);
            let mut more = Vec::new();
            midpoints(start..points.get(at).copied().unwrap_or(all.end), LEVELS, &mut more);
            // A report asks for points out of turn.
            if !more.contains(&x) {
                return Ok(self.at_all(&[x], [place].into_iter())?[0]);
            }
            values.splice(at..at, self.at_all(&more, std::iter::repeat_n(place, more.len()))?);
            points.splice(at..at, more);
        }
        Ok(values[points.partition_point(|&point| point < x)])
    }

    /// The lower edge of the first symbol and the upper one of the last, escapes included.
    fn all_edges(&self) -> Range<f64> {
        let support = self.custom.support;
        let margin = if support.has_escape { 1.5 } else { 0.5 };
        f64::from(support.first) - margin..f64::from(support.last) + margin
    }

    /// Appends, in order, the points that encoding `symbol` asks for. No value changes which.
    fn path_to(&self, symbol: i32, points: &mut Vec<f64>) {
        let (start, asked) = (points.len(), RefCell::new(&mut *points));
        let note = |x| {
            asked.borrow_mut().push(x);
            0.0
        };
        // A symbol outside the support is refused when its turn comes.
        let _ = Meter::new().encode(&mut self.custom.support.integers.quantize(note), symbol);
        points[start..].sort_by(f64::total_cmp);
    }
}

/// Points in order, and the function at each.
struct Known {
    points: Vec<f64>,
    values: Vec<f64>,
}

impl Known {
    /// Inserting takes time in proportion to the length.
    fn forget_if_long(&mut self) {
        if self.points.len() > 1 << 17 {
            self.points.clear();
            self.values.clear();
        }
    }
}

/// Appends, in order, the edges that so many `levels` of a bisection between two edges can meet.
fn midpoints(Range { start, end }: Range<f64>, levels: u32, points: &mut Vec<f64>) {
    let middle = start + ((end - start) as u32 / 2) as f64;
    if levels > 0 && middle > start {
        midpoints(start..middle, levels - 1, points);
        points.push(middle);
        midpoints(middle..end, levels - 1, points);
    }
}
