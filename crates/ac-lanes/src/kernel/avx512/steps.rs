//! The steps of the decoder's pipeline, on sixteen lanes.

use std::arch::x86_64::*;

use bytemuck::pod_read_unaligned;

use super::opaque::{multiply_high, pin};
use super::simd::Avx512;
use crate::kernel::pipeline::{Group, Steps};
use crate::kernel::{avx2, cast};
use crate::span::Span;

impl Steps for Avx512 {
    type Bytes = [u8; 16];

    with_intrinsics! {
        fn widen(self, bytes: [u8; 16]) -> __m512i { _mm512_cvtepu8_epi32(cast(bytes)) }
        fn fractions(self, group: Group<Self>) -> __m512i {
            cast(_mm512_div_ps(_mm512_cvtepu32_ps(group.values), _mm512_cvtepu32_ps(group.lengths)))
        }
        fn part(self, spans: __m512i, lengths: __m512i) -> [__m512i; 2] {
            let offsets = edges(lengths, _mm512_and_si512(spans, _mm512_set1_epi32(0xFFFF)));
            [offsets, _mm512_sub_epi32(edges(lengths, _mm512_srli_epi32::<16>(spans)), offsets)]
        }
        fn outside(self, group: Group<Self>) -> u16 { _mm512_cmpge_epu32_mask(group.values, group.lengths) }
        fn short(self, lengths: __m512i) -> u16 { _mm512_cmplt_epu32_mask(lengths, _mm512_set1_epi32(1 << 16)) }
        fn renormalize(self, group: Group<Self>, mask: u16, digits: &[u8]) -> Group<Self> {
            let digits = _mm512_cvtepu16_epi32(pod_read_unaligned(&digits[..32]));
            let values = _mm512_mask_slli_epi32::<16>(group.values, mask, group.values);
            Group {
                values: _mm512_or_si512(values, _mm512_maskz_expand_epi32(mask, digits)),
                lengths: _mm512_mask_slli_epi32::<16>(group.lengths, mask, group.lengths),
            }
        }
        fn pin(self, register: __m512i) -> __m512i { pin(register) }
    }

    #[inline(always)]
    fn collect<'a>(self, mut span: impl FnMut(usize) -> &'a Span) -> __m512i {
        let low = avx2::collect(&mut span);
        cast([
            low,
            avx2::collect(
                #[inline(always)]
                |lane| span(8 + lane),
            ),
        ])
    }
}

/// `lengths · counts / 2¹⁶`, from the two digits of each length.
#[inline]
#[target_feature(enable = "avx512bw")]
fn edges(lengths: __m512i, counts: __m512i) -> __m512i {
    let high = _mm512_mullo_epi32(_mm512_srli_epi32::<16>(lengths), counts);
    _mm512_add_epi32(high, multiply_high(lengths, counts))
}
