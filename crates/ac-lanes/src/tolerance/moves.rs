//! The moves of a segment's grids. Each is the number of curves since the last, and its axis.

use super::grid::{Axis, Shifts};
use crate::Error;
use crate::bits::{BitReader, BitWriter};

/// What both sides know from the moves so far.
#[derive(Clone, Copy, Debug, Default)]
struct History {
    shifts: Shifts,
    /// Four times a running mean of the gaps, which are below 2²⁸.
    level: u32,
}

impl History {
    /// That of the next gap's Exp-Golomb code.
    fn order(self) -> u32 {
        (self.level / 8 + 1).ilog2()
    }

    fn learn(&mut self, gap: u32) {
        self.level = self.level - self.level / 4 + gap;
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct MoveWriter {
    bits: BitWriter,
    history: History,
    /// The curves since the last move.
    gap: u32,
}

/// How far a [`MoveWriter`] had come.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MovesExtent {
    position: usize,
    history: History,
    gap: u32,
}

impl MoveWriter {
    #[inline(always)]
    pub(super) fn shifts(&self) -> Shifts {
        self.history.shifts
    }

    #[inline(always)]
    pub(super) fn pass(&mut self, curves: usize) {
        self.gap += curves as u32;
    }

    /// Moves a grid before the next curve.
    pub(super) fn write(&mut self, axis: Axis) {
        self.bits.write_exp_golomb(self.gap.into(), self.history.order());
        self.bits.write(axis as u64, 1);
        self.history.learn(std::mem::take(&mut self.gap));
        self.history.shifts.advance(axis);
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        self.bits.as_bytes()
    }

    #[inline]
    pub(crate) fn extent(&self) -> MovesExtent {
        MovesExtent { position: self.bits.position(), history: self.history, gap: self.gap }
    }

    pub(crate) fn truncate(&mut self, extent: MovesExtent) {
        self.bits.truncate(extent.position);
        (self.history, self.gap) = (extent.history, extent.gap);
    }
}

/// It reads one move ahead. Each call takes the same `bytes`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MoveReader {
    position: usize,
    history: History,
    /// The curves before the next move, and its axis.
    next: Option<(u32, Axis)>,
}

impl MoveReader {
    pub(crate) fn new(bytes: &[u8]) -> Result<Self, Error> {
        let mut reader = Self::default();
        reader.read_ahead(bytes).map(|()| reader)
    }

    /// Makes the moves that are due. It returns the shifts for the next curve.
    #[inline(always)]
    pub(super) fn catch_up(&mut self, bytes: &[u8]) -> Result<Shifts, Error> {
        while let Some((0, axis)) = self.next {
            self.history.shifts.advance(axis);
            self.read_ahead(bytes)?;
        }
        Ok(self.history.shifts)
    }

    /// Passes so many curves, or fewer if a move comes first, and returns their number.
    #[inline(always)]
    pub(super) fn pass_up_to(&mut self, curves: usize) -> usize {
        let Some((gap, _)) = &mut self.next else { return curves };
        let passed = curves.min(*gap as usize);
        *gap -= passed as u32;
        passed
    }

    pub(crate) fn is_used_up(&self) -> bool {
        self.next.is_none()
    }

    fn read_ahead(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let mut bits = BitReader::new(bytes, self.position);
        // Every move has a bit of 1, so padding is none.
        if self.position.div_ceil(8) == bytes.len() && bits.peek() == 0 {
            self.next = None;
            return Ok(());
        }
        let (Ok(gap @ 0..0x1000_0000), Ok(axis)) =
            (bits.read_exp_golomb(self.history.order()), bits.read(1))
        else {
            return Err(Error::Corrupt);
        };
        self.history.learn(gap as u32);
        self.next = Some((gap as u32, [Axis::Scale, Axis::Mean][axis as usize]));
        self.position = bits.position();
        Ok(())
    }
}
