//! A series of integers: their differences, less a centre, in an integer code.

use super::differences::{Differences, MAX_LAGS, MAX_REACH};
use super::word::{CHUNK, Word};
use super::{sparse, wide};
use crate::Error;
use crate::payload::{BitReader, BitWriter, PayloadReader, PayloadWriter};

/// The integer for a hole, in a series that has them.
pub(super) const HOLE: i32 = i32::MIN;

/// How a series is predicted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Prediction<W> {
    pub(super) lags: Vec<usize>,
    /// What the series is before its start.
    pub(super) origin: W,
    /// What the differences lie around.
    pub(super) centre: W,
    /// So many low bits of each 64-bit residual are noise.
    pub(super) shift: u32,
}

impl<W: Word> Prediction<W> {
    fn write(&self, payload: &mut PayloadWriter<'_>) {
        payload.number(self.lags.len() as u64);
        self.lags.iter().for_each(|&lag| payload.number(lag as u64));
        if !self.lags.is_empty() {
            payload.signed_number(self.origin.get());
        }
        payload.signed_number(self.centre.get());
    }

    fn read(payload: &mut PayloadReader<'_>, count: usize) -> Result<Self, Error> {
        let (mut lags, mut reach) = (Vec::new(), MAX_REACH.min(2 * count));
        for _ in 0..payload.number_in(0..=MAX_LAGS)? {
            lags.push(payload.number_in(1..=reach)?);
            reach -= lags[lags.len() - 1];
        }
        let origin = W::new(if lags.is_empty() { 0 } else { payload.signed_number()? });
        let centre = W::new(payload.signed_number()?);
        Ok(Self { lags, origin, centre, shift: 0 })
    }
}

/// Gathers a series chunk by chunk.
pub(super) struct SeriesWriter<W> {
    prediction: Prediction<W>,
    /// Only so many bits of each value count, so residuals may wrap there.
    bits: u32,
    differences: Differences<W>,
    integers: Vec<i32>,
    /// Whether some residual needs these.
    is_wide: bool,
    low_bits: BitWriter,
    /// Whether a residual came out as [`HOLE`], and would be taken for one.
    pub(super) has_false_hole: bool,
}

impl<W: Word> SeriesWriter<W> {
    pub(super) fn new(prediction: Prediction<W>, bits: u32, count: usize) -> Self {
        let differences = Differences::new(&prediction.lags, prediction.origin);
        let (integers, low_bits) = (Vec::with_capacity(count), BitWriter::default());
        Self {
            prediction,
            bits,
            differences,
            integers,
            is_wide: false,
            low_bits,
            has_false_hole: false,
        }
    }

    /// Appends `values`, and overwrites them. `present` is zero at holes.
    #[inline(always)]
    pub(super) fn push(&mut self, values: &mut [W], present: Option<&[W]>) {
        let (&Prediction { centre, shift, .. }, start) = (&self.prediction, self.integers.len());
        self.differences.take(values, present);
        values.iter_mut().for_each(|value| *value = value.minus(centre).sign_extended(self.bits));
        for (value, &present) in values.iter_mut().zip(present.unwrap_or_default()) {
            *value = value.and(present);
        }
        let residuals = values.iter().map(|value| value.get());
        if W::BITS == 32 || shift == 0 && wide::are_exact(residuals.clone()) {
            self.integers.extend(residuals.map(|residual| residual as i32));
        } else {
            self.is_wide = true;
            self.integers.extend(residuals.enumerate().map(|(at, residual)| {
                let (integer, width) = wide::narrow(residual, shift);
                if present.is_none_or(|present| present[at].get() != 0) {
                    self.low_bits.write(residual as u64, width);
                }
                integer
            }));
        }
        for (integer, present) in self.integers[start..].iter_mut().zip(present.unwrap_or_default())
        {
            self.has_false_hole |= *integer == HOLE;
            *integer = if present.get() == 0 { HOLE } else { *integer };
        }
    }

    /// `row` is the distance to the neighbour above, if the series is a grid.
    pub(super) fn finish(self, row: Option<usize>, payload: &mut PayloadWriter<'_>) {
        self.prediction.write(payload);
        sparse::write(&self.integers, row, payload);
        if self.is_wide {
            payload.number(u64::from(self.prediction.shift) + 1);
            payload.bit_stream(self.low_bits);
        } else if W::BITS == 64 {
            payload.number(0);
        }
    }
}

/// Gives out a series chunk by chunk.
pub(super) struct SeriesReader<'a, W> {
    centre: W,
    differences: Differences<W>,
    integers: sparse::Reader<'a>,
    /// If the residuals are wide: the shift, and their low bits.
    wide: Option<(u32, BitReader<'a>)>,
}

impl<'a, W: Word> SeriesReader<'a, W> {
    pub(super) fn new(payload: &mut PayloadReader<'a>, count: usize) -> Result<Self, Error> {
        let Prediction { lags, origin, centre, .. } = Prediction::read(payload, count)?;
        let (differences, integers) =
            (Differences::new(&lags, origin), sparse::Reader::new(payload, count)?);
        let shift =
            if W::BITS == 64 { payload.number_in(0..=wide::MAX_SHIFT as usize + 1)? } else { 0 };
        let wide = if shift > 0 { Some((shift as u32 - 1, payload.bit_stream()?)) } else { None };
        Ok(Self { centre, differences, integers, wide })
    }

    /// Fills `values`, at most [`CHUNK`]. If the series has holes, it makes `present` zero at those.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        values: &mut [W],
        mut present: Option<&mut [W]>,
        scratch: &mut [i32; CHUNK],
    ) -> Result<(), Error> {
        let (centre, integers) = (self.centre, &mut scratch[..values.len()]);
        self.integers.read(integers)?;
        let pairs = values.iter_mut().zip(&*integers);
        if let Some(present) = &mut present {
            for ((value, &integer), present) in pairs.zip(&mut **present) {
                *present = W::new(-i64::from(integer != HOLE));
                *value = W::new(integer.into()).plus(centre).and(*present);
            }
        } else {
            pairs.for_each(|(value, &integer)| *value = W::new(integer.into()).plus(centre));
        }
        if let Some((shift, low_bits)) = &mut self.wide {
            let (mut all_widths, hole) = (0, present.as_ref().map(|_| HOLE));
            for (value, integer) in values.iter_mut().zip(&mut *integers) {
                let (high, width) = wide::widen(*integer, *shift);
                let present = -i32::from(Some(*integer) != hole);
                *value = W::new(high.wrapping_shl(width)).plus(centre).and(W::new(present.into()));
                *integer = width as i32 & present;
                all_widths = all_widths.max(*integer);
            }
            if all_widths as u32 > wide::MAX_WIDTH {
                return Err(Error::Corrupt);
            }
            // A copy stays in registers.
            let mut bits = *low_bits;
            for (value, &width) in values.iter_mut().zip(&*integers) {
                *value = value.plus(W::new(bits.read(width as u32) as i64));
            }
            *low_bits = bits;
        }
        self.differences.undo(values, present.as_deref());
        Ok(())
    }

    pub(super) fn finish(self) -> Result<(), Error> {
        self.wide.map_or(Ok(()), |(_, low_bits)| low_bits.finish())
    }
}
