//! What the encoder and the decoder ask of a model.

use ac_core::Requirement;

use super::Interval;
use crate::bits::{BitReader, BitWriter};
use crate::parametric::AnyCurve;
use crate::simd::{Ints, MAX_WIDTH, Simd, read_ahead};
use crate::{Error, Kernel};

/// A distribution for each symbol of one call. Only this crate implements it.
///
/// A parameter is a slice with an entry for each symbol, or with one entry for them all. A reference
/// to a model is one too, so `&dyn LaneModel` chooses one at run time.
pub trait LaneModel: Intervals {}

impl<M: Intervals + ?Sized> LaneModel for M {}

/// Both directions take a stretch of the call's symbols, whose first has the index `start`.
pub trait Intervals {
    /// Checks what does not depend on one symbol, for a call of `count`.
    #[doc(hidden)]
    fn check(&self, count: usize) -> Result<(), Error>;

    /// What a tolerance applies to: its curves, or nothing if it has no floats. Other floats fail.
    #[doc(hidden)]
    fn to_snap(&self) -> Result<Option<AnyCurve<'_>>, Error>;

    /// Gives each symbol an interval that is not empty, and writes any bits that it needs besides.
    #[doc(hidden)]
    fn intervals(
        &self,
        kernel: Kernel,
        start: usize,
        symbols: &[i32],
        intervals: &mut [Interval],
        bits: &mut BitWriter,
    ) -> Result<(), Error>;

    /// Finds the symbol and the interval at each target. Those are one row at most, and below 65,536.
    #[doc(hidden)]
    fn find(
        &self,
        kernel: Kernel,
        start: usize,
        targets: &[u32],
        found: Found<'_>,
        bits: &mut BitReader<'_>,
    ) -> Result<(), Error>;
}

impl<M: Intervals + ?Sized> Intervals for &M {
    fn check(&self, count: usize) -> Result<(), Error> {
        M::check(self, count)
    }

    fn to_snap(&self) -> Result<Option<AnyCurve<'_>>, Error> {
        M::to_snap(self)
    }

    fn intervals(
        &self,
        kernel: Kernel,
        start: usize,
        symbols: &[i32],
        intervals: &mut [Interval],
        bits: &mut BitWriter,
    ) -> Result<(), Error> {
        M::intervals(self, kernel, start, symbols, intervals, bits)
    }

    fn find(
        &self,
        kernel: Kernel,
        start: usize,
        targets: &[u32],
        found: Found<'_>,
        bits: &mut BitReader<'_>,
    ) -> Result<(), Error> {
        M::find(self, kernel, start, targets, found, bits)
    }
}

/// Where a model puts what it finds: an entry for each target.
pub struct Found<'a> {
    pub(crate) symbols: &'a mut [i32],
    pub(crate) intervals: &'a mut [Interval],
}

/// A parameter: an entry for each symbol of a call, or one for them all.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column<'a, T>(pub(crate) &'a [T]);

impl<T: Copy> Column<'_, T> {
    pub(crate) fn check(self, count: usize) -> Result<(), Error> {
        const LENGTH: &Requirement = &Requirement {
            name: "the length of a parameter",
            expected: "the number of symbols, or one",
        };
        [count, 1].contains(&self.0.len()).then_some(()).ok_or(Error::InvalidParameter(LENGTH))
    }

    #[inline(always)]
    pub(crate) fn get(self, index: usize) -> T {
        self.0[index.min(self.0.len() - 1)]
    }

    /// The entries from `index` on, each made a word by `convert`.
    #[inline(always)]
    pub(crate) fn load_with<S: Simd>(
        self,
        simd: S,
        index: usize,
        convert: fn(T) -> u32,
    ) -> Ints<S> {
        if let [shared] = *self.0 {
            return Ints::splat(simd, convert(shared) as i32);
        }
        let (entries, mut words) = (&self.0[index..index + S::WIDTH], [0; MAX_WIDTH]);
        read_ahead(simd, entries);
        for (word, &entry) in words.iter_mut().zip(entries) {
            *word = convert(entry);
        }
        Ints::load(simd, &words, 0)
    }
}

impl Column<'_, f32> {
    /// The bits of the entries from `index` on.
    #[inline(always)]
    pub(crate) fn load<S: Simd>(self, simd: S, index: usize) -> Ints<S> {
        match *self.0 {
            [shared] => Ints::splat(simd, shared.to_bits() as i32),
            _ => Ints::stream(simd, self.0, index),
        }
    }
}
