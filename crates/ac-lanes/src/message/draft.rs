//! A code that is being written, and the way back from a call that fails.

use super::check::Check;
use super::segment::{CHUNK, Extent, OpenChunk, Segment, Workshop};
use super::{Interval, LaneModel};
use crate::Error;
use crate::tolerance::{Snapping, Tolerance};

#[derive(Clone, Debug, Default)]
pub(super) struct Draft {
    /// The segments that have ended.
    code: Vec<u8>,
    pub(super) segment: Segment,
    chunk: OpenChunk,
    pub(super) check: Option<Check>,
    pub(super) tolerance: Option<Tolerance>,
    pub(super) workshop: Workshop,
    /// One for each call that is under way, the outermost first.
    checkpoints: Vec<Checkpoint>,
}

/// An earlier state. Most of a draft only grows; the rest is copied just before it is lost.
#[derive(Clone, Debug)]
struct Checkpoint {
    code: usize,
    extent: Extent,
    intervals: usize,
    check: Option<Check>,
    chunk: Option<Box<OpenChunk>>,
    segment: Option<Box<Segment>>,
}

impl Draft {
    /// Starts a call, and returns its depth.
    #[inline]
    pub(super) fn begin(&mut self) -> usize {
        self.checkpoints.push(Checkpoint {
            code: self.code.len(),
            extent: self.segment.extent(),
            intervals: self.chunk.count,
            check: self.check,
            chunk: None,
            segment: None,
        });
        self.checkpoints.len() - 1
    }

    /// Ends the call at this depth, keeping what it wrote or not.
    #[inline]
    pub(super) fn settle(&mut self, depth: usize, keep: bool) {
        if !keep {
            self.roll_back(depth);
        }
        self.checkpoints.truncate(depth);
    }

    #[cold]
    fn roll_back(&mut self, depth: usize) {
        let Some(checkpoint) = self.checkpoints.get_mut(depth) else { return };
        if let Some(chunk) = checkpoint.chunk.take() {
            self.chunk = *chunk;
        }
        if let Some(segment) = checkpoint.segment.take() {
            self.segment = *segment;
        }
        self.code.truncate(checkpoint.code);
        self.segment.truncate(checkpoint.extent);
        self.chunk.count = checkpoint.intervals;
        self.check = checkpoint.check;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.code.is_empty() && self.segment.items == 0
    }

    /// The items that fit before the chunk must close or the segment can end.
    #[inline]
    pub(super) fn room(&self) -> usize {
        CHUNK - self.chunk.count.max(self.segment.items % CHUNK)
    }

    /// Appends symbols for which there is room. The first has the index `start` in its call.
    pub(super) fn append(
        &mut self,
        model: &dyn LaneModel,
        snapping: Option<&Snapping<'_>>,
        start: usize,
        symbols: &[i32],
    ) -> Result<(), Error> {
        let (kernel, segment) = (self.workshop.kernel, &mut self.segment);
        let intervals = self.chunk.extend(symbols.len());
        let Segment { bits, moves, .. } = segment;
        match snapping {
            None => model.intervals(kernel, start, symbols, intervals, bits)?,
            Some(curves) => curves.intervals(kernel, start, symbols, intervals, bits, moves)?,
        }
        if let Some(check) = &mut self.check {
            kernel.run(
                #[inline(always)]
                || check.watch(symbols, intervals, |bytes| extend(&mut segment.checks, bytes)),
            )?;
        }
        self.count_items(symbols.len());
        Ok(())
    }

    /// Appends one step of a symbol.
    #[inline]
    pub(super) fn push(&mut self, interval: Interval) {
        self.chunk.extend(1)[0] = interval;
        self.count_items(1);
    }

    /// Counts a symbol whose steps were hashed.
    #[inline]
    pub(super) fn count_symbol(&mut self) -> Result<(), Error> {
        let Some(check) = &mut self.check else { return Ok(()) };
        check.count(1, |bytes| extend(&mut self.segment.checks, bytes))
    }

    #[inline]
    pub(super) fn count_items(&mut self, count: usize) {
        self.segment.items += count;
        if self.chunk.count == CHUNK {
            self.close_chunk();
        }
        if self.segment.is_full() {
            self.end_segment(false);
        }
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        self.segment.checks.extend(self.check.iter().flat_map(Check::ending));
        self.end_segment(true);
        self.code
    }

    fn close_chunk(&mut self) {
        for Checkpoint { chunk, intervals, .. } in &mut self.checkpoints {
            chunk.get_or_insert_with(|| Box::new(self.chunk.earlier(*intervals)));
        }
        self.segment.close(&mut self.chunk, &mut self.workshop);
    }

    fn end_segment(&mut self, is_last: bool) {
        self.close_chunk();
        for Checkpoint { segment, .. } in &mut self.checkpoints {
            segment.get_or_insert_with(|| Box::new(self.segment.clone()));
        }
        self.segment.end(&mut self.chunk, self.tolerance, is_last, &mut self.code);
    }
}

fn extend(checks: &mut Vec<u8>, bytes: &[u8]) -> Result<(), Error> {
    checks.extend_from_slice(bytes);
    Ok(())
}
