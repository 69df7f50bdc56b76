//! Eight lanes to a vector, with the paper's table look-up as the search.
//!
//! Tables are read by scalar loads: the gather instructions are slower on most processors.

use std::arch::x86_64::*;

use crate::decoder::{Digits, Registers};
use crate::encoder::SLACK;
use crate::span::{Span, Spans, Tables, locate};
use crate::{Error, MAX_LANES};

pub(super) fn is_available() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("popcnt")
}

/// A byte shuffle for each set of eight marks.
#[repr(align(32))]
struct Shuffles<const BYTES: usize>([[u8; BYTES]; 256]);

/// A shuffle index that yields zero.
const ZERO: u8 = 0x80;

/// Moves the next digits, which both halves hold, to the low words of the marked lanes.
static SPREAD: Shuffles<32> = {
    let mut shuffles = [[ZERO; 32]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (marks, lane) = (index / 8, index % 8);
        if marks >> lane & 1 == 1 {
            let earlier = (marks & ((1_usize << lane) - 1)).count_ones() as u8;
            shuffles[marks][4 * lane] = 2 * earlier;
            shuffles[marks][4 * lane + 1] = 2 * earlier + 1;
        }
        index += 1;
    }
    Shuffles(shuffles)
};

/// Packs the marked words against the end. Its input has the lanes in the order 0 4 1 5 2 6 3 7.
static PACK: Shuffles<16> = {
    let mut shuffles = [[ZERO; 16]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (marks, lane) = (index / 8, index % 8);
        if marks >> lane & 1 == 1 {
            let place = 8 - usize::count_ones(marks >> lane) as usize;
            let word = (lane % 4 * 2 + lane / 4) as u8;
            shuffles[marks][2 * place] = 2 * word;
            shuffles[marks][2 * place + 1] = 2 * word + 1;
        }
        index += 1;
    }
    Shuffles(shuffles)
};

