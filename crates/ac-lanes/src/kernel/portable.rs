//! The kernel in safe Rust. It takes any number of lanes, and a last row that is not full.
//!
//! Whether a lane takes a digit is as good as random, so nothing here branches on it.

#![forbid(unsafe_code)]

use std::hint::select_unpredictable;

use super::{TILE, set_bits};
use crate::decoder::{Digits, Registers};
use crate::encoder::Symbols;
use crate::lookup::Lookup;
use crate::span::Span;
use crate::{Error, MAX_LANES};

/// The symbols whose renormalization mask fills a word.
const GROUP: usize = 64;

/// The bits of each number below 16, lowest first, as all ones or all zeros.
static SELECTORS: [[u32; 4]; 16] = {
    let (mut selectors, mut index) = ([[0; 4]; 16], 0);
    while index < 16 * 4 {
        selectors[index / 4][index % 4] = (((index / 4) >> (index % 4)) as u32 & 1).wrapping_neg();
        index += 1;
    }
    selectors
};

/// Pass one: narrows each lane's length by its symbols. Notes each symbol's offset, and sets its
/// bit in `masks` if its lane then renormalized, and so took a digit.
pub(super) fn narrow(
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

fn narrow_by<T: Copy + Into<usize>, const SPANS: usize>(
    lengths: &mut [u32],
    spans: &[Span; SPANS],
    symbols: &[T],
    offsets: &mut [u32],
    masks: &mut [u8],
) {
    let (last_lane, mut flags) = (lengths.len() - 1, [0; GROUP]);
    let groups = symbols.chunks(GROUP).zip(offsets.chunks_mut(GROUP));
    for (group, ((symbols, offsets), masks)) in groups.zip(masks.as_chunks_mut::<8>().0).enumerate()
    {
        for (span, &symbol) in offsets.iter_mut().zip(symbols) {
            *span = spans[symbol.into()].0;
        }
        // With the look-ups done, the compiler turns this loop into vector code.
        let (lengths, width) =
            (&mut lengths[(group * GROUP) & last_lane..], GROUP.min(last_lane + 1));
        for (offsets, flags) in offsets.chunks_mut(width).zip(flags.chunks_mut(width)) {
            for ((offset, length), flag) in offsets.iter_mut().zip(&mut *lengths).zip(flags) {
                let narrowed;
                (*offset, narrowed) = Span(*offset).part(*length);
                *flag = u32::from(narrowed >> 16 == 0);
                *length = select_unpredictable(narrowed >> 16 == 0, narrowed << 16, narrowed);
            }
        }
        flags[symbols.len()..].fill(0);
        for (mask, &flags) in masks.iter_mut().zip(flags.map(|flag| flag as u8).as_chunks().0) {
            // The product gathers the low bit of each byte in its top byte.
            *mask = (u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
        }
    }
}

/// Pass two: undoes the symbols from last to first, starting from `values`, which are zero. Puts
/// their digits at the end of `digits`, and returns where they start.
pub(super) fn emit(values: &mut [u32], offsets: &[u32], masks: &[u8], digits: &mut [u8]) -> usize {
    let (last_lane, mut start) = (values.len() - 1, digits.len());
    let (mut before, mut selectors) = ([0; GROUP], [[0; 4]; GROUP / 4]);
    for (group, (offsets, &mask)) in
        offsets.chunks(GROUP).zip(masks.as_chunks::<8>().0).enumerate().rev()
    {
        let mask = u64::from_le_bytes(mask);
        (0..GROUP / 4)
            .for_each(|four| selectors[four] = SELECTORS[(mask >> (4 * four)) as usize % 16]);
        let (values, width) =
            (&mut values[(group * GROUP) & last_lane..], GROUP.min(last_lane + 1));
        let rows = offsets
            .chunks(width)
            .zip(selectors.as_flattened().chunks(width))
            .zip(before.chunks_mut(width));
        for ((offsets, selectors), before) in rows.rev() {
            for (((offset, value), took_digit), before) in
                offsets.iter().zip(&mut *values).zip(selectors).zip(before)
            {
                *before = *value;
                *value = (*value >> 16 & took_digit | *value & !took_digit).wrapping_add(*offset);
            }
        }
        let end = start;
        start -= 2 * mask.count_ones() as usize;
        for (digit, lane) in digits[start..end].as_chunks_mut().0.iter_mut().zip(set_bits(mask)) {
            *digit = (before[lane] as u16).to_le_bytes();
        }
    }
    start
}

/// Decodes rows of symbols.
pub(super) fn decode<const CONTEXTS: usize, const BUCKETS: usize>(
    registers: &mut Registers,
    digits: &mut Digits<'_>,
    lookup: &Lookup<CONTEXTS, BUCKETS>,
    symbols: &mut [u8],
) -> Result<(), Error> {
    let Registers { values, lengths, contexts, lanes, .. } = registers;
    let (spans, guesses) = (lookup.spans(), lookup.symbols());
    let mut buckets = [0; MAX_LANES];
    for row in symbols.chunks_mut(*lanes) {
        let lanes = row.len().min(MAX_LANES);
        // In a loop of its own, the compiler turns the divisions into vector code.
        for lane in 0..lanes {
            buckets[lane] = bucket::<BUCKETS>(values[lane], lengths[lane]);
        }
        let (window, mut taken) = (digits.window().as_chunks().0, 0);
        for lane in 0..lanes {
            let context = usize::from(contexts[lane]) % CONTEXTS;
            let (spans, value, length) = (&spans[context], values[lane], lengths[lane]);
            let mut symbol = guesses[context][buckets[lane] as usize % BUCKETS];
            let (mut offset, mut narrowed) = spans[usize::from(symbol)].part(length);
            if value.wrapping_sub(offset) >= narrowed {
                std::hint::cold_path();
                let found = lookup.locate(contexts[lane], value, length).ok_or(Error::Corrupt)?;
                (symbol, (offset, narrowed)) = (found.0, found.1.part(length));
            }
            let (value, takes_digit) = (value - offset, narrowed < 1 << 16);
            let digit = u32::from(u16::from_le_bytes(window[taken % MAX_LANES]));
            values[lane] = select_unpredictable(takes_digit, value << 16 | digit, value);
            lengths[lane] = select_unpredictable(takes_digit, narrowed << 16, narrowed);
            taken += usize::from(takes_digit);
            row[lane] = symbol;
        }
        digits.position += 2 * taken;
        if CONTEXTS > 1 {
            contexts[..lanes].copy_from_slice(row);
        }
    }
    Ok(())
}

/// About `BUCKETS · value / length`, in the low bits of the result.
#[inline]
fn bucket<const BUCKETS: usize>(value: u32, length: u32) -> u32 {
    // Halved, both convert as signed numbers. Adding one leaves the fraction in the mantissa.
    let fraction = (value >> 1) as i32 as f32 / (length >> 1) as i32 as f32;
    (fraction + 1.0).to_bits() >> (23 - BUCKETS.ilog2())
}

/// Adds the wanted bytes of `lines`, which are few, to their counts.
pub(super) fn count_some(lines: &[[u8; 64]], is_wanted: &[bool; 256], counts: &mut [u32; 256]) {
    for bytes in lines.as_flattened().as_chunks::<16>().0 {
        if bytes.iter().fold(false, |any, &byte| any | is_wanted[usize::from(byte)]) {
            std::hint::cold_path();
            for byte in std::hint::black_box(bytes).map(usize::from) {
                counts[byte] += u32::from(is_wanted[byte]);
            }
        }
    }
}

/// Transposes the square of [`TILE`] rows at the start of `source` to the start of `target`.
pub(super) fn transpose_tile(
    source: &[u8],
    source_step: usize,
    target: &mut [u8],
    target_step: usize,
) {
    let mut tile = [[0; TILE]; TILE];
    for (row, bytes) in tile.iter_mut().enumerate() {
        bytes.copy_from_slice(&source[row * source_step..][..TILE]);
    }
    for column in 0..TILE {
        let places = &mut target[column * target_step..][..TILE];
        places.iter_mut().zip(&tile).for_each(|(place, row)| *place = row[column]);
    }
}

/// Runs plain code, compiled for this instruction set as far as it is inlined.
#[inline]
pub(super) fn run<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// Transposes a matrix of so many `rows` into a `target` of its size.
pub(super) fn transpose_words(source: &[i32], rows: usize, target: &mut [i32]) {
    for (row, words) in source.chunks_exact(source.len() / rows).enumerate() {
        target[row..].iter_mut().step_by(rows).zip(words).for_each(|(place, &word)| *place = word);
    }
}

/// Runs a task on this kernel's implementation of [`Simd`](crate::simd::Simd).
#[inline]
pub(super) fn vectorize<T: crate::simd::Task>(task: T) -> T::Output {
    task.run(super::arrays::Arrays::<4>)
}

/// Runs a task on this kernel's implementation of [`Shorts`](crate::internal::Shorts).
#[inline]
pub(super) fn with_shorts<T: crate::internal::ShortsTask>(task: T) -> T::Output {
    task.run(crate::internal::Row::default())
}
