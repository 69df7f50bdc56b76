//! The kernel in safe Rust. It takes any number of lanes, and a last row that is not full.
//!
//! Whether a lane takes a digit is as good as random, so nothing here branches on it.

#![forbid(unsafe_code)]

use std::hint::select_unpredictable;

use crate::decoder::{Digits, Registers};
use crate::span::{Spans, Tables, locate};
use crate::{Error, MAX_LANES};

/// Pass one: narrows each lane's length by its symbols. Notes each symbol's offset, and sets its
/// bit in `marks` if its lane then took a digit.
pub(super) fn narrow<const CONTEXTS: usize>(
    lengths: &mut [u32],
    spans: &[Spans; CONTEXTS],
    contexts: &[u8],
    symbols: &[u8],
    offsets: &mut [u32],
    marks: &mut [u8],
) {
    let last_lane = lengths.len() - 1;
    let groups = contexts.chunks(64).zip(symbols.chunks(64)).zip(offsets.chunks_mut(64));
    for (group, (((contexts, symbols), offsets), marks)) in
        groups.zip(marks.as_chunks_mut().0).enumerate()
    {
        let mut word = 0_u64;
        for (at, ((&context, &symbol), offset)) in
            contexts.iter().zip(symbols).zip(offsets).enumerate()
        {
            let length = &mut lengths[(group * 64 + at) & last_lane];
            let span = spans[usize::from(context) % CONTEXTS][usize::from(symbol)];
            let narrowed;
            (*offset, narrowed) = span.part(*length);
            let takes_digit = narrowed < 1 << 16;
            *length = select_unpredictable(takes_digit, narrowed << 16, narrowed);
            word = word << 1 | u64::from(takes_digit);
        }
        *marks = (word << (64 - symbols.len())).reverse_bits().to_le_bytes();
    }
}

/// Pass two: undoes the symbols from last to first, starting from `values`, which are zero. Puts
/// their digits at the end of `digits`, and returns where they start.
pub(super) fn emit(values: &mut [u32], offsets: &[u32], marks: &[u8], digits: &mut [u8]) -> usize {
    let last_lane = values.len() - 1;
    let mut start = digits.len();
    for (group, (offsets, marks)) in offsets.chunks(64).zip(marks.as_chunks().0).enumerate().rev() {
        let mut word = u64::from_le_bytes(*marks) << (64 - offsets.len());
        for (at, &offset) in offsets.iter().enumerate().rev() {
            let value = &mut values[(group * 64 + at) & last_lane];
            let took_digit = word >> 63 == 1;
            word <<= 1;
            digits[start - 2..start].copy_from_slice(&(*value as u16).to_le_bytes());
            start -= 2 * usize::from(took_digit);
            *value = select_unpredictable(took_digit, *value >> 16, *value).wrapping_add(offset);
        }
    }
    start
}

/// Decodes rows of symbols.
pub(super) fn decode<const CONTEXTS: usize, const BUCKETS: usize>(
    registers: &mut Registers,
    digits: &mut Digits<'_>,
    tables: &Tables<CONTEXTS, BUCKETS>,
    symbols: &mut [u8],
) -> Result<(), Error> {
    let Registers { values, lengths, contexts, lanes } = registers;
    let (spans, guesses) = (tables.spans(), tables.guesses());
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
                symbol = locate(spans, value, length).ok_or(Error::Corrupt)?;
                (offset, narrowed) = spans[usize::from(symbol)].part(length);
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
