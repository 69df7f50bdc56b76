//! The encoder's two passes.

use std::arch::x86_64::*;

use super::edges::{EdgeFinder, to_unpack_order};
use super::simd::Avx512;
use super::wide::{Edges, Wide};
use crate::encoder::Symbols;
use crate::kernel::cast;
use crate::kernel::pipeline::Steps;

#[target_feature(enable = "avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn narrow(
    lengths: &mut [u32],
    symbols: Symbols<'_>,
    offsets: &mut [u32],
    masks: &mut [u8],
) {
    match symbols {
        Symbols::Bytes(spans, bytes) => {
            let finder = EdgeFinder::new(spans);
            narrow_by(lengths, bytes, offsets, masks, |&bytes| {
                finder.find::<false>(to_unpack_order(bytes))
            });
        }
        Symbols::Pairs(spans, pairs) => narrow_by(lengths, pairs, offsets, masks, |pairs| {
            let sixteen = |first: usize| {
                Avx512::new().collect(|lane| &spans[usize::from(pairs[first + lane])])
            };
            let edges = |spans: [__m512i; 2]| {
                let Wide { high, low } = Wide::split(cast(spans));
                Edges { lower: low, upper: high }
            };
            [edges([sixteen(0), sixteen(16)]), edges([sixteen(32), sixteen(48)])]
        }),
    }
}

#[target_feature(enable = "avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
fn narrow_by<T>(
    lengths: &mut [u32],
    symbols: &[T],
    offsets: &mut [u32],
    masks: &mut [u8],
    find_edges: impl Fn(&[T; 64]) -> [Edges; 2],
) {
    let lengths = lengths.as_chunks_mut::<32>().0;
    let last_group = lengths.len() - 1;
    let mut wide = [Wide::split(lengths[0]); 4];
    wide.iter_mut().zip(&*lengths).for_each(|(wide, &lengths)| *wide = Wide::split(lengths));

    let inputs = symbols.as_chunks::<64>().0.iter();
    let outputs = offsets.as_chunks_mut::<32>().0.as_chunks_mut::<2>().0.iter_mut();
    let outputs = outputs.zip(masks.as_chunks_mut::<4>().0.as_chunks_mut::<2>().0);
    for (index, (symbols, (offsets, masks))) in inputs.zip(outputs).enumerate() {
        let edges = find_edges(symbols);
        for (half, edges) in edges.into_iter().enumerate() {
            let length = &mut wide[(2 * index + half) & last_group & 3];
            let (offset, narrowed) = length.part(edges);
            let taken;
            (*length, taken) = narrowed.renormalize();
            (offsets[half], masks[half]) = (cast([offset.high, offset.low]), taken.to_le_bytes());
        }
    }
    lengths.iter_mut().zip(wide).for_each(|(lengths, wide)| *lengths = wide.join());
}

#[target_feature(enable = "avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn emit(
    values: &mut [u32],
    offsets: &[u32],
    masks: &[u8],
    digits: &mut [u8],
) -> usize {
    match values.len() {
        64 => emit_rows::<2>(values, offsets, masks, digits),
        _ => emit_rows::<4>(values, offsets, masks, digits),
    }
}

/// Emits rows of `GROUPS` times 32 lanes.
#[target_feature(enable = "avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
fn emit_rows<const GROUPS: usize>(
    values: &mut [u32],
    offsets: &[u32],
    masks: &[u8],
    digits: &mut [u8],
) -> usize {
    assert!(digits.len() >= 2 * offsets.len());
    let zero = _mm512_setzero_si512();
    let mut wide = [Wide { high: zero, low: zero }; GROUPS];
    let mut start = digits.len();
    let offsets = offsets.as_chunks::<32>().0.as_chunks::<GROUPS>().0;
    for (offsets, masks) in offsets.iter().zip(masks.as_chunks().0.as_chunks::<GROUPS>().0).rev() {
        for group in (0..GROUPS).rev() {
            let (value, mask) = (wide[group], u32::from_le_bytes(masks[group]));
            start -= 2 * mask.count_ones() as usize;
            // Compressing straight to memory is very slow on AMD processors.
            let packed = _mm512_mask_compress_epi16(value.low, mask, value.low);
            let filled = _bzhi_u32(u32::MAX, mask.count_ones());
            // SAFETY: `filled` covers just the bytes by which `start` moved back. That is at most
            // two a symbol, so by the assertion they lie within `digits`.
            unsafe {
                _mm512_mask_storeu_epi16(digits.as_mut_ptr().add(start).cast(), filled, packed)
            };
            let shifted = Wide {
                high: _mm512_mask_mov_epi16(value.high, mask, zero),
                low: _mm512_mask_mov_epi16(value.low, mask, value.high),
            };
            let [high, low] = cast(offsets[group]);
            wide[group] = shifted.add(Wide { high, low });
        }
    }
    values.as_chunks_mut().0.iter_mut().zip(wide).for_each(|(values, wide)| *values = wide.join());
    start
}
