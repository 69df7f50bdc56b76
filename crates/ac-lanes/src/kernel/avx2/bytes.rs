//! Counting and moving bytes.

use std::arch::x86_64::*;
use std::array::from_fn;

use crate::kernel::{TILE, cast, set_bits};

#[target_feature(enable = "avx2,bmi1,bmi2")]
pub(in crate::kernel) fn count_some(
    lines: &[[u8; 64]],
    is_wanted: &[bool; 256],
    counts: &mut [u32; 256],
) {
    // The low four bits of a byte choose an entry, the next three a bit, and the top one a table.
    let table = |first: usize| -> __m256i {
        let entry = |low: usize| {
            (0..8).map(|bit| u8::from(is_wanted[first + 16 * bit + low % 16]) << bit).sum()
        };
        cast::<[u8; 32], _>(from_fn(entry))
    };
    let (ascii, others) = (table(0), table(128));
    let bits = cast::<[u8; 32], _>(from_fn(|high| 1 << (high % 8)));
    let wanted = |bytes: __m256i| {
        // A shuffle gives zero for an index with its top bit set.
        let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
        let entry = _mm256_or_si256(
            _mm256_shuffle_epi8(ascii, bytes),
            _mm256_shuffle_epi8(others, flipped),
        );
        let high = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(15));
        let bit = _mm256_shuffle_epi8(bits, high);
        u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(entry, bit), bit)) as u32)
    };
    for line in lines {
        let [left, right] = cast(*line);
        for place in set_bits(wanted(left) | wanted(right) << 32) {
            counts[usize::from(line[place])] += 1;
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(in crate::kernel) fn transpose_tile(
    source: &[u8],
    source_step: usize,
    target: &mut [u8],
    target_step: usize,
) {
    assert!(source_step.saturating_mul(TILE - 1).saturating_add(TILE) <= source.len());
    assert!(target_step.saturating_mul(TILE - 1).saturating_add(TILE) <= target.len());
    for half in [0, 16] {
        // SAFETY: by the first assertion, each of the rows has `TILE` bytes.
        let load = |row: usize| unsafe {
            _mm_loadu_si128(source.as_ptr().add(row * source_step + half).cast())
        };
        let mut rows = [_mm256_setzero_si256(); 16];
        for (row, vector) in rows.iter_mut().enumerate() {
            *vector = _mm256_set_m128i(load(row + 16), load(row));
        }
        // Each round rotates the bits of a byte's place by one, so four swap row and column.
        for _ in 0..4 {
            let before = rows;
            for row in 0..8 {
                rows[2 * row] = _mm256_unpacklo_epi8(before[row], before[row + 8]);
                rows[2 * row + 1] = _mm256_unpackhi_epi8(before[row], before[row + 8]);
            }
        }
        for (row, vector) in (half..).zip(rows) {
            // SAFETY: by the second assertion, each of the rows has `TILE` bytes.
            unsafe {
                _mm256_storeu_si256(target.as_mut_ptr().add(row * target_step).cast(), vector)
            };
        }
    }
}
