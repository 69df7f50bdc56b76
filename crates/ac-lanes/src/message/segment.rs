//! The part of a code that an encoder is still writing.
//!
//! A carry can reach any earlier digit of its lane, so a mask for each symbol is kept until the
//! lanes end. Ending them now and then bounds that memory, for three or four bytes a lane.

use super::Interval;
use super::header::Header;
use super::passes::{Emit, Narrow};
use crate::bits::BitWriter;
use crate::chunks::Chunks;
use crate::simd::SLACK;
use crate::tolerance::{MoveWriter, MovesExtent, Tolerance};
use crate::{Kernel, MAX_LANES};

/// The intervals in a chunk. A segment can end after a multiple of so many items.
pub(super) const CHUNK: usize = 1 << 16;
/// It does once it has so many bytes, or so many items.
const FULL: (usize, usize) = (1 << 22, 1 << 26);

/// The open chunk: what closing it overwrites.
#[derive(Clone, Debug, Default)]
pub(super) struct OpenChunk {
    /// It starts with `count` intervals. The rest is kept, so that it need not be cleared again.
    buffer: Vec<Interval>,
    pub(super) count: usize,
    /// The length of each lane before those. There are none until the first chunk is closed.
    lengths: Vec<u32>,
}

impl OpenChunk {
    /// As it was when it had `count` intervals.
    pub(super) fn earlier(&self, count: usize) -> Self {
        Self { buffer: self.buffer[..count].to_vec(), count, lengths: self.lengths.clone() }
    }

    /// Counts so many more intervals, and returns their places.
    #[inline]
    pub(super) fn extend(&mut self, more: usize) -> &mut [Interval] {
        self.count += more;
        if self.buffer.len() < self.count {
            self.buffer.resize(self.count, Interval(0));
        }
        &mut self.buffer[self.count - more..self.count]
    }
}

/// The rest of a segment, which only grows.
#[derive(Clone, Debug, Default)]
pub(super) struct Segment {
    pub(super) items: usize,
    chunks: Chunks,
    digits: Vec<u8>,
    pub(super) bits: BitWriter,
    pub(super) checks: Vec<u8>,
    pub(super) moves: MoveWriter,
}

/// How far a [`Segment`] had grown.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    items: usize,
    chunks: usize,
    digits: usize,
    bits: usize,
    checks: usize,
    moves: MovesExtent,
}

impl Segment {
    #[inline]
    pub(super) fn extent(&self) -> Extent {
        Extent {
            items: self.items,
            chunks: self.chunks.count(),
            digits: self.digits.len(),
            bits: self.bits.position(),
            checks: self.checks.len(),
            moves: self.moves.extent(),
        }
    }

    pub(super) fn truncate(&mut self, extent: Extent) {
        self.items = extent.items;
        self.chunks.truncate(extent.chunks);
        self.digits.truncate(extent.digits);
        self.bits.truncate(extent.bits);
        self.checks.truncate(extent.checks);
        self.moves.truncate(extent.moves);
    }

    fn sizes(&self) -> [usize; 4] {
        [
            self.digits.len(),
            self.bits.as_bytes().len(),
            self.checks.len(),
            self.moves.as_bytes().len(),
        ]
    }

    /// Whether it ends here. That does not depend on how the message was cut into calls.
    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.items.is_multiple_of(CHUNK)
            && (self.sizes().iter().sum::<usize>() >= FULL.0 || self.items >= FULL.1)
    }

    /// Codes the open chunk's intervals. The first chunk settles the number of lanes.
    pub(super) fn close(&mut self, chunk: &mut OpenChunk, workshop: &mut Workshop) {
        if chunk.lengths.is_empty() {
            chunk.lengths.resize(workshop.lanes_for(chunk.count), u32::MAX);
        }
        chunk.extend(chunk.count.wrapping_neg() % MAX_LANES).fill(Interval::WHOLE);
        let OpenChunk { buffer, count, lengths } = chunk;
        let intervals = &mut buffer[..std::mem::take(count)];
        let (lanes, Workshop { kernel, digits, .. }) = (lengths.len(), workshop);
        digits.resize(digits.len().max(SLACK + 2 * intervals.len()), 0);
        let masks = self.chunks.more_masks(intervals.len());
        kernel.vectorize(lanes, Narrow { lengths, intervals, masks });
        self.chunks.close(lanes, |values, masks| {
            let start = kernel.vectorize(lanes, Emit { values, offsets: intervals, masks, digits });
            self.digits.extend_from_slice(&digits[start..]);
            self.digits.len()
        });
    }

    /// Appends the segment to `code`, and starts another. The chunk must have just been closed.
    pub(super) fn end(
        &mut self,
        chunk: &mut OpenChunk,
        tolerance: Option<Tolerance>,
        is_last: bool,
        code: &mut Vec<u8>,
    ) {
        let lanes = chunk.lengths.len();
        let mut front =
            Header { tolerance, lanes, is_last, items: self.items, sizes: self.sizes() }.to_bytes();
        front.extend(self.chunks.join(lanes, &mut self.digits));
        if code.is_empty() {
            // Moving the digits within their buffer is cheaper than touching fresh memory.
            std::mem::swap(code, &mut self.digits);
            code.splice(..0, front.drain(..));
        }
        for part in
            [&front, &self.digits, self.bits.as_bytes(), &self.checks, self.moves.as_bytes()]
        {
            code.extend_from_slice(part);
        }
        chunk.lengths.clear();
        self.truncate(Self::default().extent());
    }
}

/// What closing a chunk takes, and no rollback has to restore.
#[derive(Clone, Debug, Default)]
pub(super) struct Workshop {
    pub(super) kernel: Kernel,
    pub(super) lanes: Option<usize>,
    digits: Vec<u8>,
}

impl Workshop {
    /// A lane costs three or four bytes, so a short message gets few.
    fn lanes_for(&self, intervals: usize) -> usize {
        self.lanes.unwrap_or(match intervals {
            0..64 => 1,
            64..1024 => 2,
            1024..4096 => 8,
            4096..16_384 => 16,
            16_384..CHUNK => 32,
            _ => MAX_LANES,
        })
    }
}
