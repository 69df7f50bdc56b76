//! The two directions in lanes, so that each model is built in one place.

use std::ops::Range;

use ac_core::Model;
use ac_lanes::{Decoder, Encoder, Error, Kernel, LaneModel};
use pyo3::prelude::*;

use super::numbers::Integers;
use crate::batch::Batch;
use crate::failure::{Failure, from_lanes};
use crate::pass::{Pass, Value};

pub trait LanePass: Send {
    /// The symbols of the run.
    fn count(&self) -> usize;

    fn needs_converting(&self) -> bool;

    /// Codes a piece of the run. The indexes of the model and of any error start at the piece.
    fn code_piece(&mut self, piece: Range<usize>, model: impl LaneModel) -> Result<(), Error>;

    /// Codes the whole run under a model of the single stream.
    fn code_one_by_one(&mut self, batch: &Batch) -> PyResult<()>;
}

pub struct Encoding<'a, S> {
    pub encoder: &'a mut Encoder,
    pub kernel: Kernel,
    pub symbols: S,
}

impl Encoding<'_, Integers<'_>> {
    fn piece(&mut self, piece: Range<usize>) -> Result<Encoding<'_, &[i32]>, Error> {
        match self.symbols.get(self.kernel, piece) {
            (symbols, None) => Ok(Encoding { encoder: self.encoder, kernel: self.kernel, symbols }),
            (_, Some(index)) => Err(Error::SymbolOutsideModel { index }),
        }
    }
}

impl LanePass for Encoding<'_, Integers<'_>> {
    fn count(&self) -> usize {
        self.symbols.len()
    }

    fn needs_converting(&self) -> bool {
        self.symbols.need_converting()
    }

    fn code_piece(&mut self, piece: Range<usize>, model: impl LaneModel) -> Result<(), Error> {
        self.piece(piece).and_then(|piece| piece.encoder.encode(model, piece.symbols))
    }

    fn code_one_by_one(&mut self, batch: &Batch) -> PyResult<()> {
        let count = self.count();
        batch.run(count, &mut self.piece(0..count).map_err(|error| from_lanes(error, 0))?)
    }
}

impl Pass for Encoding<'_, &[i32]> {
    fn code(&mut self, index: usize, model: &mut impl Model<Symbol: Value>) -> Result<(), Failure> {
        let symbol = Value::from_i64(self.symbols[index].into())?;
        Ok(self.encoder.encode_one(model, symbol)?)
    }
}

pub struct Decoding<'a, C> {
    pub decoder: &'a mut Decoder<C>,
    pub symbols: &'a mut [i32],
}

impl<C: AsRef<[u8]> + Send> LanePass for Decoding<'_, C> {
    fn count(&self) -> usize {
        self.symbols.len()
    }

    fn needs_converting(&self) -> bool {
        false
    }

    fn code_piece(&mut self, piece: Range<usize>, model: impl LaneModel) -> Result<(), Error> {
        self.decoder.decode(model, &mut self.symbols[piece])
    }

    fn code_one_by_one(&mut self, batch: &Batch) -> PyResult<()> {
        batch.run(self.count(), self)
    }
}

impl<C: AsRef<[u8]>> Pass for Decoding<'_, C> {
    fn code(&mut self, index: usize, model: &mut impl Model<Symbol: Value>) -> Result<(), Failure> {
        self.symbols[index] = self.decoder.decode_one(model)?.to_i32();
        Ok(())
    }
}
