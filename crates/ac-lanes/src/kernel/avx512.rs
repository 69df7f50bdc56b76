//! Thirty-two lanes to a pair of vectors, with every table held in registers.
//!
//! A lane's register lies as its two digits in two vectors of 16-bit words. Multiplying is then
//! cheap, and renormalizing is a masked move. Tables with contexts are too large for permutes, so
//! they are read as the AVX2 kernel reads them.

use std::arch::x86_64::*;
use std::array::from_fn;
use std::mem::transmute;

use super::avx2;
use crate::Error;
use crate::decoder::{Digits, Registers};
use crate::span::{Spans, Tables, locate};

pub(super) fn is_available() -> bool {
    is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("fma")
        && is_x86_feature_detected!("f16c")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
}

/// A 32-bit number in each of 32 lanes.
#[derive(Clone, Copy)]
#[repr(C)]
struct Wide {
    high: __m512i,
    low: __m512i,
}

/// The keys for a bisection over the symbols that occur.
///
/// A path through it has the first decision in its lowest bit, so a step only sets a bit.
struct Tree {
    levels: usize,
    /// The edge at which each path of each level divides.
    keys: [[[u16; 32]; 4]; 8],
    /// The symbol at the end of each path.
    symbols: [[u8; 64]; 4],
    /// The upper edge of the last symbol.
    top: u16,
}

/// Where a bisection stands in 32 lanes.
#[derive(Clone, Copy)]
struct Search {
    target: __m512i,
    path: __m512i,
    lower: __m512i,
    upper: __m512i,
}

