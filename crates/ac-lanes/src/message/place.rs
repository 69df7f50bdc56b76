//! A decoder's way through the segments of a code.

use std::ops::Range;

use super::check::Check;
use super::header::Header;
use super::raw::{self, Fields};
use super::registers::Registers;
use super::{Found, Interval, LaneModel};
use crate::bits::BitReader;
use crate::tolerance::{MoveReader, Snapping, Tolerance};
use crate::{Error, Kernel, MAX_LANES};

/// Where a decoder stands.
#[derive(Clone, Debug)]
pub(super) struct Place {
    registers: Registers,
    /// That of the present segment, with `items` counting down.
    header: Header,
    next_lane: usize,
    /// Where the segment's digits, bits, checks and moves are in the code.
    parts: [Range<usize>; 4],
    /// How much is used of the first three: bytes, bits and bytes.
    taken: [usize; 3],
    moves: MoveReader,
    pub(super) check: Option<Check>,
}

const DIGITS: usize = 0;
const BITS: usize = 1;
const CHECKS: usize = 2;
const MOVES: usize = 3;

/// The intervals of one row.
#[repr(align(64))]
struct Row([Interval; MAX_LANES]);

impl Place {
    /// The start of the segment at `start`.
    pub(super) fn new(code: &[u8], start: usize, check: Option<Check>) -> Result<Self, Error> {
        let (header, size) = Header::read(code.get(start..).unwrap_or_default())?;
        let mut end = start + size;
        let mut next = |size: usize| {
            end..{
                end += size;
                end
            }
        };
        let (initial_values, parts) = (next(4 * header.lanes), header.sizes.map(next));
        let registers = Registers::new(&code.get(..end).ok_or(Error::Truncated)?[initial_values])?;
        let moves = MoveReader::new(&code[parts[MOVES].clone()])?;
        Ok(Self { registers, header, next_lane: 0, parts, taken: [0; 3], moves, check })
    }

    #[inline]
    pub(super) fn tolerance(&self) -> Option<Tolerance> {
        self.header.tolerance
    }

