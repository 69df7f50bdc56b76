//! What a stream does about floats that differ: it checks for them, tolerates them, or both.

use ac_core::{Checkpoint, Model};
use ac_models::DriftCheck;
use ac_models::parametric::{Snap, Tolerance};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::{Pass, Value};
use crate::failure::{Failure, from_model};

#[derive(Clone)]
pub struct Guards {
    pub check: Option<DriftCheck>,
    pub tolerance: Option<Tolerance>,
}

impl Guards {
    pub fn new(check_every: Option<u32>, tolerance: Option<f64>) -> PyResult<Self> {
        let tolerance = tolerance.map(Tolerance::new).transpose().map_err(from_model)?;
        Ok(Self { check: check_every.map(DriftCheck::every), tolerance })
    }

    pub fn are_off(&self) -> bool {
        self.check.is_none() && self.tolerance.is_none()
    }

    /// The bytes of an `acz.Checkpoint`: the coder's own, and then the state of each guard.
    pub fn checkpoint(&self, Checkpoint { position, base, length }: Checkpoint) -> Vec<u8> {
        let words = [position, base, length].into_iter();
        let words = words.chain(self.check.iter().flat_map(DriftCheck::checkpoint));
        let words = words.chain(self.tolerance.iter().map(Tolerance::checkpoint));
        words.flat_map(u64::to_le_bytes).collect()
    }

    /// The inverse of [`checkpoint`](Self::checkpoint).
    pub fn resume(self, bytes: &[u8]) -> PyResult<(Self, Checkpoint)> {
        let (words, rest) = bytes.as_chunks();
        let mut words = words.iter().map(|&word| u64::from_le_bytes(word));
        let mut next = || words.next().ok_or_else(other_options);
        let checkpoint = Checkpoint { position: next()?, base: next()?, length: next()? };
        let check = self.check.map(|check| PyResult::Ok(check.resume([next()?, next()?])));
        let tolerance = self.tolerance.map(|tolerance| PyResult::Ok(tolerance.resume(next()?)));
        let guards = Self { check: check.transpose()?, tolerance: tolerance.transpose()? };
        if words.len() + rest.len() == 0 { Ok((guards, checkpoint)) } else { Err(other_options()) }
    }
}

pub fn other_options() -> PyErr {
    PyValueError::new_err("the checkpoint is not from a coder with the options of this one")
}

pub struct Guarded<'a, P>(pub &'a mut Guards, pub P);

impl<P: Pass> Pass for Guarded<'_, P> {
    #[inline(always)]
    fn code(&mut self, place: usize, model: &mut impl Model<Symbol: Value>) -> Result<(), Failure> {
        checked(&mut self.0.check, &mut self.1, place, model)
    }

    #[inline(always)]
    fn code_floats(
        &mut self,
        place: usize,
        model: &mut impl Snap<Symbol: Value>,
    ) -> Result<(), Failure> {
        let Self(Guards { check, tolerance }, pass) = self;
        match tolerance {
            Some(tolerance) => checked(check, pass, place, &mut tolerance.snap(model)),
            None => checked(check, pass, place, model),
        }
    }

    fn known(&self) -> Option<&[i32]> {
        self.1.known()
    }
}

#[inline(always)]
fn checked(
    check: &mut Option<DriftCheck>,
    pass: &mut impl Pass,
    place: usize,
    model: &mut impl Model<Symbol: Value>,
) -> Result<(), Failure> {
    match check {
        Some(check) => pass.code(place, &mut check.watch(model)),
        None => pass.code(place, model),
    }
}