impl Tree {
    fn new(spans: &Spans) -> Self {
        let top = spans[255].upper() as u16;
        // Ranks past the last symbol get empty spans, which fail the check.
        let (mut edges, mut symbols, mut ranks) = ([top; 257], [0; 256], 0_usize);
        for (symbol, span) in (0..=u8::MAX).zip(spans) {
            (edges[ranks], symbols[ranks]) = (span.lower() as u16, symbol);
            ranks += usize::from(!span.is_empty());
        }
        let levels = ranks.next_power_of_two().ilog2() as usize;
        let rank = |path: usize| usize::from((path as u8).reverse_bits()) >> (8 - levels);
        let mut tree = Self { levels, keys: [[[0; 32]; 4]; 8], symbols: [[0; 64]; 4], top };
        for (level, keys) in tree.keys[..levels].iter_mut().enumerate() {
            for (path, key) in keys.as_flattened_mut()[..1 << level].iter_mut().enumerate() {
                *key = edges[rank(path | 1 << level)];
            }
        }
        for (path, symbol) in tree.symbols.as_flattened_mut()[..1 << levels].iter_mut().enumerate()
        {
            *symbol = symbols[rank(path)];
        }
        tree
    }
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn words(words: [u16; 32]) -> __m512i {
    // SAFETY: both types are 64 bytes for which every bit pattern is valid.
    unsafe { transmute(words) }
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn bytes(bytes: [u8; 64]) -> __m512i {
    // SAFETY: both types are 64 bytes for which every bit pattern is valid.
    unsafe { transmute(bytes) }
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn to_words(vector: __m512i) -> [u16; 32] {
    // SAFETY: both types are 64 bytes for which every bit pattern is valid.
    unsafe { transmute(vector) }
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn split(lanes: &[u32; 32]) -> Wide {
    Wide {
        high: words(lanes.map(|lane| (lane >> 16) as u16)),
        low: words(lanes.map(|lane| lane as u16)),
    }
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn join(wide: Wide) -> [u32; 32] {
    let (high, low) = (to_words(wide.high), to_words(wide.low));
    from_fn(|lane| u32::from(high[lane]) << 16 | u32::from(low[lane]))
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn add(left: Wide, right: Wide) -> Wide {
    let (high, low) =
        (_mm512_add_epi16(left.high, right.high), _mm512_add_epi16(left.low, right.low));
    let carry = _mm512_cmplt_epu16_mask(low, left.low);
    Wide { high: _mm512_mask_add_epi16(high, carry, high, _mm512_set1_epi16(1)), low }
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn subtract(left: Wide, right: Wide) -> Wide {
    let (high, low) =
        (_mm512_sub_epi16(left.high, right.high), _mm512_sub_epi16(left.low, right.low));
    let borrow = _mm512_cmplt_epu16_mask(left.low, right.low);
    Wide { high: _mm512_mask_sub_epi16(high, borrow, high, _mm512_set1_epi16(1)), low }
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn is_at_least(left: Wide, right: Wide) -> u32 {
    let low_is_less = _mm512_cmplt_epu16_mask(left.low, right.low);
    // The right side is a narrowed length, below 2³² - 2¹⁶, so adding one cannot wrap.
    let needed = _mm512_mask_add_epi16(right.high, low_is_less, right.high, _mm512_set1_epi16(1));
    _mm512_cmpge_epu16_mask(left.high, needed)
}

/// The offset and length of the part of `length` between two cumulative counts.
#[inline]
#[target_feature(enable = "avx512bw")]
fn part(lower: __m512i, upper: __m512i, length: Wide) -> (Wide, Wide) {
    let edge = |count| {
        add(
            Wide {
                high: _mm512_mulhi_epu16(length.high, count),
                low: _mm512_mullo_epi16(length.high, count),
            },
            Wide { high: _mm512_setzero_si512(), low: _mm512_mulhi_epu16(length.low, count) },
        )
    };
    let offset = edge(lower);
    (offset, subtract(edge(upper), offset))
}

/// Shifts up each length that is too short, and marks those.
#[inline]
#[target_feature(enable = "avx512bw")]
fn renormalize(length: Wide) -> (Wide, u32) {
    let marks = _mm512_testn_epi16_mask(length.high, length.high);
    let high = _mm512_mask_mov_epi16(length.high, marks, length.low);
    (Wide { high, low: _mm512_mask_mov_epi16(length.low, marks, _mm512_setzero_si512()) }, marks)
}

/// Looks each byte up in a table of 256.
#[inline]
#[target_feature(enable = "avx512vbmi")]
fn look_up(table: &[[u8; 64]; 4], index: __m512i) -> __m512i {
    let half = |at: usize| _mm512_permutex2var_epi8(bytes(table[at]), index, bytes(table[at + 1]));
    _mm512_mask_mov_epi8(half(0), _mm512_movepi8_mask(index), half(2))
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub(super) fn narrow<const CONTEXTS: usize>(
    lengths: &mut [u32],
    spans: &[Spans; CONTEXTS],
    contexts: &[u8],
    symbols: &[u8],
    offsets: &mut [u32],
    marks: &mut [u8],
) {
    let mut planes = [[[0; 64]; 4]; 4];
    for (place, plane) in planes.iter_mut().enumerate() {
        for (byte, span) in plane.as_flattened_mut().iter_mut().zip(&spans[0]) {
            *byte = (span.0 >> (8 * place)) as u8;
        }
    }
    let lengths = lengths.as_chunks_mut::<32>().0;
    let last_group = lengths.len() - 1;
    let mut wide = [split(&lengths[0]); 4];
    wide.iter_mut().zip(&*lengths).for_each(|(wide, lengths)| *wide = split(lengths));

    let inputs = contexts.as_chunks::<64>().0.iter().zip(symbols.as_chunks::<64>().0);
    let outputs = offsets.as_chunks_mut::<32>().0.as_chunks_mut::<2>().0.iter_mut();
    let outputs = outputs.zip(marks.as_chunks_mut::<4>().0.as_chunks_mut::<2>().0);
    for (index, ((contexts, symbols), (offsets, marks))) in inputs.zip(outputs).enumerate() {
        let edges = if CONTEXTS == 1 {
            permuted_edges(&planes, symbols)
        } else {
            loaded_edges(spans, contexts, symbols)
        };
        for (half, (lower, upper)) in edges.into_iter().enumerate() {
            let length = &mut wide[(2 * index + half) & last_group & 3];
            let (offset, narrowed) = part(lower, upper, *length);
            let taken;
            (*length, taken) = renormalize(narrowed);
            marks[half] = taken.to_le_bytes();
            // SAFETY: both types are 128 bytes for which every bit pattern is valid.
            offsets[half] = unsafe { transmute::<Wide, [u32; 32]>(offset) };
        }
    }
    lengths.iter_mut().zip(wide).for_each(|(lengths, wide)| *lengths = join(wide));
}

/// The lower and upper edges of 64 symbols, from the four byte planes of their spans.
#[inline]
#[target_feature(enable = "avx512vbmi")]
fn permuted_edges(planes: &[[[u8; 64]; 4]; 4], symbols: &[u8; 64]) -> [(__m512i, __m512i); 2] {
    // Unpacking works within quarters of a vector. This order makes up for that.
    let symbols =
        _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7), bytes(*symbols));
    let plane = |place: usize| look_up(&planes[place], symbols);
    let (lower, upper) = ((plane(0), plane(1)), (plane(2), plane(3)));
    [
        (_mm512_unpacklo_epi8(lower.0, lower.1), _mm512_unpacklo_epi8(upper.0, upper.1)),
        (_mm512_unpackhi_epi8(lower.0, lower.1), _mm512_unpackhi_epi8(upper.0, upper.1)),
    ]
}

/// The lower and upper edges of 64 symbols, each in its context.
#[inline]
#[target_feature(enable = "avx512bw")]
fn loaded_edges<const CONTEXTS: usize>(
    spans: &[Spans; CONTEXTS],
    contexts: &[u8; 64],
    symbols: &[u8; 64],
) -> [(__m512i, __m512i); 2] {
    let span = |at: usize| spans[usize::from(contexts[at]) % CONTEXTS][usize::from(symbols[at])];
    let sixteen = |first: usize| {
        let eight = |first: usize| avx2::collect(|lane| span(first + lane));
        _mm512_inserti64x4::<1>(_mm512_castsi256_si512(eight(first)), eight(first + 8))
    };
    let half = |first: usize| {
        let (left, right) = (sixteen(first), sixteen(first + 16));
        let pick = |word: u16| {
            _mm512_permutex2var_epi16(left, words(from_fn(|lane| 2 * lane as u16 + word)), right)
        };
        (pick(0), pick(1))
    };
    [half(0), half(32)]
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub(super) fn emit(values: &mut [u32], offsets: &[u32], marks: &[u8], digits: &mut [u8]) -> usize {
    assert!(digits.len() >= 2 * offsets.len());
    let values = values.as_chunks_mut::<32>().0;
    let last_group = values.len() - 1;
    let zero = _mm512_setzero_si512();
    let mut wide = [Wide { high: zero, low: zero }; 4];
    let mut start = digits.len();
    let steps = offsets.as_chunks::<32>().0.iter().zip(marks.as_chunks().0);
    for (index, (offsets, marks)) in steps.enumerate().rev() {
        let (value, marks) = (&mut wide[index & last_group & 3], u32::from_le_bytes(*marks));
        start -= 2 * marks.count_ones() as usize;
        // Compressing straight to memory is very slow on AMD processors.
        let packed = _mm512_mask_compress_epi16(value.low, marks, value.low);
        let filled = _bzhi_u32(u32::MAX, marks.count_ones());
        // SAFETY: the mask covers just the bytes by which `start` moved back. That is at most
        // two a symbol, so by the assertion they lie within `digits`.
        unsafe { _mm512_mask_storeu_epi16(digits.as_mut_ptr().add(start).cast(), filled, packed) };
        let shifted = Wide {
            high: _mm512_mask_mov_epi16(value.high, marks, zero),
            low: _mm512_mask_mov_epi16(value.low, marks, value.high),
        };
        // SAFETY: both types are 128 bytes for which every bit pattern is valid.
        *value = add(shifted, unsafe { transmute::<[u32; 32], Wide>(*offsets) });
    }
    values.iter_mut().zip(wide).for_each(|(values, wide)| *values = join(wide));
    start
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub(super) fn decode<const CONTEXTS: usize, const BUCKETS: usize>(
    registers: &mut Registers,
    digits: &mut Digits<'_>,
    tables: &Tables<CONTEXTS, BUCKETS>,
    symbols: &mut [u8],
) -> Result<(), Error> {
    let spans = &tables.spans()[0];
    match (CONTEXTS, registers.lanes) {
        (1, 32) => decode_groups::<1>(registers, digits, spans, symbols),
        (1, 64) => decode_groups::<2>(registers, digits, spans, symbols),
        (1, _) => decode_groups::<4>(registers, digits, spans, symbols),
        _ => avx2::decode(registers, digits, tables, symbols),
    }
}

/// Decodes rows of `GROUPS` times 32 lanes. The groups search side by side to hide latency.
#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
fn decode_groups<const GROUPS: usize>(
    registers: &mut Registers,
    digits: &mut Digits<'_>,
    spans: &Spans,
    symbols: &mut [u8],
) -> Result<(), Error> {
    const { assert!(GROUPS <= 4) };
    let tree = Tree::new(spans);
    let stored_values = registers.values.as_chunks_mut::<32>().0;
    let stored_lengths = registers.lengths.as_chunks_mut::<32>().0;
    let mut values: [Wide; GROUPS] = from_fn(|group| split(&stored_values[group]));
    let mut lengths: [Wide; GROUPS] = from_fn(|group| split(&stored_lengths[group]));

    for row in symbols.as_chunks_mut::<32>().0.as_chunks_mut::<GROUPS>().0 {
        let zero = _mm512_setzero_si512();
        let start = Search {
            target: zero,
            path: zero,
            lower: zero,
            upper: _mm512_set1_epi16(tree.top as i16),
        };
        let mut searches = [start; GROUPS];
        for group in 0..GROUPS {
            searches[group].target = target(values[group], lengths[group]);
        }
        bisect(&tree, &mut searches);

        let (window, mut taken) = (digits.window(), 0);
        for group in 0..GROUPS {
            let Search { path, lower, upper, .. } = searches[group];
            let found = _mm512_cvtepi16_epi8(look_up(&tree.symbols, path));
            // SAFETY: both types are 32 bytes for which every bit pattern is valid.
            row[group] = unsafe { transmute::<__m256i, [u8; 32]>(found) };
            let (offset, mut length) = part(lower, upper, lengths[group]);
            let mut value = subtract(values[group], offset);
            let wrong = is_at_least(value, length);
            if wrong != 0 {
                std::hint::cold_path();
                let (old_values, old_lengths) = (join(values[group]), join(lengths[group]));
                let (mut lower, mut upper) = (lower, upper);
                for lane in super::set_bits(wrong) {
                    let symbol =
                        locate(spans, old_values[lane], old_lengths[lane]).ok_or(Error::Corrupt)?;
                    let span = spans[usize::from(symbol)];
                    lower = _mm512_mask_set1_epi16(lower, 1 << lane, span.lower() as i16);
                    upper = _mm512_mask_set1_epi16(upper, 1 << lane, span.upper() as i16);
                    row[group][lane] = symbol;
                }
                let offset;
                (offset, length) = part(lower, upper, lengths[group]);
                value = subtract(values[group], offset);
            }
            let marks;
            (lengths[group], marks) = renormalize(length);
            // SAFETY: a row takes at most two bytes a lane, and the window has 64 more.
            let next = unsafe { _mm512_loadu_si512(window.as_ptr().add(taken).cast()) };
            taken += 2 * marks.count_ones() as usize;
            values[group] = Wide {
                high: _mm512_mask_mov_epi16(value.high, marks, value.low),
                low: _mm512_mask_expand_epi16(value.low, marks, in_register(next)),
            };
        }
        digits.position += taken;
    }
    for group in 0..GROUPS {
        (stored_values[group], stored_lengths[group]) = (join(values[group]), join(lengths[group]));
    }
    Ok(())
}

/// Keeps the compiler from folding a load into the instruction that uses it, at no cost. The
/// emulator that tests this kernel on other processors gets an expand from memory wrong.
#[inline]
#[target_feature(enable = "avx512bw")]
fn in_register(mut vector: __m512i) -> __m512i {
    // SAFETY: the assembly is empty.
    unsafe {
        std::arch::asm!("/* {0} */", inout(zmm_reg) vector, options(pure, nomem, nostack, preserves_flags))
    };
    vector
}

/// About `((value + 1) · 2¹⁶ - 1) / length`: the count that each value points at.
#[inline]
#[target_feature(enable = "avx512bw")]
fn target(value: Wide, length: Wide) -> __m512i {
    // Just under 2¹⁶, so that a whole quotient rounds down as the `- 1` would have it.
    let scale = _mm512_set1_ps(65535.992);
    let quotient = |value, length| {
        let scaled = _mm512_fmadd_ps(_mm512_cvtepu32_ps(value), scale, scale);
        _mm512_cvttps_epi32(_mm512_div_ps(scaled, _mm512_cvtepu32_ps(length)))
    };
    _mm512_packus_epi32(
        quotient(
            _mm512_unpacklo_epi16(value.low, value.high),
            _mm512_unpacklo_epi16(length.low, length.high),
        ),
        quotient(
            _mm512_unpackhi_epi16(value.low, value.high),
            _mm512_unpackhi_epi16(length.low, length.high),
        ),
    )
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn bisect<const GROUPS: usize>(tree: &Tree, searches: &mut [Search; GROUPS]) {
    let sixty_four =
        |keys: &[[u16; 32]], path| _mm512_permutex2var_epi16(words(keys[0]), path, words(keys[1]));
    let mut bit = _mm512_set1_epi16(1);
    for keys in &tree.keys[..tree.levels.min(6)] {
        descend(searches, bit, |path| _mm512_permutexvar_epi16(path, words(keys[0])));
        bit = _mm512_add_epi16(bit, bit);
    }
    if tree.levels > 6 {
        descend(searches, _mm512_set1_epi16(64), |path| sixty_four(&tree.keys[6], path));
    }
    if tree.levels > 7 {
        descend(searches, _mm512_set1_epi16(128), |path| {
            let second_half = _mm512_test_epi16_mask(path, _mm512_set1_epi16(64));
            let keys = &tree.keys[7];
            _mm512_mask_mov_epi16(sixty_four(keys, path), second_half, sixty_four(&keys[2..], path))
        });
    }
}

/// Takes each search down one level, whose decision goes in `bit` of the path.
#[inline]
#[target_feature(enable = "avx512bw")]
fn descend<const GROUPS: usize>(
    searches: &mut [Search; GROUPS],
    bit: __m512i,
    key: impl Fn(__m512i) -> __m512i,
) {
    for search in searches {
        let key = key(search.path);
        let above = _mm512_cmpge_epu16_mask(search.target, key);
        search.lower = _mm512_mask_mov_epi16(search.lower, above, key);
        search.upper = _mm512_mask_mov_epi16(key, above, search.upper);
        search.path = _mm512_mask_add_epi16(search.path, above, search.path, bit);
    }
}
