//! What a Python model keeps on this side between calls.

use std::ops::RangeInclusive;

use ac_lanes::Frequencies;
use ac_models::{CountTree, ModelError, ShiftBit, Static, parametric};
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::failure::{Failure, from_lanes, from_model};
use crate::pass::Pass;

#[pyclass(frozen, module = "acz._native")]
pub struct Support {
    pub support: parametric::Support,
    /// The symbols that can be coded: with an escape, all.
    pub codable: RangeInclusive<i32>,
    /// How many values it has without the escape.
    #[pyo3(get)]
    size: u32,
}

#[pymethods]
impl Support {
    #[new]
    fn new(first: i32, last: i32, escape: bool) -> PyResult<Self> {
        let support = parametric::Support::new(first..=last).map_err(from_model)?;
        let size = last.abs_diff(first) + 1;
        Ok(match escape {
            true => Self { support: support.with_escape(), codable: i32::MIN..=i32::MAX, size },
            false => Self { support, codable: first..=last, size },
        })
    }
}

#[pyclass(frozen, module = "acz._native")]
pub struct Tables(pub ac_models::Tables);

#[pymethods]
impl Tables {
    #[new]
    fn new(tables: Vec<(i32, PyReadonlyArray1<u32>)>, escape: bool) -> PyResult<Self> {
        let checked = tables.iter().enumerate().map(|(index, (first, cdf))| {
            let table = Static::from_cumulative(cdf.as_array().to_vec());
            Ok((
                *first,
                table
                    .map_err(|error| PyValueError::new_err(format!("in table {index}, {error}")))?,
            ))
        });
        let tables = checked.collect::<PyResult<Vec<_>>>()?;
        let tables = if escape {
            ac_models::Tables::with_escape(tables)
        } else {
            ac_models::Tables::new(tables)
        };
        tables.map(Self).map_err(from_model)
    }
}

/// What [`Tables`] is to the single stream, made from arguments which that has passed.
#[pyclass(frozen, module = "acz._native")]
pub struct Bank(pub ac_lanes::Bank);

#[pymethods]
impl Bank {
    #[new]
    fn new(tables: Vec<(i32, PyReadonlyArray1<u32>)>, escape: bool) -> PyResult<Self> {
        let frequencies = |(first, cdf): &(i32, PyReadonlyArray1<u32>)| {
            let edges = cdf.as_array().to_vec();
            let counts: Vec<u32> = edges.array_windows().map(|[start, end]| end - start).collect();
            match counts.split_last() {
                // As in the single stream, an escape with no count takes nothing.
                Some((0, others)) if escape => Frequencies::from_counts(others)?,
                _ if escape => Frequencies::from_counts(&counts)?.with_escape(),
                _ => Frequencies::from_counts(&counts)?,
            }
            .starting_at(*first)
        };
        let tables = tables.iter().map(frequencies).collect::<Result<Vec<_>, _>>();
        tables.and_then(ac_lanes::Bank::new).map(Self).map_err(|error| from_lanes(error, 0))
    }
}

#[derive(Clone)]
enum Learner {
    Counts(CountTree),
    Bit(ShiftBit),
}

/// An adaptive model for each context, with a way back to how they were before a call.
#[pyclass(module = "acz._native")]
pub struct Adaptive {
    learners: Vec<Learner>,
    is_saved: Vec<bool>,
    saved: Vec<(usize, Learner)>,
}

#[pymethods]
impl Adaptive {
    #[staticmethod]
    fn from_counts(counts: PyReadonlyArray2<u32>, limit: Option<u32>) -> PyResult<Self> {
        let counts = counts.as_array();
        let trees = counts.rows().into_iter().map(|row| CountTree::from_counts(&row.to_vec()));
        let learners = trees
            .map(|tree| Ok(Learner::Counts(limit.into_iter().fold(tree?, CountTree::with_limit))));
        learners.collect::<Result<_, _>>().map(Self::new).map_err(from_model)
    }

    #[staticmethod]
    fn from_probabilities(of_zero: Vec<u16>) -> Self {
        Self::new(of_zero.into_iter().map(ShiftBit::with_chance).map(Learner::Bit).collect())
    }

    /// All the counts, or all the probabilities.
    fn state(&self) -> Vec<u32> {
        let state = |learner: &Learner| match learner {
            Learner::Counts(tree) => tree.counts(),
            Learner::Bit(bit) => vec![bit.chance().into()],
        };
        self.learners.iter().flat_map(state).collect()
    }

    /// Ends a call, keeping what was learned in it or not.
    fn settle(&mut self, keep: bool) {
        for (context, learner) in self.saved.drain(..) {
            self.is_saved[context] = false;
            if !keep {
                self.learners[context] = learner;
            }
        }
    }
}

impl Adaptive {
    fn new(learners: Vec<Learner>) -> Self {
        Self { is_saved: vec![false; learners.len()], learners, saved: Vec::new() }
    }

    #[inline(always)]
    pub fn code(
        &mut self,
        pass: &mut impl Pass,
        index: usize,
        context: usize,
    ) -> Result<(), Failure> {
        let learner = self.learners.get_mut(context).ok_or(ModelError::InvalidParameter {
            name: "the context",
            expected: "from 0 to one less than the number of contexts",
        })?;
        if !std::mem::replace(&mut self.is_saved[context], true) {
            self.saved.push((context, learner.clone()));
        }
        match learner {
            Learner::Counts(tree) => pass.code(index, tree),
            Learner::Bit(bit) => pass.code(index, bit),
        }
    }
}
