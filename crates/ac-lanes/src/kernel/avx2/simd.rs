//! The thin layer, on eight lanes.

use std::arch::x86_64::*;

use bytemuck::{must_cast_slice, pod_read_unaligned};

use super::loads;
use super::steps::{pack, signs, spread};
use crate::bits::padded;
use crate::kernel::cast;
use crate::simd::{Simd, Task};

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn vectorize<T: Task>(task: T) -> T::Output {
    task.run(Avx2::new())
}

#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    pub(super) fn new() -> Self {
        Self(())
    }
}

impl Simd for Avx2 {
    const WIDTH: usize = 8;
    type Register = __m256i;
    type Mask = __m256i;

    intrinsics! {
        add = _mm256_add_epi32,
        subtract = _mm256_sub_epi32,
        multiply = _mm256_mullo_epi32,
        and = _mm256_and_si256,
        or = _mm256_or_si256,
        xor = _mm256_xor_si256,
        shift_left = _mm256_sllv_epi32,
        shift_right = _mm256_srlv_epi32,
        min = _mm256_min_epi32,
        max = _mm256_max_epi32,
        add_floats = _mm256_add_ps,
        subtract_floats = _mm256_sub_ps,
        multiply_floats = _mm256_mul_ps,
        divide_floats = _mm256_div_ps,
        min_floats = _mm256_min_ps,
        max_floats = _mm256_max_ps,
        equal = _mm256_cmpeq_epi32,
        either = _mm256_or_si256,
    }
    with_intrinsics! {
        fn splat(self, word: u32) -> __m256i { _mm256_set1_epi32(word as i32) }
        fn prefetch(self, address: *const u8) -> () { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
        fn square_root(self, floats: __m256i) -> __m256i { cast(_mm256_sqrt_ps(cast(floats))) }
        fn signed_to_floats(self, integers: __m256i) -> __m256i { cast(_mm256_cvtepi32_ps(integers)) }
        fn unsigned_to_floats(self, integers: __m256i) -> __m256i {
            let high = _mm256_cvtepi32_ps(_mm256_srli_epi32::<16>(integers));
            let low = _mm256_cvtepi32_ps(self.and(integers, self.splat(0xFFFF)));
            cast(_mm256_add_ps(_mm256_mul_ps(high, _mm256_set1_ps(65536.0)), low))
        }
        fn truncate(self, floats: __m256i) -> __m256i { _mm256_cvttps_epi32(cast(floats)) }
        fn less(self, left: __m256i, right: __m256i) -> __m256i { _mm256_cmpgt_epi32(right, left) }
        fn select(self, mask: __m256i, yes: __m256i, no: __m256i) -> __m256i {
            cast(_mm256_blendv_ps(cast(no), cast(yes), cast(mask)))
        }
        fn mask_bits(self, mask: __m256i) -> u32 { signs(mask).into() }
        fn mask(self, bits: u32) -> __m256i {
            let each = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
            self.equal(self.and(self.splat(bits), each), each)
        }
        fn take_digits(self, mask: __m256i, digits: &[u8], taken: &mut usize) -> __m256i {
            let next = _mm256_broadcastsi128_si256(padded(digits, *taken));
            *taken += 2 * signs(mask).count_ones() as usize;
            _mm256_shuffle_epi8(next, spread(signs(mask)))
        }
        fn put_digits(self, mask: __m256i, words: __m256i, digits: &mut [u8], start: &mut usize) -> () {
            let upper = _mm_slli_epi32::<16>(_mm256_extracti128_si256::<1>(words));
            let words = _mm_blend_epi16::<0b1010_1010>(_mm256_castsi256_si128(words), upper);
            let packed: [u8; 16] = cast(_mm_shuffle_epi8(words, pack(signs(mask))));
            digits[*start - 16..*start].copy_from_slice(&packed);
            *start -= 2 * signs(mask).count_ones() as usize;
        }
        fn gather(self, table: &[u32], places: __m256i) -> __m256i { loads::words(table, places) }
        fn gather_pairs(self, table: &[[u32; 2]], places: __m256i) -> [__m256i; 2] {
            loads::pairs(table, places)
        }
    }
    inlined! {
        fn load(self, words: &[u32]) -> __m256i { pod_read_unaligned(must_cast_slice(&words[..8])) }
        fn store(self, register: __m256i, words: &mut [u32]) {
            words[..8].copy_from_slice(must_cast_slice(&[register]));
        }
    }
}
