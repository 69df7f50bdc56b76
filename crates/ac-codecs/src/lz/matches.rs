//! What a parser finds, and the offsets that both sides remember.

use std::hint::select_unpredictable;

/// The bytes from `start` on repeat those `offset` before. What lies between matches is literals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Match {
    pub(super) start: u32,
    pub(super) length: u32,
    pub(super) offset: u32,
}

impl Match {
    #[inline(always)]
    pub(super) fn new(start: usize, length: usize, offset: usize) -> Self {
        Self { start: start as u32, length: length as u32, offset: offset as u32 }
    }

    #[inline(always)]
    pub(super) fn end(self) -> usize {
        self.start as usize + self.length as usize
    }
}

/// The rank of an offset that is not a repeat offset.
pub(super) const NEW: usize = 3;

/// The repeat offsets of LZX and LZMA: the last three, the latest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Repeats(pub(super) [u32; NEW]);

impl Repeats {
    pub(super) const FIRST: Self = Self([1, 4, 8]);

    #[inline(always)]
    pub(super) fn rank(self, offset: u32) -> usize {
        let rank = select_unpredictable(offset == self.0[2], 2, NEW);
        let rank = select_unpredictable(offset == self.0[1], 1, rank);
        select_unpredictable(offset == self.0[0], 0, rank)
    }

    /// The byte at the last offset from `position`, or 0 if that is before the block.
    #[inline(always)]
    pub(super) fn above(self, data: &[u8], position: usize) -> u8 {
        position.checked_sub(self.0[0] as usize).map_or(0, |source| data[source])
    }

    /// Moves `offset`, which has this `rank`, to the front.
    #[inline(always)]
    pub(super) fn after(self, rank: usize, offset: u32) -> Self {
        let [first, second, third] = self.0;
        Self([
            offset,
            select_unpredictable(rank > 0, first, second),
            select_unpredictable(rank > 1, second, third),
        ])
    }
}