    #[inline]
    fn part<'a>(&self, code: &'a [u8], part: usize) -> &'a [u8] {
        code.get(self.parts[part].clone()).unwrap_or_default()
    }

    #[inline]
    fn bits<'a>(&self, code: &'a [u8]) -> BitReader<'a> {
        BitReader::new(self.part(code, BITS), self.taken[BITS])
    }

    /// The items left in the segment, which are some.
    #[inline]
    fn items(&self) -> Result<usize, Error> {
        if self.header.items == 0 { Err(Error::Truncated) } else { Ok(self.header.items) }
    }

    /// Decodes the call's symbols from the index `start` on, row by row.
    pub(super) fn decode(
        &mut self,
        kernel: Kernel,
        code: &[u8],
        model: &dyn LaneModel,
        snapping: Option<&Snapping<'_>>,
        start: usize,
        symbols: &mut [i32],
    ) -> Result<(), Error> {
        let (mut done, mut row) = (0, Row([Interval(0); MAX_LANES]));
        while done < symbols.len() {
            let in_row = self.header.lanes - self.next_lane;
            let count = self.items()?.min(in_row).min(symbols.len() - done);
            let (symbols, intervals) = (&mut symbols[done..done + count], &mut row.0[..count]);
            let (targets, mut bits) = (&self.registers.targets[self.next_lane..], self.bits(code));
            let found = Found { symbols, intervals };
            match snapping {
                None => model.find(kernel, start + done, &targets[..count], found, &mut bits)?,
                Some(curves) => {
                    let bytes = self.part(code, MOVES);
                    let moves = (&mut self.moves, bytes);
                    curves.find(
                        kernel,
                        start + done,
                        &targets[..count],
                        found,
                        &mut bits,
                        moves,
                    )?;
                }
            }
            self.taken[BITS] = bits.position();
            self.narrow(kernel, code, intervals)?;
            let checks = self.part(code, CHECKS);
            if let Some(check) = &mut self.check {
                let compare = |bytes: &[u8]| compare(checks, &mut self.taken[CHECKS], bytes);
                kernel.run(
                    #[inline(always)]
                    || check.watch(symbols, intervals, compare),
                )?;
            }
            self.count_items(code, count)?;
            done += count;
        }
        Ok(())
    }

    /// Decodes raw values, as far as the segment has them, and returns their number.
    #[inline]
    pub(super) fn decode_bits<T: TryFrom<u64>>(
        &mut self,
        code: &[u8],
        fields: &Fields<'_>,
        values: &mut [T],
    ) -> Result<usize, Error> {
        let count = self.items()?.min(values.len()).min(raw::BLOCK);
        let (mut bits, mut again) = (self.bits(code), self.bits(code));
        fields.read(&mut values[..count], &mut bits)?;
        self.taken[BITS] = bits.position();
        if let Some(check) = &mut self.check {
            for index in fields.start..fields.start + count {
                check.hash([again.read(fields.widths.get(index).into())?]);
            }
        }
        self.count_items(code, count).map(|()| count)
    }

    /// The target of the next lane.
    #[inline]
    pub(super) fn target(&self) -> Result<u32, Error> {
        self.items().map(|_| self.registers.targets[self.next_lane])
    }

    #[inline]
    pub(super) fn narrow(
        &mut self,
        kernel: Kernel,
        code: &[u8],
        intervals: &[Interval],
    ) -> Result<(), Error> {
        let lanes = self.next_lane..self.next_lane + intervals.len();
        self.next_lane = lanes.end & (self.header.lanes - 1);
        let digits = self.part(code, DIGITS);
        self.registers.narrow(kernel, lanes, intervals, digits, &mut self.taken[DIGITS])
    }

    /// Counts a symbol whose steps were hashed.
    #[inline]
    pub(super) fn count_symbol(&mut self, code: &[u8]) -> Result<(), Error> {
        let checks = self.part(code, CHECKS);
        let Some(check) = &mut self.check else { return Ok(()) };
        check.count(1, |bytes| compare(checks, &mut self.taken[CHECKS], bytes))
    }

    #[inline]
    pub(super) fn count_items(&mut self, code: &[u8], count: usize) -> Result<(), Error> {
        self.header.items -= count;
        if self.header.items == 0 && !self.header.is_last {
            self.next_segment(code)?;
        }
        Ok(())
    }

    #[cold]
    fn next_segment(&mut self, code: &[u8]) -> Result<(), Error> {
        let next = Self::new(code, self.end_of_segment(code)?, self.check)?;
        if next.tolerance() != self.tolerance() {
            return Err(Error::Corrupt);
        }
        *self = next;
        Ok(())
    }

    /// Checks that the segment is used up.
    #[cold]
    fn end_of_segment(&self, code: &[u8]) -> Result<usize, Error> {
        let taken = [self.taken[DIGITS], self.bits(code).finish()?, self.taken[CHECKS]];
        let is_used_up = self.header.items == 0 && taken == self.header.sizes[..MOVES];
        (is_used_up && self.moves.is_used_up() && self.registers.are_at_the_end())
            .then_some(self.parts[MOVES].end)
            .ok_or(Error::Corrupt)
    }

    pub(super) fn finish(&mut self, code: &[u8]) -> Result<usize, Error> {
        if let Some(check) = self.check {
            compare(self.part(code, CHECKS), &mut self.taken[CHECKS], &check.ending())?;
        }
        if self.header.is_last { self.end_of_segment(code) } else { Err(Error::Corrupt) }
    }

    pub(super) fn explain(&self, error: Error) -> Error {
        self.check.map_or(error, |check| check.explain(error))
    }
}

/// Takes the next of the `checks`, which must be the `expected` bytes.
#[inline]
fn compare(checks: &[u8], taken: &mut usize, expected: &[u8]) -> Result<(), Error> {
    let found = checks.get(*taken..*taken + expected.len());
    *taken += expected.len();
    if found == Some(expected) { Ok(()) } else { Err(Error::Corrupt) }
}
