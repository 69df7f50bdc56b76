//! The stages that a group of lanes goes through for each symbol.
//!
//! Tables are read by scalar loads, which beat gathers on AMD and on many of Intel's processors.

use std::arch::asm;

use bytemuck::{Pod, bytes_of_mut, cast_slice};

use crate::Error;
use crate::decoder::Registers;
use crate::kernel::set_bits;
use crate::lookup::Lookup;
use crate::simd::{Floats, Ints, Simd};
use crate::span::Span;

/// What the stages need of an instruction set, beside [`Simd`]. Numbers are unsigned.
pub(in crate::kernel) trait Steps: Simd {
    /// A byte for each lane.
    type Bytes: Pod;

    fn widen(self, bytes: Self::Bytes) -> Self::Register;
    fn collect<'a>(self, span: impl FnMut(usize) -> &'a Span) -> Self::Register;
    /// About `values / lengths`, as floats.
    fn fractions(self, group: Group<Self>) -> Self::Register;
    /// The offset and length of each span's part of each length.
    fn part(self, spans: Self::Register, lengths: Self::Register) -> [Self::Register; 2];
    /// A bit for each lane whose value is not below its length.
    fn outside(self, group: Group<Self>) -> u16;
    /// The renormalization mask.
    fn short(self, lengths: Self::Register) -> u16;
    /// Shifts the mask's lanes up, and the first of `digits` into their values.
    fn renormalize(self, group: Group<Self>, mask: u16, digits: &[u8]) -> Group<Self>;
    /// Has `register` computed here. The compiler would move that to where it is used.
    fn pin(self, register: Self::Register) -> Self::Register;
}

/// The registers of a vector of lanes.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Group<S: Simd> {
    pub(in crate::kernel) values: S::Register,
    pub(in crate::kernel) lengths: S::Register,
}

/// While this exists, the place of each lane in `registers` lies within `guesses`.
pub(super) struct Stages<'a, S, const CONTEXTS: usize, const BUCKETS: usize> {
    simd: S,
    registers: &'a mut Registers,
    lookup: &'a Lookup<CONTEXTS, BUCKETS>,
    /// All `CONTEXTS · BUCKETS` symbols of the look-up table.
    guesses: &'a [u8],
}

impl<'a, S: Steps, const CONTEXTS: usize, const BUCKETS: usize> Stages<'a, S, CONTEXTS, BUCKETS> {
    #[inline(always)]
    pub(super) fn new(
        simd: S,
        registers: &'a mut Registers,
        lookup: &'a Lookup<CONTEXTS, BUCKETS>,
    ) -> Self {
        let contexts = registers.contexts;
        let mut stages = Self { simd, registers, lookup, guesses: lookup.symbols().as_flattened() };
        for (group, &contexts) in cast_slice(&contexts).iter().enumerate() {
            stages.prepare(group, contexts);
        }
        stages
    }

    #[inline(always)]
    pub(super) fn registers(&self, group: usize) -> Group<S> {
        let Registers { values, lengths, .. } = &*self.registers;
        Group {
            values: self.simd.load(&values[group * S::WIDTH..]),
            lengths: self.simd.load(&lengths[group * S::WIDTH..]),
        }
    }

    /// The last two stages together.
    #[inline(always)]
    pub(super) fn prepare(&mut self, group: usize, last_symbols: S::Bytes) {
        self.note_places(group, self.divide(self.registers(group)), last_symbols);
    }

    #[inline(always)]
    pub(super) fn divide(&self, registers: Group<S>) -> Floats<S> {
        Floats::from_bits(Ints(self.simd, self.simd.pin(self.simd.fractions(registers))))
    }

