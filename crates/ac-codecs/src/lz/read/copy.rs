//! Copying literals and matches into the block. Every length and offset is checked here.
//!
//! A short copy moves a fixed number of bytes, which is one load and one store. The excess lands on
//! bytes that are yet to be written. Near the end of the block, copies are exact.
//!
//! Positions have 32 bits, so that the compiler sees that no sum overflows. Damage gives `None`.

use std::hint::{cold_path, select_unpredictable};

use super::batch::{BATCH, Batch};

/// The bytes of a short copy.
pub(super) const LITERALS: usize = 16;
const MATCH: usize = 32;

/// Carries out a `batch` from `position` on. `last` is the offset before it.
#[inline(always)]
pub(super) fn sequences<const HAS_DIFFERENCES: bool>(
    data: &mut [u8],
    (mut position, mut last): (u32, u32),
    symbols: &[u8],
    batch: &Batch,
) -> Option<()> {
    for index in 0..batch.count.min(BATCH) {
        let (literals, source) = (batch.lengths[0][index], batch.sources[index] as usize);
        let mask = if HAS_DIFFERENCES { batch.differences[index] } else { 0 };
        // Differences are fast if the bytes that they are from are all there already. Other literals
        // look at the start of the block, which no store is about to change.
        let (at, distance) = (position as usize, select_unpredictable(mask != 0, last, position));
        let is_apart = !HAS_DIFFERENCES || literals <= distance && distance <= position;
        if literals as usize <= LITERALS && is_apart && at + LITERALS <= data.len() {
            let mut bytes = chunk(symbols, source)?;
            if HAS_DIFFERENCES {
                let above = chunk(data, at - distance as usize)?;
                for (byte, above) in bytes.iter_mut().zip(above) {
                    *byte = byte.wrapping_add(above & mask);
                }
            }
            data[at..at + LITERALS].copy_from_slice(&bytes);
        } else {
            cold_path();
            let bytes = symbols.get(source..source + literals as usize)?;
            self::literals(data, at, bytes, (mask != 0).then_some(last))?;
        }
        position += literals;
        let (length, offset) = (batch.lengths[1][index], batch.offsets[index]);
        let (at, source) = (position as usize, position.checked_sub(offset)? as usize);
        if length as usize <= MATCH && length <= offset && at + MATCH <= data.len() {
            data.copy_within(source..source + MATCH, at);
        } else {
            long_match(data, source, at, length as usize)?;
        }
        (position, last) = (position + length, offset);
    }
    Some(())
}

#[inline(always)]
fn chunk(bytes: &[u8], start: usize) -> Option<[u8; LITERALS]> {
    bytes.get(start..start + LITERALS)?.first_chunk().copied()
}

/// Copies `bytes` to `position`. They are differences if there is an `offset`.
#[inline(never)]
pub(super) fn literals(
    data: &mut [u8],
    position: usize,
    bytes: &[u8],
    offset: Option<u32>,
) -> Option<()> {
    let end = position + bytes.len();
    data.get_mut(position..end)?.copy_from_slice(bytes);
    if let Some(offset) = offset.map(|offset| offset as usize) {
        for at in position.max(offset)..end {
            data[at] = data[at].wrapping_add(data[at - offset]);
        }
    }
    Some(())
}

/// Or one that overlaps its source, or is near the end.
#[inline(always)]
fn long_match(data: &mut [u8], source: usize, position: usize, length: usize) -> Option<()> {
    let (offset, room) = (position - source, data.len() - position);
    if offset < MATCH || length > 16 * MATCH || length + 3 * MATCH > room {
        return exact_match(data, source, position, length);
    }
    let (mut at, bytes) = (0, &mut data[source..]);
    while at < length {
        let window = &mut bytes[at..][..offset + 3 * MATCH];
        for start in [0, MATCH, 2 * MATCH] {
            window.copy_within(start..start + MATCH, offset + start);
        }
        at += 3 * MATCH;
    }
    Some(())
}

/// What is copied has the offset as its period, so each copy can be twice as long as the last.
#[inline(never)]
fn exact_match(data: &mut [u8], source: usize, mut position: usize, length: usize) -> Option<()> {
    let end = position.checked_add(length).filter(|&end| end <= data.len() && source < position)?;
    while position < end {
        let count = (position - source).min(end - position);
        data.copy_within(source..source + count, position);
        position += count;
    }
    Some(())
}
