//! The encoder's two passes.

use std::arch::x86_64::*;
use std::array::from_fn;

use bytemuck::must_cast_slice;

use super::decode::pin;
use super::steps::{collect, pack, part, shifts, signs};
use crate::encoder::{SLACK, Symbols};
use crate::kernel::cast;
use crate::span::Span;

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(in crate::kernel) fn narrow(
    lengths: &mut [u32],
    symbols: Symbols<'_>,
    offsets: &mut [u32],
    masks: &mut [u8],
) {
    match symbols {
        Symbols::Bytes(spans, bytes) => narrow_by(lengths, spans, bytes, offsets, masks),
        Symbols::Pairs(spans, pairs) => narrow_by(lengths, spans, pairs, offsets, masks),
    }
}

/// Calls `$function::<GROUPS>` for the groups in a row of `$lanes`.
macro_rules! by_groups {
    ($lanes:expr, $function:ident $(::<$($rest:ident),*>)? ($($argument:expr),*)) => {
        match $lanes {
            8 => $function::<1 $($(, $rest)*)?>($($argument),*),
            16 => $function::<2 $($(, $rest)*)?>($($argument),*),
            32 => $function::<4 $($(, $rest)*)?>($($argument),*),
            64 => $function::<8 $($(, $rest)*)?>($($argument),*),
            _ => $function::<16 $($(, $rest)*)?>($($argument),*),
        }
    };
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
fn narrow_by<T: Copy + Into<usize>, const SPANS: usize>(
    lengths: &mut [u32],
    spans: &[Span; SPANS],
    symbols: &[T],
    offsets: &mut [u32],
    masks: &mut [u8],
) {
    by_groups!(lengths.len(), narrow_rows::<T, SPANS>(lengths, spans, symbols, offsets, masks));
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
fn narrow_rows<const GROUPS: usize, T: Copy + Into<usize>, const SPANS: usize>(
    lengths: &mut [u32],
    spans: &[Span; SPANS],
    symbols: &[T],
    offsets: &mut [u32],
    masks: &mut [u8],
) {
    let kept = lengths;
    let mut lengths = load::<GROUPS>(kept);
    let rows = symbols.as_chunks::<8>().0.as_chunks::<GROUPS>().0;
    let offsets = offsets.as_chunks_mut::<8>().0.as_chunks_mut::<GROUPS>().0;
    let look_up = |symbols: &[T; 8]| pin(collect(|lane| &spans[symbols[lane].into()]));
    for ((row, offsets), masks) in rows.iter().zip(offsets).zip(masks.as_chunks_mut::<GROUPS>().0) {
        let mut next = look_up(&row[0]);
        unrolled!(group in 0..GROUPS {
            let spans = next;
            if let Some(symbols) = row.get(group + 1) { next = look_up(symbols); }
            let (offset, length) = part(spans, lengths[group]);
            let short = _mm256_cmpeq_epi32(_mm256_srli_epi32::<16>(length), _mm256_setzero_si256());
            lengths[group] = _mm256_sllv_epi32(length, _mm256_and_si256(short, _mm256_set1_epi32(16)));
            masks[group] = signs(short);
            offsets[group] = cast(offset);
        });
    }
    kept.copy_from_slice(must_cast_slice(&lengths));
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(in crate::kernel) fn emit(
    values: &mut [u32],
    offsets: &[u32],
    masks: &[u8],
    digits: &mut [u8],
) -> usize {
    by_groups!(values.len(), emit_rows(values, offsets, masks, digits))
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
fn emit_rows<const GROUPS: usize>(
    values: &mut [u32],
    offsets: &[u32],
    masks: &[u8],
    digits: &mut [u8],
) -> usize {
    assert!(digits.len() >= 2 * offsets.len() + SLACK);
    let kept = values;
    let mut values = load::<GROUPS>(kept);
    let mut start = digits.len();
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
    kept.copy_from_slice(must_cast_slice(&values));
    start
}

/// A copy that is aligned.
#[inline]
fn load<const GROUPS: usize>(lanes: &[u32]) -> [__m256i; GROUPS] {
    from_fn(|group| cast(lanes.as_chunks::<8>().0[group]))
}
