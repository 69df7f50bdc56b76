//! Lets a message be spelled out once, and then be either written or checked.

use std::fmt::Debug;

use ac_core::{Decode, Encode, Model};
use ac_io::SliceSource;

use crate::{Outcome, expect};

pub trait Pass: Sized {
    fn max_total(&self) -> u32;
    fn symbol<M: Model<Symbol: PartialEq + Debug>>(
        &mut self,
        model: &mut M,
        symbol: M::Symbol,
    ) -> Outcome;
    fn bit(&mut self, bit: bool, probability_of_false: u16) -> Outcome;
    fn bits(&mut self, value: u64, count: u32) -> Outcome;

    fn all<M: Model<Symbol: PartialEq + Debug>>(
        &mut self,
        mut model: M,
        symbols: impl IntoIterator<Item = M::Symbol>,
    ) -> Outcome {
        symbols.into_iter().try_for_each(|symbol| self.symbol(&mut model, symbol))
    }

    /// An interval that has moved a little still holds the code. Bits that follow it are lost.
    fn seal(&mut self) -> Outcome {
        self.bits(0x0123_4567_89AB_CDEF, 64)
    }
}

pub struct Writing<E>(pub E);

impl<E: Encode> Pass for Writing<E> {
    fn max_total(&self) -> u32 {
        E::MAX_TOTAL
    }

    fn symbol<M: Model>(&mut self, model: &mut M, symbol: M::Symbol) -> Outcome {
        Ok(self.0.encode(model, symbol)?)
    }

    fn bit(&mut self, bit: bool, probability_of_false: u16) -> Outcome {
        Ok(self.0.encode_bit(bit, probability_of_false)?)
    }

    fn bits(&mut self, value: u64, count: u32) -> Outcome {
        Ok(self.0.encode_bits(value, count)?)
    }
}

pub struct Reading<D>(pub D);

impl<D: Decode> Pass for Reading<D> {
    fn max_total(&self) -> u32 {
        D::MAX_TOTAL
    }

    fn symbol<M: Model<Symbol: PartialEq + Debug>>(
        &mut self,
        model: &mut M,
        symbol: M::Symbol,
    ) -> Outcome {
        expect(self.0.decode(model)?, symbol)
    }

    fn bit(&mut self, bit: bool, probability_of_false: u16) -> Outcome {
        expect(self.0.decode_bit(probability_of_false)?, bit)
    }

    fn bits(&mut self, value: u64, count: u32) -> Outcome {
        expect(self.0.decode_bits(count)?, value)
    }
}

/// Users store other things after a code, so where it ends is promised too.
pub fn expect_end(source: SliceSource<'_>) -> Outcome {
    expect(source.rest(), &[])
}

/// The case of a message under the main coder, in the standard format unless another is named.
///
/// It is a macro because a closure cannot be generic over the pass. Given two closures, the first
/// writes and the second reads.
macro_rules! message {
    ($name:expr, |$pass:ident| $($rest:tt)*) => {
        message!($name, ac_core::format::Standard, |$pass| $($rest)*)
    };
    ($name:expr, $format:ty, |$pass:ident| $both:expr) => {
        message!($name, $format, |$pass| $both, |$pass| $both)
    };
    ($name:expr, $format:ty, |$writing:ident| $write:expr, |$reading:ident| $read:expr) => {{
        use $crate::pass::{Pass, Reading, Writing, expect_end};
        let write = move || {
            let sink = ac_io::BufferCarry::new(Vec::new());
            let mut pass = Writing(ac_core::Encoder::with_format(sink, <$format>::default()));
            let $writing = &mut pass;
            let written: $crate::Outcome = $write;
            written.and_then(|()| pass.seal())?;
            Ok(pass.0.finish()?)
        };
        $crate::Case::new($name, write, move |code| {
            let source = ac_io::SliceSource::new(code);
            let mut pass = Reading(ac_core::Decoder::with_format(source, <$format>::default())?);
            let $reading = &mut pass;
            let read: $crate::Outcome = $read;
            read.and_then(|()| pass.seal())?;
            expect_end(pass.0.finish()?)
        })
    }};
}
pub(crate) use message;
