//! Adaptive models, which forget what a failed call has taught them.

use ac_models::{CountTree, ModelError, ShiftBit};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;

use crate::failure::{Failure, from_model};
use crate::single::Pass;

#[derive(Clone)]
enum Learner {
    Counts(CountTree),
    Bit(ShiftBit),
}

/// A learner for each context.
#[pyclass(module = "acz._native")]
pub struct Adaptive {
    learners: Vec<Learner>,
    /// How many learners the present call had saved once it had saved this one, or else 0.
    ranks: Vec<u32>,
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
}

impl Adaptive {
    fn new(learners: Vec<Learner>) -> Self {
        Self { ranks: vec![0; learners.len()], learners }
    }
}

/// What a model learns in one call. Dropped without [`keep`](Self::keep), it is undone.
pub struct Lesson<'a> {
    model: &'a mut Adaptive,
    saved: Vec<(usize, Learner)>,
    /// So many of those belong to earlier streams of a batch.
    earlier: u32,
}

impl<'a> Lesson<'a> {
    pub fn new(model: &'a mut Adaptive) -> Self {
        Self { model, saved: Vec::new(), earlier: 0 }
    }

    pub fn start_stream(&mut self) {
        self.earlier = self.saved.len() as u32;
    }

    #[inline(always)]
    pub fn code(
        &mut self,
        pass: &mut impl Pass,
        place: usize,
        context: usize,
    ) -> Result<(), Failure> {
        let refusal = |expected| ModelError::InvalidParameter { name: "the context", expected };
        let Adaptive { learners, ranks } = self.model;
        let learner = learners.get_mut(context);
        let learner = learner.ok_or(refusal("from 0 to one less than the number of contexts"))?;
        if ranks[context] <= self.earlier {
            if ranks[context] != 0 {
                // The stream could not be decoded by itself.
                return Err(refusal("one that no other stream of the batch learns in").into());
            }
            self.saved.push((context, learner.clone()));
            ranks[context] = self.saved.len() as u32;
        }
        match learner {
            Learner::Counts(tree) => pass.code(place, tree),
            Learner::Bit(bit) => pass.code(place, bit),
        }
    }

    pub fn keep(mut self) {
        self.saved.drain(..).for_each(|(context, _)| self.model.ranks[context] = 0);
    }
}

impl Drop for Lesson<'_> {
    fn drop(&mut self) {
        for (context, learner) in self.saved.drain(..) {
            (self.model.ranks[context], self.model.learners[context]) = (0, learner);
        }
    }
}
