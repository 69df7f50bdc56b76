//! Parameters with a last axis: a row of them for each distribution.

use std::ops::Range;

use pyo3::prelude::*;

use crate::array::{Array, Column, Conversion, Layout, Shape};

pub struct Rows<'a, C: Conversion> {
    entries: Column<'a, C>,
    pub width: usize,
}

impl<'a, C: Conversion> Rows<'a, C> {
    /// The rows of `array` for symbols of `shape`.
    #[inline]
    pub fn new(py: Python, array: &'a Array, shape: &[usize]) -> PyResult<Self> {
        Self::of_width(py, array, shape, array.shape(py).last().copied().unwrap_or(1))
    }

    /// As `new`, with the last axis broadcast too.
    #[inline]
    pub fn of_width(py: Python, array: &'a Array, shape: &[usize], width: usize) -> PyResult<Self> {
        let mut shape = Shape::from(shape);
        shape.push(width);
        Ok(Self { entries: array.column(py, &shape)?, width })
    }

    #[inline]
    pub fn row(&mut self, index: usize) -> &[C::To] {
        self.get(index..index + 1)
    }

    /// The rows of a run of symbols, end to end. If they share one, it comes only once.
    pub fn get_or_one(&mut self, run: Range<usize>) -> &[C::To] {
        self.get(if self.entries.period() <= self.width { 0..1 } else { run })
    }

    /// The rows of a run of symbols, end to end.
    #[inline]
    pub fn get(&mut self, run: Range<usize>) -> &[C::To] {
        self.entries.get(run.start * self.width..run.end * self.width)
    }
}

/// Tells apart the rows of an array, where many symbols may share each.
pub struct RowNumbers {
    /// The shape of the rows that are not copies made by broadcasting, and their number.
    pub distinct: Shape,
    pub count: usize,
    layout: Layout,
    buffer: Vec<u32>,
}

impl RowNumbers {
    /// For symbols of `shape`, which the rows are known to fit.
    pub fn new(py: Python, array: &Array, shape: &[usize]) -> Self {
        let mut distinct = array.distinct_shape(py);
        distinct.pop();
        let mut strides = smallvec::SmallVec::<[isize; 4]>::from_elem(0, distinct.len());
        let count = distinct.iter().zip(&mut strides).rfold(1, |count, (length, stride)| {
            *stride = count as isize;
            count * length
        });
        let layout = Layout::new(&distinct, &strides, shape).unwrap_or_default();
        Self { distinct, count, layout, buffer: Vec::new() }
    }

    /// How many symbols in a row share each.
    pub fn repeats(&self) -> usize {
        self.layout.repeats()
    }

    /// Those of a run of symbols, modulo 2³², or one for them all.
    pub fn get(&mut self, run: Range<usize>) -> &[u32] {
        let shared = self.layout.stretch(run.start, run.len(), 0).or(self.only());
        self.buffer.resize(if shared.is_some() { 1 } else { run.len() }, 0);
        self.layout.fill(run.start, &mut self.buffer, |numbers, first, stride| {
            for (step, number) in (0..).zip(numbers) {
                *number = (first as u32).wrapping_add(u32::wrapping_mul(step, stride as u32));
            }
        });
        &self.buffer
    }

    fn only(&self) -> Option<isize> {
        self.layout.is_constant().then_some(0)
    }
}
