//! Models that are made from a row of numbers, which many symbols may share.

use std::ops::Range;

use ac_lanes::Kernel;
use ac_models::parametric::{Categorical, Float, RunningSums, Sum};
use ac_models::search::Search;
use ac_models::{ModelError, Static};
use pyo3::prelude::*;

use super::models::{SIMPLE, each};
use super::{Call, Models, Pass};
use crate::array::{Array, Conversion, Dtype, Real, Single, Whole};
use crate::failure::{Failure, Fault};
use crate::model::{RowNumbers, Rows};

/// A table pays for itself after about so many symbols.
const USES_OF_A_TABLE: usize = 8;
/// The bytes that the tables of a call may take, or else one table.
const ROOM_FOR_TABLES: usize = 1 << 26;
/// The entries of look-ups that stay in the cache together.
const LOOKUPS_IN_CACHE: usize = 1 << 16;

pub fn code_under_categoricals(
    py: Python,
    entries: &Array,
    are_logits: bool,
    shape: &[usize],
    call: impl Call,
) -> PyResult<()> {
    if entries.dtype(py)?.fits_f32() {
        categoricals(SharedRows::<Single>::new(py, entries, shape)?, are_logits, call)
    } else {
        categoricals(SharedRows::<Real>::new(py, entries, shape)?, are_logits, call)
    }
}

fn categoricals<C: Conversion<To: Float>, T: Call>(
    rows: SharedRows<C>,
    are_logits: bool,
    call: T,
) -> PyResult<()> {
    let SharedRows { rows: Rows { width, .. }, uses, repeats, .. } = rows;
    let nanoseconds = 4 * SIMPLE + width / 4;
    if uses >= USES_OF_A_TABLE && call.takes_tables() {
        // A table takes 4 bytes a symbol, and its look-up at most 16 more than the cache holds.
        let room = (ROOM_FOR_TABLES / (20 * width + 128)).max(1);
        let (count, is_in_turn) = (rows.count(), repeats >= USES_OF_A_TABLE);
        if is_in_turn || count <= room {
            let at_once = if is_in_turn && repeats >= uses.min(width) { 1 } else { count };
            let in_cache = (LOOKUPS_IN_CACHE / at_once).max(width).min(16 * width);
            let search = T::search(in_cache.min(uses).ilog2());
            let slots = if at_once == 1 && repeats == uses { 1 } else { count.min(room) };
            let slots = vec![None; slots.next_power_of_two()];
            let mut tables = Tabulated { rows, are_logits, search, slots };
            return call.run(&mut tables, SIMPLE + 8 * nanoseconds / uses.min(repeats.max(count)));
        }
    }
    call.run(&mut Categoricals { rows, are_logits }, nanoseconds)
}

pub fn code_under_sums(py: Python, sums: &Array, shape: &[usize], call: impl Call) -> PyResult<()> {
    fn run<C: Conversion<To: Sum>>(rows: SharedRows<C>, call: impl Call) -> PyResult<()> {
        let nanoseconds = 2 * SIMPLE + rows.rows.width / 8;
        call.run(&mut Sums(rows), nanoseconds)
    }
    match sums.dtype(py)? {
        // torchac keeps unsigned counts in int16, since torch had no uint16.
        Dtype::I16 | Dtype::U16 => run(SharedRows::<Whole<u16>>::new(py, sums, shape)?, call),
        Dtype::I32 => run(SharedRows::<crate::array::Symbol>::new(py, sums, shape)?, call),
        Dtype::U32 | Dtype::U8 => run(SharedRows::<Whole<u32>>::new(py, sums, shape)?, call),
        Dtype::I8 | Dtype::I64 | Dtype::U64 => {
            run(SharedRows::<Whole<i64>>::new(py, sums, shape)?, call)
        }
        Dtype::F64 => run(SharedRows::<Real>::new(py, sums, shape)?, call),
        _ => run(SharedRows::<Single>::new(py, sums, shape)?, call),
    }
}

struct SharedRows<'a, C: Conversion> {
    rows: Rows<'a, C>,
    /// Left out for a single symbol.
    numbers: Option<Box<RowNumbers>>,
    /// How many symbols have each row: in all, and one after another.
    uses: usize,
    repeats: usize,
    kernel: Kernel,
}

impl<'a, C: Conversion> SharedRows<'a, C> {
    #[inline]
    fn new(py: Python, array: &'a Array, shape: &[usize]) -> PyResult<Self> {
        let (rows, count) = (Rows::new(py, array, shape)?, shape.iter().product::<usize>());
        let numbers = (count > 1).then(|| Box::new(RowNumbers::new(py, array, shape)));
        let (uses, repeats) =
            numbers.as_ref().map_or((1, 1), |it| (count / it.count, it.repeats().min(count)));
        Ok(Self { rows, numbers, uses, repeats, kernel: Kernel::default() })
    }

