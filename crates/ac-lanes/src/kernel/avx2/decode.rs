//! The decoder's pipeline, on eight lanes.

use std::arch::x86_64::*;

use bytemuck::pod_read_unaligned;

use super::simd::Avx2;
use super::steps::{collect, part, pin, shifts, short, signs, spread};
use crate::Error;
use crate::decoder::{Digits, Registers};
use crate::kernel::cast;
use crate::kernel::pipeline::{self, Group, Steps};
use crate::lookup::Lookup;
use crate::span::Span;

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn decode<const CONTEXTS: usize, const BUCKETS: usize>(
    registers: &mut Registers,
    digits: &mut Digits<'_>,
    lookup: &Lookup<CONTEXTS, BUCKETS>,
    symbols: &mut [u8],
) -> Result<(), Error> {
    pipeline::decode(Avx2::new(), registers, digits, lookup, symbols)
}

impl Steps for Avx2 {
    type Bytes = [u8; 8];

    with_intrinsics! {
        fn widen(self, bytes: [u8; 8]) -> __m256i { _mm256_cvtepu8_epi32(cast([bytes, [0; 8]])) }
        fn fractions(self, group: Group<Self>) -> __m256i {
            // Halved, both convert as signed numbers.
            let values = _mm256_cvtepi32_ps(_mm256_srli_epi32::<1>(group.values));
            cast(_mm256_div_ps(values, _mm256_cvtepi32_ps(_mm256_srli_epi32::<1>(group.lengths))))
        }
        fn part(self, spans: __m256i, lengths: __m256i) -> [__m256i; 2] { part(spans, lengths).into() }
        fn outside(self, group: Group<Self>) -> u16 {
            let larger = _mm256_max_epu32(group.values, group.lengths);
            signs(_mm256_cmpeq_epi32(larger, group.values)).into()
        }
        fn short(self, lengths: __m256i) -> u16 { short(lengths).into() }
        fn renormalize(self, group: Group<Self>, mask: u16, digits: &[u8]) -> Group<Self> {
            let digits = _mm256_broadcastsi128_si256(pod_read_unaligned(&digits[..16]));
            let digits = _mm256_shuffle_epi8(digits, spread(mask as u8));
            Group {
                values: _mm256_or_si256(_mm256_sllv_epi32(group.values, shifts(mask as u8)), digits),
                lengths: _mm256_sllv_epi32(group.lengths, shifts(mask as u8)),
            }
        }
        fn pin(self, register: __m256i) -> __m256i { pin(register) }
    }

    #[inline(always)]
    fn collect<'a>(self, span: impl FnMut(usize) -> &'a Span) -> __m256i {
        collect(span)
    }
}

#[cfg(test)]
#[test]
fn the_pipeline_guesses_right_in_every_bucket() {
    if pipeline::tests::can_run("avx2") {
        // SAFETY: the kernel is available.
        pipeline::tests::check_guesses(unsafe { Avx2::new() });
    }
}
