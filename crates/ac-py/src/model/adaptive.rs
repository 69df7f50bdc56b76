//! Adaptive models, which forget what a failed call has taught them.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Release};

use ac_models::{CountTree, ModelError, ShiftBit};
use numpy::PyReadonlyArray2;
use parking_lot::Mutex;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::failure::{Fault, from_model};
use crate::single::{Pass, each};

#[derive(Clone)]
enum Learner {
    Counts(CountTree),
    Bit(ShiftBit),
}

#[pyclass(frozen, module = "acz._native")]
pub struct Adaptive {
    /// Locked for a run at a time, so that a signal handler can read it in the middle of a call.
    contexts: Mutex<Contexts>,
    is_in_use: AtomicBool,
}

struct Contexts {
    learners: Vec<Learner>,
    /// The learners that the present call has changed, as they were, and their contexts.
    saved: Vec<(usize, Learner)>,
    /// For each context, the length of `saved` once it was in it, or else 0.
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
        self.contexts.lock().learners.iter().flat_map(state).collect()
    }
}

impl Adaptive {
    fn new(learners: Vec<Learner>) -> Self {
        let contexts = Contexts { ranks: vec![0; learners.len()], saved: Vec::new(), learners };
        Self { contexts: Mutex::new(contexts), is_in_use: AtomicBool::new(false) }
    }
}

/// What a model learns in one call. Dropped without [`keep`](Self::keep), it is undone.
pub struct Lesson<'a> {
    model: &'a Adaptive,
    /// So many saved learners belong to earlier streams of a batch.
    earlier: u32,
    is_kept: bool,
}

impl<'a> Lesson<'a> {
    pub fn new(model: &'a Adaptive) -> PyResult<Self> {
        if model.is_in_use.swap(true, Acquire) {
            return Err(PyRuntimeError::new_err("the model is in use by another thread or call"));
        }
        Ok(Self { model, earlier: 0, is_kept: false })
    }

    pub fn start_stream(&mut self) {
        self.earlier = self.model.contexts.lock().saved.len() as u32;
    }

    /// Codes a run of symbols, each in its context.
    pub fn code(
        &self,
        run: Range<usize>,
        contexts: &[i32],
        pass: &mut impl Pass,
    ) -> Result<(), Fault> {
        let (learners, earlier) = (&mut *self.model.contexts.lock(), self.earlier);
        each(
            run,
            #[inline(always)]
            move |place| match learners.open(contexts[place] as u32 as usize, earlier)? {
                Learner::Counts(tree) => pass.code(place, tree),
                Learner::Bit(bit) => pass.code(place, bit),
            },
        )
    }

    pub fn keep(mut self) {
        self.is_kept = true;
    }
}

impl Drop for Lesson<'_> {
    fn drop(&mut self) {
        let Contexts { learners, saved, ranks } = &mut *self.model.contexts.lock();
        for (context, learner) in saved.drain(..) {
            ranks[context] = 0;
            if !self.is_kept {
                learners[context] = learner;
            }
        }
        self.model.is_in_use.store(false, Release);
    }
}

impl Contexts {
    /// The learner of `context`, which is saved first.
    #[inline(always)]
    fn open(&mut self, context: usize, earlier: u32) -> Result<&mut Learner, ModelError> {
        let refusal = |expected| ModelError::InvalidParameter { name: "the context", expected };
        let learner = self.learners.get_mut(context);
        let learner = learner.ok_or(refusal("from 0 to one less than the number of contexts"))?;
        if self.ranks[context] <= earlier {
            if self.ranks[context] != 0 {
                // The stream could not be decoded by itself.
                return Err(refusal("one that no other stream of the batch learns in"));
            }
            self.saved.push((context, learner.clone()));
            self.ranks[context] = self.saved.len() as u32;
        }
        Ok(learner)
    }
}
