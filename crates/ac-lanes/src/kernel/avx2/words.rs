//! Moving 32-bit words.

use std::arch::x86_64::*;

use crate::kernel::portable;

const SIDE: usize = 8;

#[inline]
#[target_feature(enable = "avx2")]
pub(in crate::kernel) fn transpose_words(source: &[i32], rows: usize, target: &mut [i32]) {
    let columns = source.len() / rows;
    if rows < SIDE || columns < SIDE {
        return portable::transpose_words(source, rows, target);
    }
    assert!(target.len() >= rows * columns);
    let mut square = |row: usize, column: usize| {
        for column in [column, column + SIDE / 2] {
            // SAFETY: a square lies within the matrix, and so do four words from this column on.
            let load = |row: usize| unsafe {
                _mm_loadu_si128(source.as_ptr().add(row * columns + column).cast())
            };
            let pair = |first: usize| _mm256_set_m128i(load(row + first + 4), load(row + first));
            let mut vectors = [pair(0), pair(1), pair(2), pair(3)];
            // Each round rotates the bits of a word's place by one, so two swap row and column.
            for _ in 0..2 {
                let [first, second, third, fourth] = vectors;
                vectors = [
                    _mm256_unpacklo_epi32(first, third),
                    _mm256_unpackhi_epi32(first, third),
                    _mm256_unpacklo_epi32(second, fourth),
                    _mm256_unpackhi_epi32(second, fourth),
                ];
            }
            for (column, vector) in (column..).zip(vectors) {
                // SAFETY: by the assertion, the transposed square lies within `target`.
                unsafe {
                    _mm256_storeu_si256(target.as_mut_ptr().add(column * rows + row).cast(), vector)
                };
            }
        }
    };
    // The last square of each direction overlaps the one before.
    let starts = |size: usize| (0..size).step_by(SIDE).map(move |start| start.min(size - SIDE));
    // Rows that lie far apart compete for the cache, so finish with those first.
    if columns > rows {
        starts(rows).for_each(|row| starts(columns).for_each(|column| square(row, column)));
    } else {
        starts(columns).for_each(|column| starts(rows).for_each(|row| square(row, column)));
    }
}
