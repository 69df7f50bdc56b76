//! The encoder's two passes. Rows are unrolled, so that most lanes stay in registers.

use std::arch::x86_64::*;
use std::array::from_fn;

use bytemuck::must_cast_slice;

use super::steps::{collect, pack, part, pin, shifts, signs};
use crate::encoder::{SLACK, Symbols};
use crate::kernel::cast;
use crate::span::Span;

/// Evaluates `$call` with the constant `$groups` set to the groups in a row of `$lanes`.
macro_rules! with_groups {
    ($groups:ident of $lanes:expr, $call:expr) => {
        with_groups!($groups, $lanes, $call, 1 2 4 8 16)
    };
    ($groups:ident, $lanes:expr, $call:expr, $($count:literal)*) => {
        match $lanes / 8 {
            $($count => {
                const $groups: usize = $count;
                $call
            })*
            _ => unreachable!("this kernel gets 8 to 128 lanes, in powers of two"),
        }
    };
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(in crate::kernel) fn narrow(
    lengths: &mut [u32],
    symbols: Symbols<'_>,
    offsets: &mut [u32],
    masks: &mut [u8],
) {
    with_groups!(GROUPS of lengths.len(), match symbols {
        Symbols::Bytes(spans, bytes) => {
            narrow_rows::<GROUPS, _, _>(lengths, spans, bytes, offsets, masks)
        }
        Symbols::Pairs(spans, pairs) => {
            narrow_rows::<GROUPS, _, _>(lengths, spans, pairs, offsets, masks)
        }
    });
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
fn narrow_rows<const GROUPS: usize, T: Copy + Into<usize>, const SPANS: usize>(
    lanes: &mut [u32],
    spans: &[Span; SPANS],
    symbols: &[T],
    offsets: &mut [u32],
    masks: &mut [u8],
) {
    let mut lengths = load::<GROUPS>(lanes);
    let rows = symbols.as_chunks::<8>().0.as_chunks::<GROUPS>().0;
    let offsets = offsets.as_chunks_mut::<8>().0.as_chunks_mut::<GROUPS>().0;
    let look_up = |symbols: &[T; 8]| pin(collect(|lane| &spans[symbols[lane].into()]));
    for ((row, offsets), masks) in rows.iter().zip(offsets).zip(masks.as_chunks_mut::<GROUPS>().0) {
        let mut next_spans = look_up(&row[0]);
        unrolled!(group in 0..GROUPS {
            let spans = next_spans;
            // A group ahead, the loads are done by the time that they are needed.
            if let Some(symbols) = row.get(group + 1) {
                next_spans = look_up(symbols);
            }
            let (offset, length) = part(spans, lengths[group]);
            let short = _mm256_cmpeq_epi32(_mm256_srli_epi32::<16>(length), _mm256_setzero_si256());
            let shifts = _mm256_and_si256(short, _mm256_set1_epi32(16));
            lengths[group] = _mm256_sllv_epi32(length, shifts);
            (offsets[group], masks[group]) = (cast(offset), signs(short));
        });
    }
    lanes.copy_from_slice(must_cast_slice(&lengths));
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(in crate::kernel) fn emit(
    values: &mut [u32],
    offsets: &[u32],
    masks: &[u8],
    digits: &mut [u8],
) -> usize {
    with_groups!(GROUPS of values.len(), emit_rows::<GROUPS>(values, offsets, masks, digits))
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
fn emit_rows<const GROUPS: usize>(
    lanes: &mut [u32],
    offsets: &[u32],
    masks: &[u8],
    digits: &mut [u8],
) -> usize {
    assert!(digits.len() >= 2 * offsets.len() + SLACK);
    let (mut values, mut start) = (load::<GROUPS>(lanes), digits.len());
    let rows = offsets.as_chunks::<8>().0.as_chunks::<GROUPS>().0;
    for (offsets, masks) in rows.iter().zip(masks.as_chunks::<GROUPS>().0).rev() {
        unrolled!(from_the_end in 0..GROUPS {
            let group = GROUPS - 1 - from_the_end;
            let (value, mask) = (values[group], masks[group]);
            let upper_half = _mm_slli_epi32::<16>(_mm256_extracti128_si256::<1>(value));
            let words = _mm_blend_epi16::<0b1010_1010>(_mm256_castsi256_si128(value), upper_half);
            let packed = _mm_shuffle_epi8(words, pack(mask));
            // SAFETY: each symbol moves `start` back by at most two, so by
            // the assertion it stays at 16 or more, and the store lies within `digits`.
            unsafe { _mm_storeu_si128(digits.as_mut_ptr().add(start - 16).cast(), packed) };
            start -= 2 * mask.count_ones() as usize;
            let shifted = _mm256_srlv_epi32(value, shifts(mask));
            values[group] = _mm256_add_epi32(shifted, cast(offsets[group]));
        });
    }
    lanes.copy_from_slice(must_cast_slice(&values));
    start
}

#[inline]
fn load<const GROUPS: usize>(lanes: &[u32]) -> [__m256i; GROUPS] {
    // Passing through memory has the stack aligned, and with it the registers that are spilled.
    std::hint::black_box(from_fn(|group| cast(lanes.as_chunks::<8>().0[group])))
}
