//! Coding under a tolerance: a pass that snaps a block of parameters, then the curve's own code.

use super::grid::{Axis, Grid, Shifts, Snapped};
use super::{MoveReader, MoveWriter, Tolerance};
use crate::bits::{BitReader, BitWriter};
use crate::kernel::SCALAR;
use crate::message::{Found, Interval, Intervals};
use crate::parametric::AnyCurve;
use crate::simd::{Simd, Task};
use crate::{Error, Kernel, LaneModel, MAX_LANES};

/// The parameters that are snapped at once. A decoder's row fits.
const BLOCK: usize = MAX_LANES;

/// The curves of a call, and the grid for their parameters.
pub(crate) struct Snapping<'a> {
    curve: AnyCurve<'a>,
    grid: Grid,
}

impl<'a> Snapping<'a> {
    /// There is none without a tolerance, or for a model of integers.
    #[inline]
    pub(crate) fn new(
        model: &'a impl LaneModel,
        tolerance: Option<Tolerance>,
    ) -> Result<Option<Self>, Error> {
        let Some(tolerance) = tolerance else { return Ok(None) };
        Ok(model.to_snap()?.map(|curve| Self { curve, grid: Grid::new(tolerance) }))
    }

    /// As [`Intervals::intervals`].
    pub(crate) fn intervals(
        &self,
        kernel: Kernel,
        start: usize,
        symbols: &[i32],
        intervals: &mut [Interval],
        bits: &mut BitWriter,
        moves: &mut MoveWriter,
    ) -> Result<(), Error> {
        let (mut block, pieces) =
            (Block::EMPTY, symbols.chunks(BLOCK).zip(intervals.chunks_mut(BLOCK)));
        for (start, (symbols, intervals)) in (start..).step_by(BLOCK).zip(pieces) {
            let curve = self.snap(kernel, start, symbols.len(), &mut block, &mut *moves)?;
            let outcome = curve.intervals(kernel, 0, symbols, intervals, bits);
            outcome.map_err(|error| error.further_on(start))?;
        }
        Ok(())
    }

    /// As [`Intervals::find`].
    pub(crate) fn find(
        &self,
        kernel: Kernel,
        start: usize,
        targets: &[u32],
        found: Found<'_>,
        bits: &mut BitReader<'_>,
        moves: (&mut MoveReader, &[u8]),
    ) -> Result<(), Error> {
        let mut block = Block::EMPTY;
        let curve = self.snap(kernel, start, targets.len(), &mut block, moves)?;
        curve.find(kernel, 0, targets, found, bits).map_err(|error| error.further_on(start))
    }

    /// So many curves from `start` on, with their snapped parameters in `block`.
    fn snap<'b>(
        &self,
        kernel: Kernel,
        start: usize,
        count: usize,
        block: &'b mut Block,
        side: impl Side,
    ) -> Result<AnyCurve<'b>, Error> {
        kernel.vectorize(count, Pass { snapping: self, start, count, block, side })?;
        Ok(self.curve.with_parameters(&block.means[..count], &block.scales[..count]))
    }
}

#[repr(align(64))]
struct Block {
    means: [f32; BLOCK],
    scales: [f32; BLOCK],
}

impl Block {
    const EMPTY: Self = Self { means: [0.0; BLOCK], scales: [0.0; BLOCK] };
}

/// The encoder, which chooses the moves, or the decoder, which follows them.
trait Side {
    /// The shifts for the next curve.
    fn shifts(&mut self) -> Result<Shifts, Error>;

    /// Keeps the lanes before the next move, and returns their number.
    fn keep<S: Simd>(&mut self, snapped: &Snapped<S>) -> usize;
}

impl Side for &mut MoveWriter {
    #[inline(always)]
    fn shifts(&mut self) -> Result<Shifts, Error> {
        Ok(MoveWriter::shifts(self))
    }

    #[inline(always)]
    fn keep<S: Simd>(&mut self, snapped: &Snapped<S>) -> usize {
        let Some(lane) = (snapped.scale_is_near | snapped.mean_is_near).lanes().next() else {
            self.pass(S::WIDTH);
            return S::WIDTH;
        };
        self.pass(lane);
        // The scale goes first, since the mean's step depends on it.
        let is_scale = snapped.scale_is_near.bits() >> lane & 1 == 1;
        self.write(if is_scale { Axis::Scale } else { Axis::Mean });
        lane
    }
}

impl Side for (&mut MoveReader, &[u8]) {
    #[inline(always)]
    fn shifts(&mut self) -> Result<Shifts, Error> {
        self.0.catch_up(self.1)
    }

    #[inline(always)]
    fn keep<S: Simd>(&mut self, _: &Snapped<S>) -> usize {
        self.0.pass_up_to(S::WIDTH)
    }
}

struct Pass<'a, T> {
    snapping: &'a Snapping<'a>,
    start: usize,
    count: usize,
    block: &'a mut Block,
    side: T,
}

impl<T: Side> Pass<'_, T> {
    /// Snaps whole vectors from `at` on, and returns how far it came. After a move, the next vector
    /// starts at the curve that needed it.
    #[inline(always)]
    fn take_whole<S: Simd>(&mut self, simd: S, mut at: usize) -> Result<usize, Error> {
        let Snapping { curve, grid } = *self.snapping;
        while self.count - at >= S::WIDTH {
            let snapped = grid.snap(self.side.shifts()?, curve.parameters(simd, self.start + at));
            snapped.mean.store(&mut self.block.means, at);
            snapped.scale.store(&mut self.block.scales, at);
            at += self.side.keep(&snapped);
        }
        Ok(at)
    }
}

impl<T: Side> Task for Pass<'_, T> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) -> Result<(), Error> {
        let at = self.take_whole(simd, 0)?;
        self.take_whole(SCALAR, at).map(drop)
    }
}
