//! Decoding: 64 lanes at a time if the table fits in registers, and else by the pipeline.

use std::arch::x86_64::*;
use std::array::from_fn;

use super::edges::from_unpack_order;
use super::opaque::opaque;
use super::register_table::{Places, RegisterTable, STEPS};
use super::simd::Avx512;
use super::wide::{Edges, Wide};
use crate::Error;
use crate::decoder::{Digits, Registers};
use crate::kernel::{avx2, pipeline, set_bits};
use crate::lookup::Lookup;

#[target_feature(enable = "avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn decode<const CONTEXTS: usize, const BUCKETS: usize>(
    registers: &mut Registers,
    digits: &mut Digits<'_>,
    lookup: &Lookup<CONTEXTS, BUCKETS>,
    symbols: &mut [u8],
) -> Result<(), Error> {
    // A table with fewer buckets changes too often to be worth moving into registers.
    if (CONTEXTS, BUCKETS) == (1, STEPS) {
        let table = RegisterTable::new(lookup);
        if table.is_sparse() {
            in_registers::<true, _, _>(&table, registers, digits, lookup, symbols)
        } else {
            in_registers::<false, _, _>(&table, registers, digits, lookup, symbols)
        }
    } else if registers.lanes == 64 {
        // Four groups are too few to fill the pipeline.
        avx2::decode(registers, digits, lookup, symbols)
    } else {
        pipeline::decode(Avx512::new(), registers, digits, lookup, symbols)
    }
}

/// The registers of 64 lanes.
#[derive(Clone, Copy)]
struct Group {
    values: [Wide; 2],
    lengths: [Wide; 2],
}

/// Decodes rows of one group or of two.
#[target_feature(enable = "avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
fn in_registers<const SPARSE: bool, const CONTEXTS: usize, const BUCKETS: usize>(
    table: &RegisterTable,
    registers: &mut Registers,
    digits: &mut Digits<'_>,
    lookup: &Lookup<CONTEXTS, BUCKETS>,
    symbols: &mut [u8],
) -> Result<(), Error> {
    let values = registers.values.as_chunks_mut::<32>().0.as_chunks_mut::<2>().0;
    let lengths = registers.lengths.as_chunks_mut::<32>().0.as_chunks_mut::<2>().0;
    let [mut first, mut second] = from_fn(|group| Group {
        values: values[group].map(|values| Wide::split(values)),
        lengths: lengths[group].map(|lengths| Wide::split(lengths)),
    });
    let mut first_guess = table.look_up::<SPARSE>(first.places());
    let outputs = symbols.as_chunks_mut::<64>().0;
    let (alone, in_pairs) =
        outputs.split_at_mut(if registers.lanes == 64 { outputs.len() } else { 0 });
    for output in alone {
        first.step(lookup, first_guess, output)?;
        digits.position += first.renormalize(digits.window());
        first_guess = table.look_up::<SPARSE>(first.places());
    }
    // Two groups take turns stage by stage, so that neither waits for itself.
    for [first_output, second_output] in in_pairs.as_chunks_mut().0 {
        let window = digits.window();
        let second_places = second.places();
        first.step(lookup, first_guess, first_output)?;
        let second_guess = table.look_up::<SPARSE>(second_places);
        let taken = first.renormalize(window);
        let first_places = first.places();
        second.step(lookup, second_guess, second_output)?;
        first_guess = table.look_up::<SPARSE>(first_places);
        digits.position += taken + second.renormalize(&window[taken..]);
    }
    for (index, group) in [first, second].into_iter().enumerate() {
        values[index] = group.values.map(|values| values.join());
        lengths[index] = group.lengths.map(|lengths| lengths.join());
    }
    Ok(())
}

impl Group {
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn places(&self) -> Places {
        Places::new(self.values, self.lengths)
    }

    /// Narrows by the guessed symbols, or by the right ones if those are wrong, and writes them.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    fn step<const CONTEXTS: usize, const BUCKETS: usize>(
        &mut self,
        lookup: &Lookup<CONTEXTS, BUCKETS>,
        (symbols, edges): (__m512i, [Edges; 2]),
        output: &mut [u8; 64],
    ) -> Result<(), Error> {
        *output = from_unpack_order(symbols);
        let (mut narrowed, mut wrong) = (*self, [0; 2]);
        for half in 0..2 {
            let (offset, length) = self.lengths[half].part(edges[half]);
            (narrowed.values[half], narrowed.lengths[half]) =
                (self.values[half].subtract(offset), length);
            wrong[half] = narrowed.values[half].is_at_least(length);
        }
        if wrong[0] | wrong[1] != 0 {
            std::hint::cold_path();
            let (before, mut after) = (*self, narrowed);
            before.correct(
                &mut after,
                lookup,
                u64::from(wrong[0]) | u64::from(wrong[1]) << 32,
                output,
            )?;
            narrowed = after;
        }
        *self = narrowed;
        Ok(())
    }

    /// Returns the bytes taken.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi2,popcnt")]
    fn renormalize(&mut self, digits: &[u8]) -> usize {
        let mut taken = 0;
        for (value, length) in self.values.iter_mut().zip(&mut self.lengths) {
            let mask;
            (*length, mask) = length.renormalize();
            // The emulator that tests this kernel elsewhere gets an expand from memory wrong.
            let next = opaque(bytemuck::pod_read_unaligned(&digits[taken..][..64]));
            taken += 2 * mask.count_ones() as usize;
            *value = Wide {
                high: _mm512_mask_mov_epi16(value.high, mask, value.low),
                low: _mm512_mask_expand_epi16(value.low, mask, next),
            };
        }
        taken
    }

    /// Takes the step again in integers, for the `wrong` lanes.
    #[inline(never)]
    #[target_feature(enable = "avx512bw")]
    fn correct<const CONTEXTS: usize, const BUCKETS: usize>(
        &self,
        narrowed: &mut Self,
        lookup: &Lookup<CONTEXTS, BUCKETS>,
        wrong: u64,
        output: &mut [u8; 64],
    ) -> Result<(), Error> {
        for lane in set_bits(wrong) {
            let (half, place) = (lane / 32, lane % 32);
            let (value, length) = (self.values[half].get(place), self.lengths[half].get(place));
            let (symbol, span) = lookup.locate(0, value, length).ok_or(Error::Corrupt)?;
            let (offset, length) = span.part(length);
            narrowed.values[half].set(place, value - offset);
            narrowed.lengths[half].set(place, length);
            output[lane] = symbol;
        }
        Ok(())
    }
}
