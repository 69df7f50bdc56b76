//! One call from Python, cut into runs that each lie within a stream.

use std::ops::Range;

use ac_models::search::Search;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::Models;
use crate::array::to_tuple;
use crate::failure::Fault;
use crate::pieces::{cut, in_pieces};

/// Arrays are converted in runs of this length, which stay in the cache.
const RUN: usize = 1 << 12;

pub trait Call {
    /// Whether it has to search the tables that it takes.
    const SEARCHES: bool = true;

    /// How it would search a table of its own, given the bits of a guide table that would pay.
    fn search(bits: u32) -> impl Search + Send;

    fn has_tolerance(&self) -> bool;

    /// Whether a table may stand in for a model with the same counts.
    fn takes_tables(&self) -> bool;

    /// Codes all its symbols, each of which takes some `nanoseconds`, roughly.
    fn run(self, models: &mut impl Models, nanoseconds: usize) -> PyResult<()>;
}

/// The symbols of a call, whose first axis is the stream if there is a batch.
#[derive(Clone, Copy)]
pub struct Streams<'a> {
    py: Python<'a>,
    shape: &'a [usize],
    batch: Option<usize>,
    /// A byte for each stream, which is zero for those to leave out.
    active: Option<&'a [u8]>,
}

impl<'a> Streams<'a> {
    #[inline]
    pub fn new(
        py: Python<'a>,
        shape: &'a [usize],
        batch: Option<usize>,
        active: Option<&'a [u8]>,
    ) -> PyResult<Self> {
        if let Some(streams) = batch.filter(|streams| shape.first() != Some(streams)) {
            let shape = to_tuple(py, shape)?;
            return Err(PyValueError::new_err(format!(
                "symbols of shape {shape} need a first axis of {streams}, one for each stream"
            )));
        }
        Ok(Self { py, shape, batch, active })
    }

    /// `code` gets each run with the number of its stream.
    #[inline]
    pub fn each_run<M: Models>(
        self,
        models: &mut M,
        nanoseconds: usize,
        mut code: impl FnMut(&mut M, usize, Range<usize>) -> Result<(), Fault> + Send,
    ) -> PyResult<()> {
        let Self { py, shape, batch, active } = self;
        let length: usize = shape[batch.iter().len()..].iter().product();
        in_pieces(py, shape, length * batch.unwrap_or(1), nanoseconds, |mut piece| {
            let mut stream = if batch.is_some() { piece.start / length } else { 0 };
            while !piece.is_empty() {
                let part = piece.start..piece.end.min((stream + 1) * length);
                if part.start == stream * length {
                    models.start_stream();
                }
                piece.start = part.end;
                if active.is_none_or(|active| active.get(stream) != Some(&0)) {
                    cut(part, RUN)
                        .try_for_each(|run| code(models, stream, run))
                        .map_err(|fault| fault.in_stream(batch.and(Some(stream))))?;
                }
                stream += 1;
            }
            Ok(())
        })
    }
}
