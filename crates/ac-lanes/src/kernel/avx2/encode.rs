//! The encoder's two passes.

use std::arch::x86_64::*;

use super::steps::{collect, pack, part, shifts, spread};
use crate::encoder::SLACK;
use crate::kernel::cast;
use crate::span::Spans;

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(in crate::kernel) fn narrow<const CONTEXTS: usize>(
    lengths: &mut [u32],
    spans: &[Spans; CONTEXTS],
    contexts: &[u8],
    symbols: &[u8],
    offsets: &mut [u32],
    masks: &mut [u8],
) {
    let lengths = lengths.as_chunks_mut::<8>().0;
    let last_group = lengths.len() - 1;
    let inputs = contexts.as_chunks::<8>().0.iter().zip(symbols.as_chunks::<8>().0);
    let outputs = offsets.as_chunks_mut::<8>().0.iter_mut().zip(masks);
    for (index, ((contexts, symbols), (offsets, mask))) in inputs.zip(outputs).enumerate() {
        let lengths = &mut lengths[index & last_group];
        let span =
            |lane: usize| spans[usize::from(contexts[lane]) % CONTEXTS][usize::from(symbols[lane])];
        let (offset, length) = part(collect(span), cast(*lengths));
        let shift;
        (shift, *mask) = shifts(length);
        *lengths = cast(_mm256_sllv_epi32(length, shift));
        *offsets = cast(offset);
    }
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(in crate::kernel) fn emit(
    values: &mut [u32],
    offsets: &[u32],
    masks: &[u8],
    digits: &mut [u8],
) -> usize {
    assert!(digits.len() >= 2 * offsets.len() + SLACK);
    let values = values.as_chunks_mut::<8>().0;
    let last_group = values.len() - 1;
    let mut start = digits.len();
    for (index, (offsets, &mask)) in offsets.as_chunks::<8>().0.iter().zip(masks).enumerate().rev()
    {
        let values = &mut values[index & last_group];
        let value: __m256i = cast(*values);
        let upper_half = _mm_slli_epi32::<16>(_mm256_extracti128_si256::<1>(value));
        let words = _mm_blend_epi16::<0b1010_1010>(_mm256_castsi256_si128(value), upper_half);
        // SAFETY: each symbol moves `start` back by at most two, so by
        // the assertion it stays at 16 or more, and the store lies within `digits`.
        unsafe {
            _mm_storeu_si128(
                digits.as_mut_ptr().add(start - 16).cast(),
                _mm_shuffle_epi8(words, pack(mask)),
            );
        }
        start -= 2 * mask.count_ones() as usize;
        // The spreading shuffle has a low index, with no sign bit, just in the mask's lanes.
        let shift =
            _mm256_andnot_si256(_mm256_srli_epi32::<3>(spread(mask)), _mm256_set1_epi32(16));
        *values = cast(_mm256_add_epi32(_mm256_srlv_epi32(value, shift), cast(*offsets)));
    }
    start
}
