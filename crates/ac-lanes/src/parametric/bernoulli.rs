use ac_core::Requirement;

use super::AnyCurve;
use crate::bits::{BitReader, BitWriter};
use crate::error::refuse;
use crate::message::{Column, Found, Interval, Intervals, TOTAL, pack};
use crate::simd::{Floats, Ints, Mask, Simd, Step};
use crate::tolerance::NO_GRID;
use crate::{Error, Kernel};

/// The symbols 0 and 1. Both can always be coded, in at most 16 bits.
///
/// ```
/// let mut encoder = ac_lanes::Encoder::new();
/// encoder.encode(ac_lanes::Bernoulli::new(&[0.25]), &[true; 400])?;
/// assert!((100..115).contains(&encoder.finish().len())); // two bits each
/// # Ok::<(), ac_lanes::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Bernoulli<'a>(Column<'a, f32>);

impl<'a> Bernoulli<'a> {
    /// The probability of 1 for each symbol, or one for all. They are checked as they are used.
    pub fn new(probabilities: &'a [f32]) -> Self {
        Self(Column(probabilities))
    }

    /// The counts of the symbol 1, which come first.
    #[inline(always)]
    fn split<S: Simd>(self, simd: S, index: usize) -> Result<Ints<S>, Error> {
        const RANGE: &Requirement =
            &Requirement { name: "the probability", expected: "from 0 to 1" };
        let bits = self.0.load(simd, index);
        let bits = bits.unless(bits.equals(i32::MIN), 0);
        refuse(index, bits.is_above_unsigned(1_f32.to_bits() as i32), RANGE)?;
        Ok((Floats::from_bits(bits) * TOTAL as f32 + 0.5).truncate().clamp(1, TOTAL as i32 - 1))
    }
}

#[inline(always)]
fn interval<S: Simd>(simd: S, split: Ints<S>, is_one: Mask<S>) -> Ints<S> {
    pack(split..Ints::splat(simd, TOTAL as i32)).unless(is_one, pack(Ints::splat(simd, 0)..split))
}

impl Intervals for Bernoulli<'_> {
    fn check(&self, count: usize) -> Result<(), Error> {
        self.0.check(count)
    }

    fn to_snap(&self) -> Result<Option<AnyCurve<'_>>, Error> {
        Err(NO_GRID)
    }

    fn intervals(
        &self,
        kernel: Kernel,
        start: usize,
        symbols: &[i32],
        intervals: &mut [Interval],
        _: &mut BitWriter,
    ) -> Result<(), Error> {
        kernel.for_each(0..symbols.len(), Encoding(*self, start, symbols, intervals))
    }

    fn find(
        &self,
        kernel: Kernel,
        start: usize,
        targets: &[u32],
        found: Found<'_>,
        _: &mut BitReader<'_>,
    ) -> Result<(), Error> {
        kernel.for_each(0..targets.len(), Decoding(*self, start, targets, found))
    }
}

struct Encoding<'a>(Bernoulli<'a>, usize, &'a [i32], &'a mut [Interval]);

impl Step for Encoding<'_> {
    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, at: usize) -> Result<(), Error> {
        let Self(model, start, symbols, intervals) = self;
        let (split, symbols) = (model.split(simd, *start + at)?, Ints::stream(simd, symbols, at));
        if let Some(lane) = symbols.is_above_unsigned(1).lanes().next() {
            return Err(Error::SymbolOutsideModel { index: *start + at + lane });
        }
        interval(simd, split, symbols.equals(1)).store(intervals, at);
        Ok(())
    }
}

struct Decoding<'a>(Bernoulli<'a>, usize, &'a [u32], Found<'a>);

impl Step for Decoding<'_> {
    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, at: usize) -> Result<(), Error> {
        let Self(model, start, targets, found) = self;
        let split = model.split(simd, *start + at)?;
        let is_one = Ints::load(simd, targets, at).is_below(split);
        Ints::splat(simd, 0).unless(is_one, 1).store(found.symbols, at);
        interval(simd, split, is_one).store(found.intervals, at);
        Ok(())
    }
}
