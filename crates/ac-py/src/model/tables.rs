//! Fixed tables, for the single stream and for lanes.

use std::sync::OnceLock;

use ac_lanes::{Bank, Frequencies};
use ac_models::{Quantizer, Static};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::failure::from_model;

#[pyclass(frozen, module = "acz._native")]
pub struct Tables {
    pub tables: ac_models::Tables,
    firsts: Vec<i32>,
    has_escape: bool,
    /// Made when lanes first need it.
    bank: OnceLock<Result<Bank, ac_lanes::Error>>,
}

#[pymethods]
impl Tables {
    #[new]
    fn new(firsts: Vec<i32>, cdfs: Vec<PyReadonlyArray1<u32>>, has_escape: bool) -> PyResult<Self> {
        let checked = cdfs.iter().enumerate().map(|(index, cdf)| {
            Static::from_cumulative(cdf.as_array().to_vec())
                .map_err(|error| PyValueError::new_err(format!("in table {index}, {error}")))
        });
        let tables = firsts.iter().copied().zip(checked.collect::<PyResult<Vec<_>>>()?);
        let tables = match has_escape {
            true => ac_models::Tables::with_escape(tables),
            false => ac_models::Tables::new(tables),
        };
        Ok(Self { tables: tables.map_err(from_model)?, firsts, has_escape, bank: OnceLock::new() })
    }
}

impl Tables {
    pub fn bank(&self) -> Result<&Bank, ac_lanes::Error> {
        let make = || {
            let tables = (0..).map_while(|index| self.tables.select(index).ok());
            let tables = tables.zip(&self.firsts).map(|(table, &first)| {
                self.frequencies(table.model().counts().collect())?.starting_at(first)
            });
            Bank::new(tables.collect::<Result<Vec<_>, _>>()?)
        };
        self.bank.get_or_init(make).as_ref().map_err(|&error| error)
    }

    fn frequencies(&self, counts: Vec<u32>) -> Result<Frequencies, ac_lanes::Error> {
        match counts.split_last() {
            // As in the single stream, an escape with no count takes nothing.
            Some((0, others)) if self.has_escape => Frequencies::from_counts(others),
            _ if self.has_escape => Ok(Frequencies::from_counts(&counts)?.with_escape()),
            _ => Frequencies::from_counts(&counts),
        }
    }
}

/// The cumulative counts of a table with these probabilities.
#[pyfunction]
pub fn quantize<'py>(
    probabilities: PyReadonlyArray1<'py, f64>,
    escape: bool,
) -> PyResult<Bound<'py, PyArray1<u32>>> {
    let (py, probabilities) = (probabilities.py(), probabilities.as_array().to_vec());
    // The count that each symbol is due should be a small part of the total.
    let quantizer = Quantizer::new().bits(if probabilities.len() > 1 << 16 { 28 } else { 24 });
    let quantizer = if escape { quantizer.with_escape() } else { quantizer };
    let table = quantizer.quantize(&probabilities).map_err(from_model)?;
    Ok(PyArray1::from_slice(py, table.cumulative()))
}
