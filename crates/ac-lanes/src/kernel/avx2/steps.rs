//! The steps that both directions take, on eight lanes.
//!
//! Tables are read by scalar loads: on most processors that stop at AVX2, gathers are slower.

use std::arch::asm;
use std::arch::x86_64::*;
use std::ptr;

use crate::kernel::cast;
use crate::span::Span;

/// A byte shuffle for each renormalization mask of eight lanes.
#[repr(align(32))]
struct Shuffles<const BYTES: usize>([[u8; BYTES]; 256]);

/// A shuffle index that yields zero.
const ZERO: u8 = 0x80;
/// A bit that a shuffle ignores. [`SPREAD`] sets it in the mask's lanes, where it is their shift.
const SHIFT: u8 = 16;

/// Moves the next digits, which both halves hold, to the low words of the lanes in the mask.
static SPREAD: Shuffles<32> = {
    let mut shuffles = [[ZERO; 32]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (mask, lane) = (index / 8, index % 8);
        if mask >> lane & 1 == 1 {
            let earlier = (mask & ((1_usize << lane) - 1)).count_ones() as u8;
            shuffles[mask][4 * lane] = (2 * earlier) | SHIFT;
            shuffles[mask][4 * lane + 1] = 2 * earlier + 1;
        }
        index += 1;
    }
    Shuffles(shuffles)
};

/// Packs the mask's words against the end. Its input has the lanes in the order 0 4 1 5 2 6 3 7.
static PACK: Shuffles<16> = {
    let mut shuffles = [[ZERO; 16]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (mask, lane) = (index / 8, index % 8);
        if mask >> lane & 1 == 1 {
            let place = 8 - usize::count_ones(mask >> lane) as usize;
            let word = (lane % 4 * 2 + lane / 4) as u8;
            shuffles[mask][2 * place] = 2 * word;
            shuffles[mask][2 * place + 1] = 2 * word + 1;
        }
        index += 1;
    }
    Shuffles(shuffles)
};

/// The offset and length of each span's part of each length.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn part(spans: __m256i, length: __m256i) -> (__m256i, __m256i) {
    // floor(length · count / 2¹⁶) = (length >> 16) · count + ((length & 0xFFFF) · count >> 16)
    let high = _mm256_srli_epi32::<16>(length);
    let edge = |count| {
        _mm256_add_epi32(_mm256_mullo_epi32(high, count), _mm256_mulhi_epu16(length, count))
    };
    let offset = edge(_mm256_and_si256(spans, _mm256_set1_epi32(0xFFFF)));
    (offset, _mm256_sub_epi32(edge(_mm256_srli_epi32::<16>(spans)), offset))
}

/// The renormalization mask: the lanes whose upper word is zero.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn short(length: __m256i) -> u8 {
    signs(_mm256_cmpeq_epi16(length, _mm256_setzero_si256()))
}

/// A shift of 16 for each lane in the mask.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn shifts(mask: u8) -> __m256i {
    _mm256_and_si256(spread(mask), _mm256_set1_epi32(SHIFT.into()))
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn signs(lanes: __m256i) -> u8 {
    _mm256_movemask_ps(_mm256_castsi256_ps(lanes)) as u8
}

/// Has `register` computed here. The compiler would move that to where it is used.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn pin(register: __m256i) -> __m256i {
    // SAFETY: the assembly is empty.
    unsafe { asm!("/* {} */", in(ymm_reg) register, options(nomem, nostack, preserves_flags)) };
    register
}

/// The eight spans as a vector.
#[inline(always)]
pub(in crate::kernel) fn collect<'a>(mut span: impl FnMut(usize) -> &'a Span) -> __m256i {
    // A float is inserted in one micro-operation, and an integer in two. Volatile keeps it a float.
    // SAFETY: a span has the layout of a `u32`, and any bits are a float.
    let float = |span: &Span| unsafe { ptr::from_ref(span).cast::<f32>().read_volatile() };
    let low = [float(span(0)), float(span(1)), float(span(2)), float(span(3))];
    cast([low, [float(span(4)), float(span(5)), float(span(6)), float(span(7))]])
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn spread(mask: u8) -> __m256i {
    cast(SPREAD.0[usize::from(mask)])
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn pack(mask: u8) -> __m128i {
    cast(PACK.0[usize::from(mask)])
}
