//! The directions in which a batch is gone through, so that each model's loop is written once.

use ac_core::{Decode, Encode, Error, Model};
use ac_models::DriftCheck;

use crate::failure::Failure;

/// A model's symbol, as Python has it.
pub trait Value: TryFrom<i64> {
    #[inline(always)]
    fn from_i64(symbol: i64) -> Result<Self, Error> {
        symbol.try_into().map_err(|_| Error::SymbolOutsideModel)
    }

    fn to_i32(self) -> i32;
}

impl Value for i32 {
    fn to_i32(self) -> i32 {
        self
    }
}

impl Value for usize {
    /// No model has more than 2²⁴ symbols.
    fn to_i32(self) -> i32 {
        self as i32
    }
}

impl Value for bool {
    fn to_i32(self) -> i32 {
        self.into()
    }
}

pub trait Pass {
    /// Whether it asks models for their unrounded probabilities.
    const METERS: bool = false;

    /// Codes the symbol at `index`.
    fn code(&mut self, index: usize, model: &mut impl Model<Symbol: Value>) -> Result<(), Failure>;
}

pub struct Encoding<'a, E, const METERS: bool> {
    pub encoder: &'a mut E,
    pub symbols: &'a [i64],
}

impl<E: Encode, const METERS: bool> Pass for Encoding<'_, E, METERS> {
    const METERS: bool = METERS;

    #[inline(always)]
    fn code(&mut self, index: usize, model: &mut impl Model<Symbol: Value>) -> Result<(), Failure> {
        Ok(self.encoder.encode(model, Value::from_i64(self.symbols[index])?)?)
    }
}

pub struct Decoding<'a, D> {
    pub decoder: &'a mut D,
    pub symbols: &'a mut [i32],
}

impl<D: Decode> Pass for Decoding<'_, D> {
    #[inline(always)]
    fn code(&mut self, index: usize, model: &mut impl Model<Symbol: Value>) -> Result<(), Failure> {
        self.symbols[index] = self.decoder.decode(model)?.to_i32();
        Ok(())
    }
}

pub struct Checked<'a, P>(pub &'a mut DriftCheck, pub P);

impl<P: Pass> Pass for Checked<'_, P> {
    const METERS: bool = P::METERS;

    #[inline(always)]
    fn code(&mut self, index: usize, model: &mut impl Model<Symbol: Value>) -> Result<(), Failure> {
        self.1.code(index, &mut self.0.watch(model))
    }
}
