//! Copying literals and matches into the block. Every length and offset is checked here.
//!
//! A short copy moves a fixed number of bytes, which is one load and one store. The excess lands on
//! bytes that are yet to be written. Near the end of the block, copies are exact.
//!
//! Positions have 32 bits, so that the compiler sees that no sum overflows. Damage gives `None`.

use std::array::from_fn;
use std::hint::cold_path;

use super::sequences::Sequence;

const LITERALS: usize = 16;
const MATCH: usize = 32;

/// For 0, 1, 2 and more literals: all ones if they are differences, and else zero.
pub(super) type Masks = [u8; 4];

/// Carries out a `batch` from `position` on, and returns where it ends. `last` is the offset before it.
#[inline(always)]
pub(super) fn sequences<const HAS_DIFFERENCES: bool>(
    data: &mut [u8],
    (mut position, mut last): (u32, u32),
    (symbols, masks): (&[u8], Masks),
    batch: &[Sequence],
) -> Option<u32> {
    for &Sequence { source, literals, length, offset } in batch {
        let mask = if HAS_DIFFERENCES { masks[literals.min(3) as usize] } else { 0 };
        let (at, source, count) = (position as usize, source as usize, literals as usize);
        // Differences are fast if the bytes that they are from are all there already.
        let is_apart = !HAS_DIFFERENCES || last <= position && literals & u32::from(mask) <= last;
        if count <= LITERALS && is_apart && at + LITERALS <= data.len() {
            let mut bytes = *chunk(symbols, source)?;
            if HAS_DIFFERENCES {
                let above = chunk(data, (position - last) as usize)?;
                bytes = from_fn(|at| bytes[at].wrapping_add(above[at] & mask));
            }
            data[at..at + LITERALS].copy_from_slice(&bytes);
        } else {
            cold_path();
            let bytes = symbols.get(source..source + count)?;
            self::literals(data, at, bytes, (mask != 0).then_some(last))?;
        }
        position += literals;
        let (at, source) = (position as usize, position.checked_sub(offset)? as usize);
        if length as usize <= MATCH && length <= offset && at + MATCH <= data.len() {
            data.copy_within(source..source + MATCH, at);
        } else {
            long_match(data, source, at, length as usize)?;
        }
        (position, last) = (position + length, offset);
    }
    Some(position)
}

#[inline(always)]
fn chunk(bytes: &[u8], start: usize) -> Option<&[u8; LITERALS]> {
    bytes.get(start..start + LITERALS)?.first_chunk()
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