#[inline]
#[target_feature(enable = "avx2")]
fn vector(lanes: [u32; 8]) -> __m256i {
    // SAFETY: both types are 32 bytes for which every bit pattern is valid.
    unsafe { std::mem::transmute(lanes) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn array(vector: __m256i) -> [u32; 8] {
    // SAFETY: both types are 32 bytes for which every bit pattern is valid.
    unsafe { std::mem::transmute(vector) }
}

/// The offset and length of each span's part of each length.
#[inline]
#[target_feature(enable = "avx2")]
fn part(spans: __m256i, length: __m256i) -> (__m256i, __m256i) {
    // floor(length · count / 2¹⁶) = (length >> 16) · count + ((length & 0xFFFF) · count >> 16)
    let high = _mm256_srli_epi32::<16>(length);
    let edge = |count| {
        _mm256_add_epi32(_mm256_mullo_epi32(high, count), _mm256_mulhi_epu16(length, count))
    };
    let offset = edge(_mm256_and_si256(spans, _mm256_set1_epi32(0xFFFF)));
    (offset, _mm256_sub_epi32(edge(_mm256_srli_epi32::<16>(spans)), offset))
}

/// A shift of 16 for each lane whose length is too short, and the same as marks.
#[inline]
#[target_feature(enable = "avx2")]
fn shifts(length: __m256i) -> (__m256i, u8) {
    let short = _mm256_cmpeq_epi32(_mm256_srli_epi32::<16>(length), _mm256_setzero_si256());
    (_mm256_and_si256(short, _mm256_set1_epi32(16)), signs(short))
}

#[inline]
#[target_feature(enable = "avx2")]
fn signs(lanes: __m256i) -> u8 {
    _mm256_movemask_ps(_mm256_castsi256_ps(lanes)) as u8
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(super) fn narrow<const CONTEXTS: usize>(
    lengths: &mut [u32],
    spans: &[Spans; CONTEXTS],
    contexts: &[u8],
    symbols: &[u8],
    offsets: &mut [u32],
    marks: &mut [u8],
) {
    let lengths = lengths.as_chunks_mut::<8>().0;
    let last_group = lengths.len() - 1;
    let inputs = contexts.as_chunks::<8>().0.iter().zip(symbols.as_chunks::<8>().0);
    let outputs = offsets.as_chunks_mut::<8>().0.iter_mut().zip(marks);
    for (index, ((contexts, symbols), (offsets, marks))) in inputs.zip(outputs).enumerate() {
        let lengths = &mut lengths[index & last_group];
        let span =
            |lane: usize| spans[usize::from(contexts[lane]) % CONTEXTS][usize::from(symbols[lane])];
        let (offset, length) = part(collect(span), vector(*lengths));
        let shift;
        (shift, *marks) = shifts(length);
        *lengths = array(_mm256_sllv_epi32(length, shift));
        *offsets = array(offset);
    }
}

/// The eight spans as a vector.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn collect(mut span: impl FnMut(usize) -> Span) -> __m256i {
    let mut lane = |lane: usize| span(lane).0;
    vector([lane(0), lane(1), lane(2), lane(3), lane(4), lane(5), lane(6), lane(7)])
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(super) fn emit(values: &mut [u32], offsets: &[u32], marks: &[u8], digits: &mut [u8]) -> usize {
    assert!(digits.len() >= 2 * offsets.len() + SLACK);
    let values = values.as_chunks_mut::<8>().0;
    let last_group = values.len() - 1;
    let mut start = digits.len();
    for (index, (offsets, &marks)) in offsets.as_chunks::<8>().0.iter().zip(marks).enumerate().rev()
    {
        let values = &mut values[index & last_group];
        let value = vector(*values);
        let upper_half = _mm_slli_epi32::<16>(_mm256_extracti128_si256::<1>(value));
        let words = _mm_blend_epi16::<0b1010_1010>(_mm256_castsi256_si128(value), upper_half);
        // SAFETY: the shuffle is 16 bytes. Each symbol moves `start` back by at most two, so by
        // the assertion it stays at 16 or more, and the store lies within `digits`.
        unsafe {
            let pack = _mm_loadu_si128(PACK.0[usize::from(marks)].as_ptr().cast());
            _mm_storeu_si128(
                digits.as_mut_ptr().add(start - 16).cast(),
                _mm_shuffle_epi8(words, pack),
            );
        }
        start -= 2 * marks.count_ones() as usize;
        // The spreading shuffle has a low index, with no sign bit, just in the marked lanes.
        let shift =
            _mm256_andnot_si256(_mm256_srli_epi32::<3>(spread(marks)), _mm256_set1_epi32(16));
        *values = array(_mm256_add_epi32(_mm256_srlv_epi32(value, shift), vector(*offsets)));
    }
    start
}

#[inline]
#[target_feature(enable = "avx2")]
fn spread(marks: u8) -> __m256i {
    // SAFETY: the shuffle is 32 bytes.
    unsafe { _mm256_loadu_si256(SPREAD.0[usize::from(marks)].as_ptr().cast()) }
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(super) fn decode<const CONTEXTS: usize, const BUCKETS: usize>(
    registers: &mut Registers,
    digits: &mut Digits<'_>,
    tables: &Tables<CONTEXTS, BUCKETS>,
    symbols: &mut [u8],
) -> Result<(), Error> {
    let Registers { values, lengths, contexts, lanes } = registers;
    let (spans, guesses) = (tables.spans(), tables.guesses());
    let (values, lengths) = (values.as_chunks_mut::<8>().0, lengths.as_chunks_mut::<8>().0);
    let mut buckets = [[0; 8]; MAX_LANES / 8];
    let mut guessed = [[0; 8]; MAX_LANES / 8];
    for row in symbols.chunks_exact_mut(*lanes) {
        let row = row.as_chunks_mut::<8>().0;
        let groups = row.len().min(MAX_LANES / 8);
        let contexts = contexts.as_chunks_mut::<8>().0;
        // Three short loops overlap better than one long chain of dependent steps.
        for group in 0..groups {
            buckets[group] =
                array(bucket::<BUCKETS>(vector(values[group]), vector(lengths[group])));
        }
        for group in 0..groups {
            guessed[group] = array(collect(|lane| {
                let context = usize::from(contexts[group][lane]) % CONTEXTS;
                // SAFETY: `bucket` masks its results to below `BUCKETS`.
                let symbol =
                    unsafe { *guesses[context].get_unchecked(buckets[group][lane] as usize) };
                row[group][lane] = symbol;
                spans[context][usize::from(symbol)]
            }));
        }
        let (window, mut taken) = (digits.window(), 0);
        for group in 0..groups {
            let (old_value, old_length) = (vector(values[group]), vector(lengths[group]));
            let (mut offset, mut length) = part(vector(guessed[group]), old_length);
            let mut value = _mm256_sub_epi32(old_value, offset);
            let wrong = signs(_mm256_cmpeq_epi32(_mm256_max_epu32(value, length), value));
            if wrong != 0 {
                std::hint::cold_path();
                let mut right = vector(guessed[group]);
                for lane in super::set_bits(wrong.into()) {
                    let spans = &spans[usize::from(contexts[group][lane]) % CONTEXTS];
                    let symbol = locate(spans, values[group][lane], lengths[group][lane])
                        .ok_or(Error::Corrupt)?;
                    row[group][lane] = symbol;
                    let here = _mm256_cmpeq_epi32(
                        vector([0, 1, 2, 3, 4, 5, 6, 7]),
                        vector([lane as u32; 8]),
                    );
                    right =
                        _mm256_blendv_epi8(right, vector([spans[usize::from(symbol)].0; 8]), here);
                }
                (offset, length) = part(right, old_length);
                value = _mm256_sub_epi32(old_value, offset);
            }
            let (shift, marks) = shifts(length);
            // SAFETY: a row takes at most two bytes a lane, and the window has 16 more than that.
            let next = unsafe { _mm_loadu_si128(window.as_ptr().add(taken).cast()) };
            let next = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(next), spread(marks));
            taken += 2 * marks.count_ones() as usize;
            values[group] = array(_mm256_or_si256(_mm256_sllv_epi32(value, shift), next));
            lengths[group] = array(_mm256_sllv_epi32(length, shift));
            if CONTEXTS > 1 {
                contexts[group] = row[group];
            }
        }
        digits.position += taken;
    }
    Ok(())
}

/// About `BUCKETS · value / length`, and always below `BUCKETS`.
#[inline]
#[target_feature(enable = "avx2")]
fn bucket<const BUCKETS: usize>(value: __m256i, length: __m256i) -> __m256i {
    let halved = |lanes| _mm256_cvtepi32_ps(_mm256_srli_epi32::<1>(lanes));
    let fraction = _mm256_div_ps(halved(value), halved(length));
    let scaled = _mm256_cvttps_epi32(_mm256_mul_ps(fraction, _mm256_set1_ps(BUCKETS as f32)));
    _mm256_and_si256(scaled, _mm256_set1_epi32(BUCKETS as i32 - 1))
}
