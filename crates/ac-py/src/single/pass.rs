//! The directions in which a run is gone through.

use std::ops::Range;

use ac_core::format::Standard;
use ac_core::{Decode, Encode, Encoder, Error, Model, Sink};
use ac_lanes::Kernel;
use ac_models::ModelError;
use ac_models::parametric::Snap;

use super::models::each_within;
use crate::failure::{Failure, Fault};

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

    /// Codes these `places` of the run at `start`, each under the ready table that `table` gives.
    #[inline(always)]
    fn code_under_tables<M: Model<Symbol: Value>>(
        &mut self,
        start: usize,
        places: Range<usize>,
        mut table: impl FnMut(usize) -> Result<M, ModelError>,
    ) -> Result<(), Fault> {
        each_within(
            start,
            places,
            #[inline(always)]
            move |place| self.code(place, &mut table(place)?),
        )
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

/// An encoder with no guard or meter around it, which can take tables in a burst.
pub struct Bare<'a, S>(pub Encoding<'a, Encoder<S>>);

impl<S: Sink<Standard>> Pass for Bare<'_, S> {
    #[inline(always)]
    fn code(&mut self, place: usize, model: &mut impl Model<Symbol: Value>) -> Result<(), Failure> {
        self.0.code(place, model)
    }

    #[inline(always)]
    fn code_under_tables<M: Model<Symbol: Value>>(
        &mut self,
        start: usize,
        places: Range<usize>,
        table: impl FnMut(usize) -> Result<M, ModelError>,
    ) -> Result<(), Fault> {
        let (encoder, symbols) = (&mut *self.0.encoder, &self.0.symbols[..places.end]);
        Kernel::default().run(
            #[inline(always)]
            move || {
                // As locals, the burst's registers and what `table` holds stay out of memory.
                let (encoder, mut table) = (&mut encoder.burst(), table);
                let mut pass = Encoding { encoder, symbols };
                for place in places.start..symbols.len() {
                    let at = |failure: Failure| failure.at(start + place);
                    let mut model = table(place).map_err(|error| at(error.into()))?;
                    pass.code(place, &mut model).map_err(at)?;
                }
                Ok(())
            },
        )
    }

    fn known(&self) -> Option<&[i32]> {
        self.0.known()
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