    #[inline(always)]
    pub(super) fn note_places(
        &mut self,
        group: usize,
        fractions: Floats<S>,
        last_symbols: S::Bytes,
    ) {
        const { assert!(CONTEXTS == 1 || CONTEXTS == 256) };
        let bits = BUCKETS.ilog2() as i32;
        // Adding one leaves the fraction in the mantissa.
        let mut places = ((fractions + 1.0).to_bits() >> (23 - bits)) & (BUCKETS as i32 - 1);
        if CONTEXTS > 1 {
            places = places | Ints(self.simd, self.simd.widen(last_symbols)) << bits;
        }
        places.store(&mut self.registers.places, group * S::WIDTH);
    }

    /// Writes the guessed symbols, and returns their spans.
    #[inline(always)]
    pub(super) fn look_up(&self, group: usize, symbols: &mut S::Bytes) -> S::Register {
        let places = &self.registers.places[group * S::WIDTH..][..S::WIDTH];
        let (symbols, spans) = (bytes_of_mut(symbols), self.lookup.spans().as_flattened());
        self.simd.pin(self.simd.collect(
            #[inline(always)]
            // SAFETY: a place is a context and a bucket, which both tables have. Volatile access
            // keeps the compiler from moving these through vector registers, which is slower.
            |lane| unsafe {
                let place = (&raw const places[lane]).read_volatile() as usize;
                let symbol = *self.guesses.get_unchecked(place);
                (&raw mut symbols[lane]).write_volatile(symbol);
                let context = if CONTEXTS > 1 { place / BUCKETS } else { 0 };
                spans.get_unchecked(context << 8 | usize::from(symbol))
            },
        ))
    }

    /// Corrects any wrong symbols. Returns the registers after them, and the renormalization mask.
    #[inline(always)]
    pub(super) fn narrow(
        &self,
        group: usize,
        spans: S::Register,
        symbols: &mut S::Bytes,
    ) -> Result<(Group<S>, u16), Error> {
        let mut narrowed = self.after(group, spans);
        let wrong = self.simd.outside(narrowed);
        if wrong != 0 {
            std::hint::cold_path();
            let mut right = [0; 16];
            self.simd.store(spans, &mut right);
            correct(
                self.registers,
                self.lookup,
                group * S::WIDTH,
                wrong,
                bytes_of_mut(symbols),
                &mut right,
            )?;
            narrowed = self.after(group, self.simd.load(&right));
        }
        let mask = self.simd.short(narrowed.lengths);
        // SAFETY: the assembly is empty. It pins the mask.
        unsafe {
            asm!("/* {:e} */", in(reg) u32::from(mask), options(nomem, nostack, preserves_flags))
        };
        Ok((narrowed, mask))
    }

    #[inline(always)]
    fn after(&self, group: usize, spans: S::Register) -> Group<S> {
        let before = self.registers(group);
        let [offsets, lengths] = self.simd.part(spans, before.lengths);
        Group { values: self.simd.subtract(before.values, offsets), lengths }
    }

    #[inline(always)]
    pub(super) fn renormalize(
        &mut self,
        group: usize,
        narrowed: Group<S>,
        mask: u16,
        digits: &[u8],
    ) -> Group<S> {
        let renormalized = self.simd.renormalize(narrowed, mask, digits);
        self.simd.store(renormalized.values, &mut self.registers.values[group * S::WIDTH..]);
        self.simd.store(renormalized.lengths, &mut self.registers.lengths[group * S::WIDTH..]);
        renormalized
    }
}

/// Finds in integers the symbols and spans of the `wrong` lanes, which count from `first`.
#[inline(never)]
fn correct<const CONTEXTS: usize, const BUCKETS: usize>(
    Registers { values, lengths, places, .. }: &Registers,
    lookup: &Lookup<CONTEXTS, BUCKETS>,
    first: usize,
    wrong: u16,
    symbols: &mut [u8],
    spans: &mut [u32],
) -> Result<(), Error> {
    for lane in set_bits(wrong.into()) {
        let context = (places[first + lane] as usize / BUCKETS) as u8;
        let found = lookup.locate(context, values[first + lane], lengths[first + lane]);
        (symbols[lane], Span(spans[lane])) = found.ok_or(Error::Corrupt)?;
    }
    Ok(())
}
