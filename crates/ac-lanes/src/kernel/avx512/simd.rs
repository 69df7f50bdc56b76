//! The thin layer, on sixteen lanes.

use std::arch::x86_64::*;

use bytemuck::{must_cast_slice, pod_read_unaligned};

use crate::bits::padded;
use crate::kernel::avx2::loads;
use crate::kernel::cast;
use crate::simd::{Simd, Task};

#[target_feature(enable = "avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn vectorize<T: Task>(task: T) -> T::Output {
    task.run(Avx512::new())
}

#[derive(Clone, Copy)]
pub(super) struct Avx512(());

impl Avx512 {
    #[inline]
    #[target_feature(enable = "avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
    pub(super) fn new() -> Self {
        Self(())
    }
}

impl Simd for Avx512 {
    const WIDTH: usize = 16;
    type Register = __m512i;
    type Mask = __mmask16;

    intrinsics! {
        add = _mm512_add_epi32,
        subtract = _mm512_sub_epi32,
        multiply = _mm512_mullo_epi32,
        and = _mm512_and_si512,
        or = _mm512_or_si512,
        xor = _mm512_xor_si512,
        shift_left = _mm512_sllv_epi32,
        shift_right = _mm512_srlv_epi32,
        min = _mm512_min_epi32,
        max = _mm512_max_epi32,
        add_floats = _mm512_add_ps,
        subtract_floats = _mm512_sub_ps,
        multiply_floats = _mm512_mul_ps,
        divide_floats = _mm512_div_ps,
        min_floats = _mm512_min_ps,
        max_floats = _mm512_max_ps,
    }
    with_intrinsics! {
        fn splat(self, word: u32) -> __m512i { _mm512_set1_epi32(word as i32) }
        fn prefetch(self, address: *const u8) -> () { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
        fn square_root(self, floats: __m512i) -> __m512i { cast(_mm512_sqrt_ps(cast(floats))) }
        fn signed_to_floats(self, integers: __m512i) -> __m512i { cast(_mm512_cvtepi32_ps(integers)) }
        fn unsigned_to_floats(self, integers: __m512i) -> __m512i { cast(_mm512_cvtepu32_ps(integers)) }
        fn truncate(self, floats: __m512i) -> __m512i { _mm512_cvttps_epi32(cast(floats)) }
        fn less(self, left: __m512i, right: __m512i) -> u16 { _mm512_cmplt_epi32_mask(left, right) }
        fn equal(self, left: __m512i, right: __m512i) -> u16 { _mm512_cmpeq_epi32_mask(left, right) }
        fn select(self, mask: u16, yes: __m512i, no: __m512i) -> __m512i {
            _mm512_mask_mov_epi32(no, mask, yes)
        }
        fn take_digits(self, mask: u16, digits: &[u8], taken: &mut usize) -> __m512i {
            let next = _mm512_cvtepu16_epi32(padded(digits, *taken));
            *taken += 2 * mask.count_ones() as usize;
            _mm512_maskz_expand_epi32(mask, next)
        }
        fn put_digits(self, mask: u16, words: __m512i, digits: &mut [u8], start: &mut usize) -> () {
            let words = _mm512_cvtepi32_epi16(words);
            let packed = _mm256_mask_compress_epi16(words, mask, words);
            let at_the_end = !(0xFFFF_u32 >> mask.count_ones()) as u16;
            let packed: [u8; 32] = cast(_mm256_mask_expand_epi16(packed, at_the_end, packed));
            digits[*start - 32..*start].copy_from_slice(&packed);
            *start -= 2 * mask.count_ones() as usize;
        }
        fn gather(self, table: &[u32], places: __m512i) -> __m512i {
            let [low, high] = cast(places);
            _mm512_inserti64x4::<1>(_mm512_castsi256_si512(loads::words(table, low)), loads::words(table, high))
        }
        fn gather_pairs(self, table: &[[u32; 2]], places: __m512i) -> [__m512i; 2] {
            let [low, high] = cast(places);
            let (low, high) = (loads::pairs(table, low), loads::pairs(table, high));
            [
                _mm512_inserti64x4::<1>(_mm512_castsi256_si512(low[0]), high[0]),
                _mm512_inserti64x4::<1>(_mm512_castsi256_si512(low[1]), high[1]),
            ]
        }
    }
    inlined! {
        fn either(self, left: u16, right: u16) -> u16 { left | right }
        fn mask_bits(self, mask: u16) -> u32 { mask.into() }
        fn mask(self, bits: u32) -> u16 { bits as u16 }
        fn load(self, words: &[u32]) -> __m512i { pod_read_unaligned(must_cast_slice(&words[..16])) }
        fn store(self, register: __m512i, words: &mut [u32]) {
            words[..16].copy_from_slice(must_cast_slice(&[register]));
        }
    }
}
