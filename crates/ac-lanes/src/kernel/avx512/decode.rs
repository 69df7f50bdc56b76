//! Decoding, 64 lanes at a time.

use std::arch::x86_64::*;
use std::array::from_fn;

use super::edges::{EdgeFinder, from_unpack_order, to_unpack_order};
use super::guess::{Bisection, Guess};
use super::opaque::opaque;
use super::register_table::{RegisterTable, STEPS, TwoLevelTable};
use super::wide::Wide;
use crate::decoder::{Digits, Registers};
use crate::kernel::{cast, set_bits};
use crate::lookup::Tables;
use crate::{Error, MAX_LANES};

/// With more correction steps than this, a table in two levels is faster.
const MAX_CORRECTIONS: usize = 8;

/// The registers of 64 lanes.
#[derive(Clone, Copy)]
struct Group {
    values: [Wide; 2],
    lengths: [Wide; 2],
    /// In unpack order, as are the guesses.
    contexts: __m512i,
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub(in crate::kernel) fn decode<const CONTEXTS: usize, const BUCKETS: usize>(
    registers: &mut Registers,
    digits: &mut Digits<'_>,
    tables: &Tables<CONTEXTS, BUCKETS>,
    symbols: &mut [u8],
) -> Result<(), Error> {
    let runs = || tables.buckets(0, STEPS).filter(|(_, steps)| !steps.is_empty());
    // A single table with few buckets is one that changes often.
    if CONTEXTS == 1 && BUCKETS < STEPS {
        decode_by(&Bisection::new(&tables.spans()[0]), registers, digits, tables, symbols)
    } else if CONTEXTS == 1
        && let Some(table) = RegisterTable::<MAX_CORRECTIONS>::new(runs())
    {
        decode_by(&table, registers, digits, tables, symbols)
    } else if CONTEXTS == 1
        && let Some(table) = TwoLevelTable::new(runs())
    {
        decode_by(&table, registers, digits, tables, symbols)
    } else {
        decode_by(tables.lookup(), registers, digits, tables, symbols)
    }
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
fn decode_by<const CONTEXTS: usize, const BUCKETS: usize>(
    guesser: &impl Guess,
    registers: &mut Registers,
    digits: &mut Digits<'_>,
    tables: &Tables<CONTEXTS, BUCKETS>,
    symbols: &mut [u8],
) -> Result<(), Error> {
    let finder = EdgeFinder::new(tables.spans());
    // SAFETY: this function has the kernel's features enabled.
    let guess =
        |group: Group| unsafe { guesser.guess(group.values, group.lengths, group.contexts) };
    let values = registers.values.as_chunks_mut::<32>().0.as_chunks_mut::<2>().0;
    let lengths = registers.lengths.as_chunks_mut::<32>().0.as_chunks_mut::<2>().0;
    let contexts = registers.contexts.as_chunks_mut::<64>().0;
    let mut groups: [Group; MAX_LANES / 64] = from_fn(|group| Group {
        values: values[group].map(|values| Wide::split(values)),
        lengths: lengths[group].map(|lengths| Wide::split(lengths)),
        contexts: to_unpack_order(contexts[group]),
    });
    let mut guesses = groups.map(guess);

    for row in symbols.as_chunks_mut::<64>().0.chunks_exact_mut(registers.lanes / 64) {
        let (window, mut taken) = (digits.window(), 0);
        for ((output, group), symbols) in row.iter_mut().zip(&mut groups).zip(&mut guesses) {
            let mut narrowed = loop {
                let (narrowed, wrong) = group.narrow(&finder, *symbols);
                if wrong[0] | wrong[1] == 0 {
                    break narrowed;
                }
                std::hint::cold_path();
                // Out of sight, so that no part of this is moved to the hot path.
                *symbols = std::hint::black_box(&*group).correct(tables, *symbols, wrong)?;
            };
            *output = from_unpack_order(*symbols);
            for (value, length) in narrowed.values.iter_mut().zip(&mut narrowed.lengths) {
                let mask;
                (*length, mask) = length.renormalize();
                // SAFETY: a row takes at most two bytes a lane, and the window has 64 more.
                let next = unsafe { _mm512_loadu_si512(window.as_ptr().add(taken).cast()) };
                // The emulator that tests this kernel elsewhere gets an expand from memory wrong.
                let next = opaque(next);
                taken += 2 * mask.count_ones() as usize;
                *value = Wide {
                    high: _mm512_mask_mov_epi16(value.high, mask, value.low),
                    low: _mm512_mask_expand_epi16(value.low, mask, next),
                };
            }
            // The guess takes long, so it starts now and runs beside the other group's step.
            (*group, *symbols) = (narrowed, guess(narrowed));
        }
        digits.position += taken;
    }
    for (index, group) in groups.into_iter().enumerate() {
        values[index] = group.values.map(|values| values.join());
        lengths[index] = group.lengths.map(|lengths| lengths.join());
        contexts[index] = from_unpack_order(group.contexts);
    }
    Ok(())
}

impl Group {
    /// The registers after `symbols`, and the lanes in which those are wrong.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    fn narrow<const CONTEXTS: usize>(
        mut self,
        finder: &EdgeFinder<'_, CONTEXTS>,
        symbols: __m512i,
    ) -> (Self, [u32; 2]) {
        let mut wrong = [0; 2];
        for (half, edges) in finder.find(self.contexts, symbols).into_iter().enumerate() {
            let (offset, length) = self.lengths[half].part(edges);
            (self.values[half], self.lengths[half]) = (self.values[half].subtract(offset), length);
            wrong[half] = self.values[half].is_at_least(length);
        }
        (Self { contexts: if CONTEXTS > 1 { symbols } else { self.contexts }, ..self }, wrong)
    }

    /// Finds the symbols of the `wrong` lanes in integers.
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn correct<const CONTEXTS: usize, const BUCKETS: usize>(
        &self,
        tables: &Tables<CONTEXTS, BUCKETS>,
        mut symbols: __m512i,
        wrong: [u32; 2],
    ) -> Result<__m512i, Error> {
        let values: [u32; 64] = cast([self.values[0].join(), self.values[1].join()]);
        let lengths: [u32; 64] = cast([self.lengths[0].join(), self.lengths[1].join()]);
        let contexts = from_unpack_order(self.contexts);
        for lane in set_bits(u64::from(wrong[0]) | u64::from(wrong[1]) << 32) {
            let (symbol, _) =
                tables.locate(contexts[lane], values[lane], lengths[lane]).ok_or(Error::Corrupt)?;
            let place = lane % 32 / 8 * 16 + lane / 32 * 8 + lane % 8;
            symbols = _mm512_mask_set1_epi8(symbols, 1 << place, symbol as i8);
        }
        Ok(symbols)
    }
}
