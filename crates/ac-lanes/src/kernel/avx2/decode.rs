//! Decoding, with the paper's table look-up as the search.

use std::arch::x86_64::*;
use std::array::from_fn;

use super::steps::{collect, part, shifts, signs, spread};
use crate::decoder::{Digits, Registers};
use crate::kernel::{cast, set_bits};
use crate::lookup::Tables;
use crate::span::{Span, Spans};
use crate::{Error, MAX_LANES};

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(in crate::kernel) fn decode<const CONTEXTS: usize, const BUCKETS: usize>(
    registers: &mut Registers,
    digits: &mut Digits<'_>,
    tables: &Tables<CONTEXTS, BUCKETS>,
    symbols: &mut [u8],
) -> Result<(), Error> {
    let Registers { values, lengths, contexts, lanes } = registers;
    let (spans, lookup) = (tables.spans(), tables.lookup().rows());
    let count = *lanes / 8;
    let mut groups: [Group; GROUPS] = from_fn(|group| Group {
        values: values.as_chunks().0[group],
        lengths: lengths.as_chunks().0[group],
        contexts: contexts.as_chunks().0[group],
        ..Group::default()
    });
    for group in &mut groups[..count] {
        group.divide::<BUCKETS>();
        // SAFETY: this function divides by one `BUCKETS` only.
        unsafe { group.look_up(spans, lookup) };
    }
    for row in symbols.as_chunks_mut::<8>().0.chunks_exact_mut(count) {
        let (window, mut taken) = (digits.window(), 0);
        for (index, output) in row.iter_mut().enumerate().take(GROUPS) {
            let group = &mut groups[index];
            let (mut value, mut length, is_right) = group.narrow();
            if !is_right {
                std::hint::cold_path();
                group.correct(tables)?;
                (value, length, _) = group.narrow();
            }
            let (shift, mask) = shifts(length);
            // SAFETY: a row takes at most two bytes a lane, and the window has 16 more than that.
            let next = unsafe { _mm_loadu_si128(window.as_ptr().add(taken).cast()) };
            let next = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(next), spread(mask));
            taken += 2 * mask.count_ones() as usize;
            group.values = cast(_mm256_or_si256(_mm256_sllv_epi32(value, shift), next));
            group.lengths = cast(_mm256_sllv_epi32(length, shift));
            *output = group.symbols;
            if CONTEXTS > 1 {
                group.contexts = group.symbols;
            }
            // The next row's first two steps run for groups a little behind this one. No step then
            // waits for the one before it, and the loads of one run beside the sums of another.
            let behind = |groups: usize| index.wrapping_sub(groups) & (count - 1) & (GROUPS - 1);
            groups[behind(count / 4)].divide::<BUCKETS>();
            // SAFETY: this function divides by one `BUCKETS` only.
            unsafe { groups[behind(count / 2)].look_up(spans, lookup) };
        }
        digits.position += taken;
    }
    for (index, group) in groups.iter().enumerate() {
        values.as_chunks_mut().0[index] = group.values;
        lengths.as_chunks_mut().0[index] = group.lengths;
        contexts.as_chunks_mut().0[index] = group.contexts;
    }
    Ok(())
}

const GROUPS: usize = MAX_LANES / 8;

/// Eight lanes, and how far the guess at their next symbols has come.
#[derive(Default)]
#[repr(C, align(32))]
struct Group {
    values: [u32; 8],
    lengths: [u32; 8],
    buckets: [u32; 8],
    spans: [u32; 8],
    symbols: [u8; 8],
    contexts: [u8; 8],
}

impl Group {
    /// Sets each bucket to about `BUCKETS · value / length`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn divide<const BUCKETS: usize>(&mut self) {
        let halved = |lanes: [u32; 8]| _mm256_cvtepi32_ps(_mm256_srli_epi32::<1>(cast(lanes)));
        let fraction = _mm256_div_ps(halved(self.values), halved(self.lengths));
        // Adding one leaves the fraction in the mantissa.
        let bits: __m256i = cast(_mm256_add_ps(fraction, _mm256_set1_ps(1.0)));
        let bucket = _mm256_srlv_epi32(bits, _mm256_set1_epi32(23 - BUCKETS.ilog2() as i32));
        self.buckets = cast(_mm256_and_si256(bucket, _mm256_set1_epi32(BUCKETS as i32 - 1)));
    }

    /// # Safety
    ///
    /// Any earlier `divide` must have had the same `BUCKETS`.
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn look_up<const CONTEXTS: usize, const BUCKETS: usize>(
        &mut self,
        spans: &[Spans; CONTEXTS],
        lookup: &[[u8; BUCKETS]],
    ) {
        self.spans = cast(collect(|lane| {
            let context = usize::from(self.contexts[lane]) % CONTEXTS;
            // SAFETY: `divide` masks its results to below `BUCKETS`.
            self.symbols[lane] =
                unsafe { *lookup[context].get_unchecked(self.buckets[lane] as usize) };
            spans[context][usize::from(self.symbols[lane])]
        }));
    }

    /// The values and lengths after the guessed symbols, and whether all of those are right.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn narrow(&self) -> (__m256i, __m256i, bool) {
        let (offset, length) = part(cast(self.spans), cast(self.lengths));
        let value = _mm256_sub_epi32(cast(self.values), offset);
        (value, length, signs(_mm256_cmpeq_epi32(_mm256_max_epu32(value, length), value)) == 0)
    }

    /// Finds the symbols of the wrong lanes in integers.
    #[inline(never)]
    fn correct<const CONTEXTS: usize, const BUCKETS: usize>(
        &mut self,
        tables: &Tables<CONTEXTS, BUCKETS>,
    ) -> Result<(), Error> {
        let wrong = (0..8).fold(0, |wrong, lane| {
            let (offset, length) = Span(self.spans[lane]).part(self.lengths[lane]);
            wrong | u64::from(self.values[lane].wrapping_sub(offset) >= length) << lane
        });
        for lane in set_bits(wrong) {
            let found = tables.locate(self.contexts[lane], self.values[lane], self.lengths[lane]);
            (self.symbols[lane], Span(self.spans[lane])) = found.ok_or(Error::Corrupt)?;
        }
        Ok(())
    }
}
