//! The models that lanes refuse.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::array::{Array, Real};
use crate::failure::not_in_lanes;
use crate::model::{Bell, Kind, RowNumbers};
use crate::pieces::cut;
use crate::single::check_tolerates;

/// For the single stream's models, which set one of 65,536 counts aside for each value. So many
/// cost a symbol up to 0.006 bits.
pub const MOST_VALUES: usize = 256;
/// In a longer row, the symbols that are too rare for a count of their own could weigh too much.
const LONGEST_ROW: usize = 4096;
/// The most entries of long rows. They all become tables, at far more than a single use saves.
const MOST_ENTRIES: usize = 1 << 19;

pub fn refusal(cause: impl std::fmt::Display) -> PyErr {
    PyValueError::new_err(not_in_lanes(cause))
}

pub fn check(py: Python, kind: &Kind, has_tolerance: bool) -> PyResult<()> {
    if has_tolerance && !tolerates(py, kind)? {
        // What the single stream refuses too is not to be sent there.
        check_tolerates(py, kind)?;
        return Err(refusal(
            "with a tolerance, lanes take floats only in a Gaussian, Laplace or Logistic",
        ));
    }
    let width = |array: &Array| array.shape(py).last().copied().unwrap_or(1);
    let (name, values, most) = match kind {
        Kind::Adaptive { .. } => return Err(refusal("lanes take no adaptive model")),
        Kind::Curve { bell: Bell::CAUCHY, support, .. } => {
            ("a Cauchy over a support", support.size(), MOST_VALUES)
        }
        Kind::Mixture { bells, support, .. } if bells.contains(&Bell::CAUCHY) => {
            ("a Mixture with a Cauchy over a support", support.size(), MOST_VALUES)
        }
        Kind::Custom(custom) => ("a CustomCdf over a support", custom.support.size(), MOST_VALUES),
        Kind::Binomial { trials, .. } => ("a Binomial", largest(py, trials)? + 1, MOST_VALUES),
        Kind::Cdf { sums } if sums.dtype(py)?.is_float() => {
            ("a Cdf of floats", width(sums).saturating_sub(1), MOST_VALUES)
        }
        Kind::Categorical { entries, .. } => {
            match RowNumbers::new(py, entries, &[]).count.saturating_mul(width(entries)) {
                0..=MOST_ENTRIES => ("a Categorical", width(entries), LONGEST_ROW),
                _ => ("a Categorical with over 2^19 entries in rows", width(entries), MOST_VALUES),
            }
        }
        _ => return Ok(()),
    };
    if values > most {
        return Err(refusal(format!("lanes take {name} of at most {most} values, not {values}")));
    }
    Ok(())
}

fn tolerates(py: Python, kind: &Kind) -> PyResult<bool> {
    Ok(match kind {
        Kind::Curve { bell, .. } => *bell != Bell::CAUCHY,
        Kind::Cdf { sums } => !sums.dtype(py)?.is_float(),
        _ => matches!(kind, Kind::Tables { .. } | Kind::Adaptive { .. }),
    })
}

fn largest(py: Python, array: &Array) -> PyResult<usize> {
    let shape = array.distinct_shape(py);
    let mut column = array.column::<Real>(py, &shape)?;
    let runs = cut(0..shape.iter().product(), 1 << 12);
    let largest = runs.map(|run| column.get(run).iter().copied().fold(0.0, f64::max));
    Ok(largest.fold(0.0, f64::max) as usize)
}
