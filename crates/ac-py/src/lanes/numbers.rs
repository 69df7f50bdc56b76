//! Flat arrays of several types, read as `i32` or `f32`: in place, or through a buffer in the cache.

use std::ops::Range;

use ac_lanes::Kernel;
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

macro_rules! numbers {
    ($($variant:ident($type:ty)),*) => {
        /// An entry for each symbol of a run, or one for them all.
        pub enum Numbers<'py> {
            $($variant(PyReadonlyArray1<'py, $type>)),*
        }

        /// The same, for use without the GIL.
        #[derive(Clone, Copy)]
        enum Slice<'a> {
            $($variant(&'a [$type])),*
        }

        impl<'a, 'py> FromPyObject<'a, 'py> for Numbers<'py> {
            type Error = PyErr;

            fn extract(object: Borrowed<'a, 'py, PyAny>) -> PyResult<Self> {
                $(if let Ok(array) = object.cast::<PyArray1<$type>>() {
                    return Ok(Self::$variant(array.try_readonly()?));
                })*
                Err(PyTypeError::new_err("unknown type of array"))
            }
        }

        impl Numbers<'_> {
            fn as_slice(&self) -> PyResult<Slice<'_>> {
                Ok(match self {
                    $(Self::$variant(array) => Slice::$variant(array.as_slice()?)),*
                })
            }
        }

        impl Slice<'_> {
            fn len(self) -> usize {
                match self {
                    $(Self::$variant(numbers) => numbers.len()),*
                }
            }

            /// Converts a piece, and returns the place in it of the first that is no `i32`.
            fn to_integers(self, kernel: Kernel, piece: Range<usize>, integers: &mut [i32]) -> Option<usize> {
                match self {
                    $(Self::$variant(numbers) => to_integers(kernel, &numbers[piece], integers)),*
                }
            }
        }
    };
}

numbers!(I32(i32), F32(f32), F64(f64), I64(i64), U8(u8), U16(u16), I8(i8), I16(i16), U64(u64));

impl Slice<'_> {
    /// The entries for a piece of the run.
    fn entries(self, piece: Range<usize>) -> Range<usize> {
        if self.len() == 1 { 0..1 } else { piece }
    }
}

/// Symbols or indexes.
pub struct Integers<'a> {
    source: Slice<'a>,
    buffer: Vec<i32>,
}

impl<'a> Integers<'a> {
    pub fn new(numbers: &'a Numbers) -> PyResult<Self> {
        Ok(Self { source: numbers.as_slice()?, buffer: Vec::new() })
    }

    pub fn len(&self) -> usize {
        self.source.len()
    }

    pub fn need_converting(&self) -> bool {
        self.len() > 1 && !matches!(self.source, Slice::I32(_))
    }

    /// Those of a piece, and the place in it of the first that is no `i32`. Such become -1.
    pub fn get(&mut self, kernel: Kernel, piece: Range<usize>) -> (&[i32], Option<usize>) {
        let entries = self.source.entries(piece);
        if let Slice::I32(integers) = self.source {
            return (&integers[entries], None);
        }
        self.buffer.resize(entries.len(), 0);
        let misfit = self.source.to_integers(kernel, entries, &mut self.buffer);
        (&self.buffer, misfit)
    }
}

fn to_integers(kernel: Kernel, numbers: &[impl Whole], integers: &mut [i32]) -> Option<usize> {
    let all_fit = kernel.run(
        #[inline(always)]
        || {
            // With no early exit, it becomes vector code.
            numbers.iter().zip(integers).fold(true, |all_fit, (number, integer)| {
                *integer = number.exactly().unwrap_or(-1);
                all_fit & number.exactly().is_some()
            })
        },
    );
    if all_fit { None } else { numbers.iter().position(|number| number.exactly().is_none()) }
}

trait Whole: Copy {
    fn exactly(self) -> Option<i32>;
}

macro_rules! whole {
    ($($type:ty),*) => {
        $(impl Whole for $type {
            #[inline(always)]
            fn exactly(self) -> Option<i32> {
                self.try_into().ok()
            }
        })*
    };
}

whole!(u8, u16, i8, i16, i32, i64, u64);