    fn count(&self) -> usize {
        self.numbers.as_ref().map_or(1, |numbers| numbers.count)
    }

    /// Makes a model of each row of `run`, and lets `code` have it for each place that shares it.
    #[inline(always)]
    fn each_row(
        &mut self,
        run: Range<usize>,
        mut code: impl FnMut(Kernel, &[C::To], Range<usize>) -> Result<(), (usize, Failure)>,
    ) -> Result<(), Fault> {
        let mut index = run.start;
        while index < run.end {
            let left = if self.repeats == 1 { 1 } else { self.repeats - index % self.repeats };
            let end = run.end.min(index + left);
            code(self.kernel, self.rows.row(index), index - run.start..end - run.start)
                .map_err(|(place, failure)| failure.at(run.start + place))?;
            index = end;
        }
        Ok(())
    }
}

/// Sums a row up on the widest vectors.
#[inline(never)]
pub fn categorical<F: Float>(
    kernel: Kernel,
    row: &[F],
    are_logits: bool,
) -> Result<Categorical<'_, F>, ModelError> {
    kernel.run(
        #[inline(always)]
        || match are_logits {
            true => Categorical::from_logits(row),
            false => Categorical::from_probabilities(row),
        },
    )
}

struct Categoricals<'a, C: Conversion> {
    rows: SharedRows<'a, C>,
    are_logits: bool,
}

impl<C: Conversion<To: Float>> Models for Categoricals<'_, C> {
    fn code(&mut self, run: Range<usize>, pass: &mut impl Pass) -> Result<(), Fault> {
        self.rows.each_row(run, |kernel, row, mut places| {
            let mut model = categorical(kernel, row, self.are_logits);
            let model = model.as_mut().map_err(|&mut error| (places.start, error.into()))?;
            places.try_for_each(|place| pass.code_floats(place, model).map_err(|it| (place, it)))
        })
    }
}

/// Categoricals as tables, which write the same code. Each is made when it is first needed.
struct Tabulated<'a, C: Conversion, S> {
    rows: SharedRows<'a, C>,
    are_logits: bool,
    search: S,
    /// A power of two, in which the low bits of a row's number choose. Each holds such a number.
    slots: Vec<Option<(u32, Static<S>)>>,
}

impl<C: Conversion<To: Float>, S: Search + Send> Models for Tabulated<'_, C, S> {
    fn code(&mut self, run: Range<usize>, pass: &mut impl Pass) -> Result<(), Fault> {
        let Self { rows: SharedRows { rows, numbers, kernel, .. }, are_logits, search, slots } =
            self;
        let numbers = numbers.as_mut().map_or(&[0][..], |numbers| numbers.get(run.clone()));
        let mut make = |index: usize| {
            categorical(*kernel, rows.row(index), *are_logits)?.to_static_with(search.clone())
        };
        let (start, slots) = (run.start, &mut slots[..]);
        if let [number] = *numbers {
            let mut table = table(slots, number, &mut make, start)
                .map_err(|error| Failure::Model(error).at(start))?;
            return each(
                run,
                #[inline(always)]
                move |place| pass.code(place, &mut table),
            );
        }
        each(
            run,
            #[inline(always)]
            move |place| {
                pass.code(place, &mut table(slots, numbers[place], &mut make, start + place)?)
            },
        )
    }
}

/// The table of the row with this `number`, which the symbol at `index` has.
#[inline(always)]
fn table<'a, S>(
    slots: &'a mut [Option<(u32, Static<S>)>],
    number: u32,
    make: &mut dyn FnMut(usize) -> Result<Static<S>, ModelError>,
    index: usize,
) -> Result<&'a Static<S>, ModelError> {
    let slot = &mut slots[number as usize & (slots.len() - 1)];
    if slot.as_ref().is_none_or(|(held, _)| *held != number) {
        std::hint::cold_path();
        *slot = Some((number, make(index)?));
    }
    slot.as_ref().map(|(_, table)| table).ok_or(ModelError::NoSymbols)
}

struct Sums<'a, C: Conversion>(SharedRows<'a, C>);

/// Checks a row on the widest vectors.
#[inline(never)]
fn running_sums<T: Sum>(kernel: Kernel, row: &[T]) -> Result<RunningSums<'_, T>, ModelError> {
    kernel.run(
        #[inline(always)]
        || RunningSums::new(row),
    )
}

impl<C: Conversion<To: Sum>> Models for Sums<'_, C> {
    fn code(&mut self, run: Range<usize>, pass: &mut impl Pass) -> Result<(), Fault> {
        self.0.each_row(run, |kernel, row, mut places| {
            let mut model =
                running_sums(kernel, row).map_err(|error| (places.start, error.into()))?;
            places.try_for_each(|place| pass.code(place, &mut model).map_err(|it| (place, it)))
        })
    }
}
