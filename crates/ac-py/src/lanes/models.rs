//! For each kind of Python model, the model of `ac-lanes` that a run of symbols is coded under.

use std::ops::Range;

use ac_lanes::{Bernoulli, Gaussian, Laplace, Logistic, Mixture};
use pyo3::prelude::*;

use super::pass::{LaneCall, LanePass, PIECE};
use super::{categorical, limits};
use crate::array::{Array, Probability, Real, Single, Symbol};
use crate::model::{Bell, Kind, Model, Rows, Support};
use crate::single;

/// The nanoseconds of a symbol under a simple model.
const SIMPLE: usize = 2;

/// Evaluates `$body` with `$curve` as the type of `$bell`.
macro_rules! with_curve {
    ($bell:expr, $curve:ident => $body:expr) => {
        match $bell.0 {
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

/// Makes `call` under `model`, which [`limits::check`] has passed.
pub fn code_under(model: &Model, call: LaneCall<impl LanePass>) -> PyResult<()> {
    let (py, shape, all) = (call.py, call.shape, 0..call.count());
    match &model.kind {
        Kind::Curve { bell, support, means, scales } if *bell != Bell::CAUCHY => {
            let mut columns = [means.column::<Single>(py, shape)?, scales.column(py, shape)?];
            let length = call.longest_run(columns.iter().all(|it| it.lies_ready(all.clone())));
            call.each_run(length, SIMPLE, |pass, run| {
                let [means, scales] = columns.each_mut().map(|it| it.get_or_one(run.clone()));
                with_curve!(bell, Curve => {
                    pass.code(run, Curve::new(means, scales).within(support.codable()))
                })
            })
        }
        Kind::Mixture { bells, support, parameters } if !bells.contains(&Bell::CAUCHY) => {
            mixtures(call, bells, *support, parameters)
        }
        Kind::Bernoulli { probabilities } => {
            let mut column = probabilities.column::<Probability>(py, shape)?;
            let length = call.longest_run(column.lies_ready(all));
            call.each_run(length, SIMPLE, |pass, run| {
                pass.code(run.clone(), Bernoulli::new(column.get_or_one(run)))
            })
        }
        Kind::Tables { tables, indexes } => {
            let bank = tables.get().bank();
            let bank = bank.map_err(|error| limits::refusal(format!("in lanes, {error}")))?;
            let mut column = indexes.column::<Symbol>(py, shape)?;
            let length = call.longest_run(column.lies_ready(all));
            call.each_run(length, SIMPLE, |pass, run| {
                pass.code(run.clone(), bank.select(column.get_or_one(run)))
            })
        }
        Kind::Categorical { entries, are_logits } if entries.dtype(py)?.fits_f32() => {
            categorical::code_under::<Single>(call, entries, *are_logits)
        }
        Kind::Categorical { entries, are_logits } => {
            categorical::code_under::<Real>(call, entries, *are_logits)
        }
        _ => single::code_under(py, model, shape, call),
    }
}

fn mixtures(
    call: LaneCall<impl LanePass>,
    bells: &[Bell],
    support: Support,
    parameters: &[Array; 3],
) -> PyResult<()> {
    let rows = Rows::of_mixture(call.py, parameters, call.shape, bells.len())?;
    let mut parameters = rows.map(|rows| Interleaved { rows, columns: Vec::new() });
    // Each parameter has a row for each symbol, and is held as rows and as columns.
    let length = (PIECE / (2 * bells.len())).next_power_of_two();
    call.each_run(length, SIMPLE * bells.len(), |pass, run| {
        let [weights, means, scales] = parameters.each_mut().map(|it| it.columns(run.clone()));
        let mut mixture = Mixture::new().within(support.codable());
        for ((bell, weights), (means, scales)) in bells.iter().zip(weights).zip(means.zip(scales)) {
            mixture = with_curve!(bell, Curve => mixture.with(weights, Curve::new(means, scales)));
        }
        pass.code(run, mixture)
    })
}

/// A parameter of a mixture.
struct Interleaved<'a> {
    rows: Rows<'a, Single>,
    columns: Vec<f32>,
}

impl Interleaved<'_> {
    /// For each curve, its entries for a run, or one for them all.
    fn columns(&mut self, run: Range<usize>) -> impl Iterator<Item = &[f32]> {
        let width = self.rows.width;
        let rows = self.rows.get_or_one(run);
        self.columns.resize(rows.len(), 0.0);
        for (curve, column) in self.columns.chunks_exact_mut(rows.len() / width).enumerate() {
            let pairs = column.iter_mut().zip(rows.chunks_exact(width));
            pairs.for_each(|(entry, row)| *entry = row[curve]);
        }
        self.columns.chunks_exact(rows.len() / width)
    }
}