impl Whole for f64 {
    #[inline(always)]
    fn exactly(self) -> Option<i32> {
        // Adding this leaves the nearest integer in the low bits. Unlike a cast, it vectorizes.
        const ROUNDER: f64 = (3_u64 << 51) as f64;
        let nearest = (self + ROUNDER).to_bits() as i32;
        (f64::from(nearest) == self).then_some(nearest)
    }
}

impl Whole for f32 {
    #[inline(always)]
    fn exactly(self) -> Option<i32> {
        f64::from(self).exactly()
    }
}

/// Parameters.
pub struct Reals<'a> {
    source: Slice<'a>,
    buffer: Vec<f32>,
}

impl<'a> Reals<'a> {
    pub fn new(numbers: &'a Numbers) -> PyResult<Self> {
        match numbers.as_slice()? {
            source @ (Slice::F32(_) | Slice::F64(_)) => Ok(Self { source, buffer: Vec::new() }),
            _ => Err(PyTypeError::new_err("parameters must be floats")),
        }
    }

    pub fn need_converting(&self) -> bool {
        self.source.len() > 1 && !matches!(self.source, Slice::F32(_))
    }

    /// The means, scales or weights of a piece.
    pub fn get(&mut self, kernel: Kernel, piece: Range<usize>) -> &[f32] {
        self.narrowed(kernel, piece, narrow)
    }

    /// The probabilities of a piece. One just above 1 must not be rounded down to it.
    pub fn probabilities(&mut self, kernel: Kernel, piece: Range<usize>) -> &[f32] {
        self.narrowed(kernel, piece, |wide| if wide > 1.0 { 2.0 } else { narrow(wide) })
    }

    fn narrowed(
        &mut self,
        kernel: Kernel,
        piece: Range<usize>,
        narrow: impl Fn(f64) -> f32,
    ) -> &[f32] {
        let entries = self.source.entries(piece);
        match self.source {
            Slice::F32(reals) => return &reals[entries],
            Slice::F64(reals) => {
                self.buffer.resize(entries.len(), 0.0);
                let pairs = self.buffer.iter_mut().zip(&reals[entries]);
                kernel.run(
                    #[inline(always)]
                    || pairs.for_each(|(real, &wide)| *real = narrow(wide)),
                );
            }
            _ => {}
        }
        &self.buffer
    }
}

/// A parameter of a mixture: a row of `width` for each symbol, or one row for them all.
pub struct Interleaved<'a> {
    rows: Reals<'a>,
    width: usize,
    columns: Vec<f32>,
}

impl<'a> Interleaved<'a> {
    pub fn new(numbers: &'a Numbers, width: usize) -> PyResult<Self> {
        Ok(Self { rows: Reals::new(numbers)?, width, columns: Vec::new() })
    }

    /// For each curve, its entries for a piece.
    pub fn columns(&mut self, kernel: Kernel, piece: Range<usize>) -> impl Iterator<Item = &[f32]> {
        let width = self.width;
        let piece = if self.rows.source.len() == width { 0..1 } else { piece };
        let rows = self.rows.get(kernel, piece.start * width..piece.end * width);
        self.columns.resize(rows.len(), 0.0);
        for (curve, column) in self.columns.chunks_exact_mut(piece.len()).enumerate() {
            let pairs = column.iter_mut().zip(rows.chunks_exact(width));
            pairs.for_each(|(entry, row)| *entry = row[curve]);
        }
        self.columns.chunks_exact(piece.len())
    }
}

/// The nearest normal `f32`, but for zero, infinity and NaN, which stay what they are.
///
/// So a good parameter stays good and a bad one bad, even in a thread that flushes subnormals. The
/// models make no difference between a subnormal `f32` and the least normal one.
#[inline(always)]
fn narrow(wide: f64) -> f32 {
    let magnitude = wide.abs();
    let is_ordinary = (1..f64::INFINITY.to_bits() as i64).contains(&(magnitude.to_bits() as i64));
    let held = magnitude.clamp(f32::MIN_POSITIVE.into(), f32::MAX.into()).copysign(wide);
    (if is_ordinary { held } else { wide }) as f32
}
