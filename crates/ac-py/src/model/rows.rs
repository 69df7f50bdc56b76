//! Parameters with a last axis: a row of them for each distribution.

use std::ops::Range;

use ac_models::{MAX_SYMBOLS, ModelError};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::array::{Array, Column, Conversion, Layout, Shape, misshapen};
use crate::failure::from_model;

const MOST_CURVES: usize = 256;

pub struct Rows<'a, C: Conversion> {
    entries: Column<'a, C>,
    pub width: usize,
}

impl<'a, C: Conversion> Rows<'a, C> {
    /// The rows of `array` for symbols of `shape`.
    #[inline]
    pub fn new(py: Python, array: &'a Array, shape: &[usize]) -> PyResult<Self> {
        let width = array.shape(py).last().filter(|&&width| width > 0).ok_or_else(misshapen)?;
        if *width > MAX_SYMBOLS + 1 {
            // A model would refuse it too, but only once it had been copied, broadcast as it may be.
            return Err(from_model(ModelError::TooManySymbols {
                symbols: *width,
                limit: MAX_SYMBOLS,
            }));
        }
        Self::of_width(py, array, shape, *width)
    }

    /// Those of a mixture's parameters, whose last axis broadcasts to so many `curves`.
    pub fn of_mixture(
        py: Python,
        arrays: &'a [Array; 3],
        shape: &[usize],
        curves: usize,
    ) -> PyResult<[Self; 3]> {
        if curves > MOST_CURVES {
            return Err(PyValueError::new_err("the number of components must be 1 to 256"));
        }
        let rows = |place: usize| Self::of_width(py, &arrays[place], shape, curves);
        Ok([rows(0)?, rows(1)?, rows(2)?])
    }

    #[inline]
    fn of_width(py: Python, array: &'a Array, shape: &[usize], width: usize) -> PyResult<Self> {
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
    symbols: usize,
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
        Self { distinct, count, symbols: shape.iter().product(), layout, buffer: Vec::new() }
    }

    /// How many symbols share each.
    pub fn uses(&self) -> usize {
        self.symbols / self.count.max(1)
    }

    /// How many symbols in a row share each.
    pub fn repeats(&self) -> usize {
        self.layout.repeats().min(self.symbols)
    }

    /// Those of a run of symbols. There must be fewer rows than 2³².
    pub fn get(&mut self, run: Range<usize>) -> &[u32] {
        self.buffer.resize(run.len(), 0);
        self.layout.fill(run.start, &mut self.buffer, |numbers, first, stride| {
            for (step, number) in (0..).zip(numbers) {
                *number = first as u32 + step * stride as u32;
            }
        });
        &self.buffer
    }

    /// As `get`, or just one if the run shares it.
    pub fn get_or_one(&mut self, run: Range<usize>) -> &[u32] {
        let is_shared = run.start % self.repeats() + run.len() <= self.repeats();
        self.get(if is_shared { run.start..run.start + 1 } else { run })
    }
}
