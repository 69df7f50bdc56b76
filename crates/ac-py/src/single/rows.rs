//! Models that are made from a row of numbers, which many symbols may share.

use std::ops::Range;

use ac_lanes::Kernel;
use ac_models::ModelError;
use ac_models::parametric::{Categorical, Float, RunningSums, Sum};
use pyo3::prelude::*;

use super::interleaved::Interleaved;
use super::models::SIMPLE;
use super::tabulated::{Plan, Tabulated};
use super::{Call, Models, Pass};
use crate::array::{Array, Conversion, Dtype, Real, Single, Symbol, Whole};
use crate::failure::{Failure, Fault};
use crate::model::{RowNumbers, Rows};

/// So many entries of rows stay in the first-level cache, if they have to be converted.
const ENTRIES_AT_ONCE: usize = 1 << 11;

pub fn code_under_categoricals(
    py: Python,
    entries: &Array,
    are_logits: bool,
    shape: &[usize],
    call: impl Call,
) -> PyResult<()> {
    fn run<C: Conversion<To: Float>, T: Call>(
        rows: Rows<C>,
        numbers: RowNumbers,
        are_logits: bool,
        call: T,
    ) -> PyResult<()> {
        let (nanoseconds, repeats) = (4 * SIMPLE + rows.width / 4, numbers.repeats());
        match Plan::new(&numbers, rows.width).filter(|_| call.takes_tables()) {
            Some(plan) => {
                let nanoseconds = SIMPLE + 8 * nanoseconds / plan.uses;
                if !T::SEARCHES && plan.kept > 1 {
                    return call.run(&mut Interleaved::new(rows, numbers, are_logits), nanoseconds);
                }
                let search = T::search(plan.guide_bits(rows.width));
                call.run(&mut Tabulated::new(rows, numbers, are_logits, plan, search), nanoseconds)
            }
            None => {
                call.run(&mut Categoricals(SharedRows { rows, repeats }, are_logits), nanoseconds)
            }
        }
    }
    let numbers = RowNumbers::new(py, entries, shape);
    if entries.dtype(py)?.fits_f32() {
        run(Rows::<Single>::new(py, entries, shape)?, numbers, are_logits, call)
    } else {
        run(Rows::<Real>::new(py, entries, shape)?, numbers, are_logits, call)
    }
}

pub fn code_under_sums(py: Python, sums: &Array, shape: &[usize], call: impl Call) -> PyResult<()> {
    fn run<C: Conversion<To: Sum>>(rows: Rows<C>, repeats: usize, call: impl Call) -> PyResult<()> {
        let nanoseconds = SIMPLE + rows.width / 8;
        call.run(&mut Sums(SharedRows { rows, repeats }), nanoseconds)
    }
    let repeats = RowNumbers::new(py, sums, shape).repeats();
    match sums.dtype(py)? {
        // torchac keeps unsigned counts in int16.
        Dtype::I16 | Dtype::U16 => run(Rows::<Whole<u16>>::new(py, sums, shape)?, repeats, call),
        Dtype::Bool | Dtype::I8 | Dtype::U8 | Dtype::I32 => {
            run(Rows::<Symbol>::new(py, sums, shape)?, repeats, call)
        }
        Dtype::U32 | Dtype::I64 | Dtype::U64 => {
            run(Rows::<Whole<i64>>::new(py, sums, shape)?, repeats, call)
        }
        Dtype::F64 => run(Rows::<Real>::new(py, sums, shape)?, repeats, call),
        _ => run(Rows::<Single>::new(py, sums, shape)?, repeats, call),
    }
}

/// Rows that each serve so many symbols, one after another.
struct SharedRows<'a, C: Conversion> {
    rows: Rows<'a, C>,
    repeats: usize,
}

impl<C: Conversion> SharedRows<'_, C> {
    /// `code` gets each row of `run` with the places that share it, and fails at one of them.
    #[inline(always)]
    fn each_row(
        &mut self,
        run: Range<usize>,
        mut code: impl FnMut(&[C::To], Range<usize>) -> Result<(), (usize, Failure)>,
    ) -> Result<(), Fault> {
        let Self { ref mut rows, repeats } = *self;
        let (width, mut index) = (rows.width, run.start);
        // Short rows are fetched many at a time.
        let at_once =
            if repeats == 1 && run.len() > 1 { (ENTRIES_AT_ONCE / width).max(1) } else { 1 };
        while index < run.end {
            let shared = if repeats == 1 { 1 } else { repeats - index % repeats };
            let mut entries = rows.get(index..run.end.min(index + at_once));
            while let Some((row, rest)) = entries.split_at_checked(width) {
                let end = run.end.min(index + shared);
                code(row, index - run.start..end - run.start)
                    .map_err(|(place, failure)| failure.at(run.start + place))?;
                (index, entries) = (end, rest);
            }
        }
        Ok(())
    }
}

/// Sums a row up on the widest vectors.
#[inline(never)]
pub fn categorical<F: Float>(
    row: &[F],
    are_logits: bool,
) -> Result<Categorical<'_, F>, ModelError> {
    Kernel::default().run(
        #[inline(always)]
        || match are_logits {
            true => Categorical::from_logits(row),
            false => Categorical::from_probabilities(row),
        },
    )
}

/// The rows, and whether they are logits.
struct Categoricals<'a, C: Conversion>(SharedRows<'a, C>, bool);

impl<C: Conversion<To: Float>> Models for Categoricals<'_, C> {
    fn code(&mut self, run: Range<usize>, pass: &mut impl Pass) -> Result<(), Fault> {
        self.0.each_row(run, |row, mut places| {
            let mut model = categorical(row, self.1);
            let model = model.as_mut().map_err(|&mut error| (places.start, error.into()))?;
            places.try_for_each(|place| pass.code_floats(place, model).map_err(|it| (place, it)))
        })
    }
}

struct Sums<'a, C: Conversion>(SharedRows<'a, C>);

impl<C: Conversion<To: Sum>> Models for Sums<'_, C> {
    fn code(&mut self, run: Range<usize>, pass: &mut impl Pass) -> Result<(), Fault> {
        let kernel = Kernel::default();
        kernel.run(
            #[inline(always)]
            || {
                self.0.each_row(
                    run,
                    #[inline(always)]
                    |row, places| {
                        kernel.read_ahead(row);
                        let model = RunningSums::new(row);
                        let mut model = model.map_err(|error| (places.start, error.into()))?;
                        for place in places {
                            pass.code(place, &mut model).map_err(|failure| (place, failure))?;
                        }
                        Ok(())
                    },
                )
            },
        )
    }
}
