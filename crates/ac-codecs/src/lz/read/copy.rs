//! Copying literals and matches into the block. Every length and offset is checked here.
//!
//! A short copy moves a fixed number of bytes, which is one load and one store. The excess lands on
//! bytes that are yet to be written. Near the end of the block, copies are exact.

use std::array::from_fn;

use super::sequences::Sequence;
use crate::Error;

const LITERALS: usize = 16;
const MATCH: usize = 32;

pub(super) struct Output<'a> {
    data: &'a mut [u8],
    position: usize,
}

impl<'a> Output<'a> {
    pub(super) fn new(data: &'a mut [u8]) -> Self {
        Self { data, position: 0 }
    }

    pub(super) fn left(&self) -> usize {
        self.data.len() - self.position
    }

    /// The bytes so far, and how many there are, for prefetching.
    pub(super) fn past(&self) -> (&[u8], usize) {
        (self.data, self.position)
    }

    /// `last` is the offset of the match before the first sequence. `masks` are for 0, 1, 2 and more
    /// literals, and are all ones if those are differences.
    #[inline(always)]
    pub(super) fn sequences<const HAS_DIFFERENCES: bool>(
        &mut self,
        symbols: &[u8],
        batch: &[Sequence],
        mut last: u32,
        masks: &[[u8; LITERALS]; 4],
    ) -> Result<(), Error> {
        let (data, mut position) = (&mut *self.data, self.position);
        for sequence in batch {
            let (source, mask) =
                (sequence.source as usize, &masks[sequence.literals.min(3) as usize]);
            let (literals, length) = (sequence.literals as usize, sequence.length as usize);
            let (offset, above) = (sequence.offset as usize, last as usize);
            // Differences are fast if their bytes are all there already.
            let is_apart =
                !HAS_DIFFERENCES || above <= position && literals & usize::from(mask[0]) <= above;
            if literals <= LITERALS && is_apart && position + LITERALS <= data.len() {
                let mut bytes = *chunk(symbols, source)?;
                if HAS_DIFFERENCES {
                    let above = chunk(data, position - above)?;
                    bytes = from_fn(|at| bytes[at].wrapping_add(above[at] & mask[at]));
                }
                data[position..position + LITERALS].copy_from_slice(&bytes);
            } else {
                let bytes = symbols.get(source..source + literals).ok_or(Error::Corrupt)?;
                copy_literals(data, position, bytes, (mask[0] != 0).then_some(last))?;
            }
            position += literals;
            if length <= MATCH
                && length <= offset
                && offset <= position
                && position + MATCH <= data.len()
            {
                data.copy_within(position - offset..position - offset + MATCH, position);
            } else {
                copy_match(data, position, length, offset)?;
            }
            (position, last) = (position + length, sequence.offset);
        }
        self.position = position;
        Ok(())
    }

    /// Appends `bytes`, which are differences if there is an `offset`.
    pub(super) fn literals(&mut self, bytes: &[u8], offset: Option<u32>) -> Result<(), Error> {
        copy_literals(self.data, self.position, bytes, offset)?;
        self.position += bytes.len();
        Ok(())
    }
}

#[inline(always)]
fn chunk(bytes: &[u8], start: usize) -> Result<&[u8; LITERALS], Error> {
    Ok(&bytes.get(start..start + LITERALS).ok_or(Error::Corrupt)?.as_chunks().0[0])
}

#[inline(never)]
fn copy_literals(
    data: &mut [u8],
    position: usize,
    bytes: &[u8],
    offset: Option<u32>,
) -> Result<(), Error> {
    let end = position + bytes.len();
    data.get_mut(position..end).ok_or(Error::Corrupt)?.copy_from_slice(bytes);
    if let Some(offset) = offset.map(|offset| offset as usize) {
        for at in position.max(offset)..end {
            data[at] = data[at].wrapping_add(data[at - offset]);
        }
    }
    Ok(())
}

/// A match that is long, overlaps its source, or is near the end.
#[inline(always)]
fn copy_match(data: &mut [u8], position: usize, length: usize, offset: usize) -> Result<(), Error> {
    if !(1..=position).contains(&offset) || length > data.len() - position {
        return Err(Error::Corrupt);
    }
    let (source, end) = (position - offset, position + length);
    if offset >= MATCH && length <= 16 * MATCH && end + 2 * MATCH <= data.len() {
        let mut at = position;
        while at < end {
            for _ in 0..2 {
                data.copy_within(at - offset..at - offset + MATCH, at);
                at += MATCH;
            }
        }
        return Ok(());
    }
    // What is copied repeats with the offset as its period, so each copy can be twice as long.
    let mut at = position;
    while at < end {
        let count = (at - source).min(end - at);
        data.copy_within(source..source + count, at);
        at += count;
    }
    Ok(())
}
