//! The directions in which a run is gone through.

use ac_core::{Decode, Encode, Error, Model};
use ac_models::parametric::Snap;

use crate::failure::Failure;

/// A model's symbol, as Python has it.
pub trait Value: TryFrom<i32> {
    #[inline(always)]
    fn from_i32(symbol: i32) -> Result<Self, Error> {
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
    /// Codes the symbol at a `place` in the run.
    fn code(&mut self, place: usize, model: &mut impl Model<Symbol: Value>) -> Result<(), Failure>;

    /// As `code`, under a model that a tolerance applies to.
    #[inline(always)]
    fn code_floats(
        &mut self,
        place: usize,
        model: &mut impl Snap<Symbol: Value>,
    ) -> Result<(), Failure> {
        self.code(place, model)
    }

    /// The symbols of the run, if it encodes.
    fn known(&self) -> Option<&[i32]> {
        None
    }
}

pub struct Encoding<'a, E> {
    pub encoder: &'a mut E,
    pub symbols: &'a [i32],
}

impl<E: Encode> Pass for Encoding<'_, E> {
    #[inline(always)]
    fn code(&mut self, place: usize, model: &mut impl Model<Symbol: Value>) -> Result<(), Failure> {
        Ok(self.encoder.encode(model, Value::from_i32(self.symbols[place])?)?)
    }

    fn known(&self) -> Option<&[i32]> {
        Some(self.symbols)
    }
}

pub struct Decoding<'a, D> {
    pub decoder: &'a mut D,
    pub symbols: &'a mut [i32],
}

impl<D: Decode> Pass for Decoding<'_, D> {
    #[inline(always)]
    fn code(&mut self, place: usize, model: &mut impl Model<Symbol: Value>) -> Result<(), Failure> {
        self.symbols[place] = self.decoder.decode(model)?.to_i32();
        Ok(())
    }
}
