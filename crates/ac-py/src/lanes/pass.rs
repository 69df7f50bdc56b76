//! The two directions in lanes, so that each model is built in one place.

use std::ops::Range;

use ac_core::Model;
use ac_lanes::{Decoder, Encoder, LaneModel};
use ac_models::search::{Bisection, Search};
use pyo3::prelude::*;

use crate::array::{Column, Symbol};
use crate::failure::{Failure, Fault};
use crate::pieces::{cut, in_pieces};
use crate::single::{Call, Models, Pass, Value};

/// Arrays are converted in runs of this length, which stay in the second-level cache. Shorter ones
/// read memory more slowly.
pub const PIECE: usize = 1 << 15;

pub trait LanePass: Send {
    /// Whether so many symbols are read or written where they lie.
    fn lies_ready(&self, count: usize) -> bool;

    /// Codes the symbols at these flat indexes. Those of the model start at the run.
    fn code(&mut self, run: Range<usize>, model: impl LaneModel) -> Result<(), Fault>;

    /// As `code`, under the models of the single stream.
    fn code_one_by_one(&mut self, run: Range<usize>, models: &mut impl Models)
    -> Result<(), Fault>;
}

/// One call from Python.
pub struct LaneCall<'a, P> {
    pub py: Python<'a>,
    pub shape: &'a [usize],
    pub pass: P,
}

impl<P: LanePass> LaneCall<'_, P> {
    pub fn count(&self) -> usize {
        self.shape.iter().product()
    }

    /// The longest run, if all parameters lie ready or not.
    pub fn longest_run(&self, lie_ready: bool) -> usize {
        if lie_ready && self.pass.lies_ready(self.count()) { usize::MAX } else { PIECE }
    }

    /// `code` gets runs of at most `length` symbols, each of which takes some `nanoseconds`, roughly.
    pub fn each_run(
        mut self,
        length: usize,
        nanoseconds: usize,
        mut code: impl FnMut(&mut P, Range<usize>) -> Result<(), Fault> + Send,
    ) -> PyResult<()> {
        let (count, pass) = (self.count(), &mut self.pass);
        in_pieces(self.py, self.shape, count, nanoseconds, |piece| {
            cut(piece, length).try_for_each(|run| code(pass, run))
        })
    }
}

impl<P: LanePass> Call for LaneCall<'_, P> {
    fn search(_bits: u32) -> impl Search + Send {
        Bisection
    }

    fn has_tolerance(&self) -> bool {
        false
    }

    fn takes_tables(&self) -> bool {
        false
    }

    fn run(self, models: &mut impl Models, nanoseconds: usize) -> PyResult<()> {
        self.each_run(1 << 12, nanoseconds, |pass, run| pass.code_one_by_one(run, models))
    }
}

pub struct Encoding<'a, S> {
    pub encoder: &'a mut Encoder,
    pub symbols: S,
}

impl LanePass for Encoding<'_, Column<'_, Symbol>> {
    fn lies_ready(&self, count: usize) -> bool {
        !self.symbols.is_constant() && self.symbols.lies_ready(0..count)
    }

    fn code(&mut self, run: Range<usize>, model: impl LaneModel) -> Result<(), Fault> {
        let symbols = self.symbols.checked(run.clone()).map_err(Fault::of_misfit)?;
        self.encoder.encode(model, symbols).map_err(|error| Fault::of_lanes(error, run.start))
    }

    fn code_one_by_one(
        &mut self,
        run: Range<usize>,
        models: &mut impl Models,
    ) -> Result<(), Fault> {
        let symbols = self.symbols.checked(run.clone()).map_err(Fault::of_misfit)?;
        models.code(run, &mut Encoding { encoder: self.encoder, symbols })
    }
}

impl Pass for Encoding<'_, &[i32]> {
    fn code(&mut self, place: usize, model: &mut impl Model<Symbol: Value>) -> Result<(), Failure> {
        Ok(self.encoder.encode_one(model, Value::from_i32(self.symbols[place])?)?)
    }

    fn known(&self) -> Option<&[i32]> {
        Some(self.symbols)
    }
}

pub struct Decoding<'a, C> {
    pub decoder: &'a mut Decoder<C>,
    pub symbols: &'a mut [i32],
}

impl<C: AsRef<[u8]> + Send> LanePass for Decoding<'_, C> {
    fn lies_ready(&self, _count: usize) -> bool {
        true
    }

    fn code(&mut self, run: Range<usize>, model: impl LaneModel) -> Result<(), Fault> {
        let decoded = self.decoder.decode(model, &mut self.symbols[run.clone()]);
        decoded.map_err(|error| Fault::of_lanes(error, run.start))
    }

    fn code_one_by_one(
        &mut self,
        run: Range<usize>,
        models: &mut impl Models,
    ) -> Result<(), Fault> {
        models.code(
            run.clone(),
            &mut Decoding { decoder: self.decoder, symbols: &mut self.symbols[run] },
        )
    }
}

impl<C: AsRef<[u8]>> Pass for Decoding<'_, C> {
    fn code(&mut self, place: usize, model: &mut impl Model<Symbol: Value>) -> Result<(), Failure> {
        self.symbols[place] = self.decoder.decode_one(model)?.to_i32();
        Ok(())
    }
}
