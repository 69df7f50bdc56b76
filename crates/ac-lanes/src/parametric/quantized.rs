//! Coding under a [`Window`]: intervals in vectors, and raw bits for the few lanes that need them.

use super::cdf::Family;
use super::window::{Support, Window};
use crate::Error;
use crate::bits::{BitReader, BitWriter, unzigzag, zigzag};
use crate::message::{Found, Interval, TOTAL, pack};
use crate::simd::{Ints, Simd, Step};

/// Makes a `LaneModel` of a type with a `family` and a `support`.
macro_rules! quantized_model {
    ($model:ident) => {
        const _: () = {
            use $crate::bits::{BitReader, BitWriter};
            use $crate::message::{Found, Interval, Intervals};
            use $crate::parametric::AnyCurve;
            use $crate::parametric::quantized::{Decoding, Encoding};
            use $crate::tolerance::NO_GRID;
            use $crate::{Error, Kernel};

            impl Intervals for $model<'_> {
                fn check(&self, count: usize) -> Result<(), Error> {
                    self.family.check(count).and(self.support.check())
                }

                fn to_snap(&self) -> Result<Option<AnyCurve<'_>>, Error> {
                    let family = self.family.as_single().ok_or(NO_GRID)?;
                    Ok(Some(AnyCurve { family, support: self.support }))
                }

                fn intervals(
                    &self,
                    kernel: Kernel,
                    start: usize,
                    symbols: &[i32],
                    intervals: &mut [Interval],
                    bits: &mut BitWriter,
                ) -> Result<(), Error> {
                    let Self { ref family, support } = *self;
                    let step = Encoding { family, support, start, symbols, intervals, bits };
                    kernel.for_each(0..symbols.len(), step)
                }

                fn find(
                    &self,
                    kernel: Kernel,
                    start: usize,
                    targets: &[u32],
                    found: Found<'_>,
                    bits: &mut BitReader<'_>,
                ) -> Result<(), Error> {
                    let Self { ref family, support } = *self;
                    let step = Decoding { family, support, start, targets, found, bits };
                    kernel.for_each(0..targets.len(), step)
                }
            }
        };
    };
}
pub(super) use quantized_model;

pub(super) struct Encoding<'a, F> {
    pub(super) family: &'a F,
    pub(super) support: Support,
    pub(super) start: usize,
    pub(super) symbols: &'a [i32],
    pub(super) intervals: &'a mut [Interval],
    pub(super) bits: &'a mut BitWriter,
}

impl<F: Family> Step for Encoding<'_, F> {
    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, at: usize) -> Result<(), Error> {
        let window = Window::new(simd, self.family.load(simd, self.start + at)?, self.support);
        let place = Ints::stream(simd, self.symbols, at) - window.centre;
        let is_outside = (place - window.first).is_above_unsigned(window.last - window.first);
        let (cell, counts) = window.locate(place);
        let escapes = is_outside | counts.start.equals(counts.end);
        let escape = pack(window.escape..Ints::splat(simd, TOTAL as i32));
        pack(counts).unless(escapes, escape).store(self.intervals, at);

        let needs_bits = escapes | cell.raw_bits.is_above(0);
        if needs_bits.any() {
            let widths = cell.raw_bits.unless(escapes, window.escape_order).to_array();
            let (places, escapes) = (place.to_array(), escapes.bits());
            for lane in needs_bits.lanes() {
                let (place, width) = (places[lane], widths[lane] as u32);
                if escapes >> lane & 1 == 0 {
                    self.bits.write(u64::from(place as u32) % (1 << width), width);
                } else if self.support.contains(self.symbols[at + lane]) {
                    self.bits.write_exp_golomb(zigzag(place.into()), width);
                } else {
                    return Err(Error::SymbolOutsideModel { index: self.start + at + lane });
                }
            }
        }
        Ok(())
    }
}

pub(super) struct Decoding<'a, 'b, F> {
    pub(super) family: &'a F,
    pub(super) support: Support,
    pub(super) start: usize,
    pub(super) targets: &'a [u32],
    pub(super) found: Found<'a>,
    pub(super) bits: &'a mut BitReader<'b>,
}

impl<F: Family> Step for Decoding<'_, '_, F> {
    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, at: usize) -> Result<(), Error> {
        let window = Window::new(simd, self.family.load(simd, self.start + at)?, self.support);
        let target = Ints::load(simd, self.targets, at);
        let (cell, counts) = window.find(target)?;
        let escapes = window.is_escape(target);
        let escape = pack(window.escape..Ints::splat(simd, TOTAL as i32));
        pack(counts).unless(escapes, escape).store(self.found.intervals, at);
        // What the raw bits are added to.
        let base = (cell.places.start >> cell.raw_bits << cell.raw_bits).unless(escapes, 0);
        (window.centre + base).store(self.found.symbols, at);

        let needs_bits = escapes | cell.raw_bits.is_above(0);
        if needs_bits.any() {
            let widths = cell.raw_bits.unless(escapes, window.escape_order).to_array();
            let escapes = escapes.bits();
            for lane in needs_bits.lanes() {
                let rest = match escapes >> lane & 1 {
                    0 => self.bits.read(widths[lane] as u32)? as i64,
                    _ => unzigzag(self.bits.read_exp_golomb(widths[lane] as u32)?),
                };
                let symbol = &mut self.found.symbols[at + lane];
                *symbol = symbol.wrapping_add(rest.try_into().map_err(|_| Error::Corrupt)?);
                if !self.support.contains(*symbol) {
                    return Err(Error::Corrupt);
                }
            }
        }
        Ok(())
    }
}
