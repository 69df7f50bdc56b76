//! Gathers made of scalar loads, which are faster than the instruction on AMD processors.

use std::arch::x86_64::*;

use crate::kernel::cast;

/// Reads `table` by lane, with its last entry for any place past that.
#[inline]
#[target_feature(enable = "avx2")]
fn entries<T: Copy>(table: &[T], places: __m256i) -> impl Fn(usize) -> T {
    let last = table.len().min(1 << 31).checked_sub(1).expect("a table has entries");
    // Loading the places from memory is faster than extracting them.
    let places: [u32; 8] =
        std::hint::black_box(cast(_mm256_min_epu32(places, _mm256_set1_epi32(last as i32))));
    // SAFETY: no place is past the last entry.
    move |lane| unsafe { *table.get_unchecked(places[lane] as usize) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(in crate::kernel) fn words(table: &[u32], places: __m256i) -> __m256i {
    let entry = entries(table, places);
    let load = |lane: usize| _mm256_set1_epi32(entry(lane) as i32);
    let two = |lane: usize| _mm256_blend_epi32::<0b1010_1010>(load(lane), load(lane + 1));
    let four = |lane: usize| _mm256_blend_epi32::<0b1100_1100>(two(lane), two(lane + 2));
    _mm256_blend_epi32::<0b1111_0000>(four(0), four(4))
}

#[inline]
#[target_feature(enable = "avx2")]
pub(in crate::kernel) fn pairs(table: &[[u32; 2]], places: __m256i) -> [__m256i; 2] {
    let entry = entries(table, places);
    let load = |lane: usize| _mm256_set1_epi64x(cast(entry(lane)));
    let two = |lane: usize| _mm256_blend_epi32::<0b1100_1100>(load(lane), load(lane + 1));
    // The shuffles stay within each half of a register.
    let four = |lane: usize| cast(_mm256_blend_epi32::<0b1111_0000>(two(lane), two(lane + 4)));
    let (left, right) = (four(0), four(2));
    [cast(_mm256_shuffle_ps::<0x88>(left, right)), cast(_mm256_shuffle_ps::<0xDD>(left, right))]
}
