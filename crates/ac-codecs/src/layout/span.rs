//! An array in a stream, and its part in a block.

use std::ops::Range;

use super::{Array, Dtype};

/// Not counting the slowest.
const MAX_AXES: usize = 3;

#[derive(Clone, Debug)]
pub(super) struct Span {
    pub(super) bytes: Range<u64>,
    dtype: Dtype,
    axes: Vec<usize>,
}

impl Span {
    /// The `shape` is in C order, and its first length is not used.
    pub(super) fn new(bytes: Range<u64>, dtype: Dtype, shape: &[u64]) -> Self {
        let lengths = shape.iter().skip(1).rev().filter(|&&length| length > 1);
        // A step of 2³² records leaves any block, so the axes from there on are of no use.
        let axes = lengths.scan(1_u32, |step, &length| {
            *step = step.checked_mul(length.try_into().ok()?)?;
            Some(length as usize)
        });
        Self { bytes, dtype, axes: axes.take(MAX_AXES).collect() }
    }

    /// As [`new`](Self::new), where the first length is true too: one row of a matrix is a series.
    pub(super) fn of_exact_shape(bytes: Range<u64>, dtype: Dtype, shape: &[u64]) -> Self {
        let ones = shape.iter().take_while(|&&length| length == 1).count();
        Self::new(bytes, dtype, &shape[ones..])
    }

    pub(super) fn shift(&mut self, offset: u64) {
        self.bytes = self.bytes.start.saturating_add(offset)..self.bytes.end.saturating_add(offset);
    }

    /// Its whole records within `block`, if there are any.
    pub(super) fn part_in(&self, block: &Range<u64>) -> Option<Array> {
        let size = self.dtype.size() as u64;
        let passed = block.start.saturating_sub(self.bytes.start).checked_next_multiple_of(size)?;
        let start = self.bytes.start.checked_add(passed)?;
        let length = self.bytes.end.min(block.end).checked_sub(start)? / size * size;
        let start = start - block.start;
        (length > 0).then(|| Array {
            bytes: start as usize..(start + length) as usize,
            fields: self.dtype.fields.clone(),
            axes: self.axes.clone(),
        })
    }
}
