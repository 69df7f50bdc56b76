//! Categorical rows in 16-bit counts: as a bank if each serves many symbols, or else edge by edge.
//!
//! Both take their counts from the single stream's model, so they write the same bytes. Long rows
//! always make a bank, from finer counts.

use std::ops::Range;

use ac_core::{Decode, Distribution, Encode, Error};
use ac_lanes::{Bank, Edges, Frequencies};
use ac_models::ModelError;
use ac_models::parametric::{Categorical, Float};
use ac_models::search::Bisection;
use pyo3::prelude::*;

use super::limits::MOST_VALUES;
use super::pass::{LaneCall, LanePass, PIECE};
use crate::array::{Array, Conversion};
use crate::failure::Failure;
use crate::model::{RowNumbers, Rows};
use crate::pieces::{cut, in_pieces};

const TOTAL: u32 = 1 << 16;
/// A table pays for itself after about so many symbols.
const USES_OF_A_TABLE: usize = 128;
/// The most entries and tables of a bank of short rows.
const LARGEST_BANK: (usize, usize) = (1 << 21, 1 << 16);

pub fn code_under<C: Conversion<To: Float>>(
    call: LaneCall<impl LanePass>,
    entries: &Array,
    are_logits: bool,
) -> PyResult<()> {
    let (py, shape, count) = (call.py, call.shape, call.count());
    let (mut rows, mut numbers) =
        (Rows::<C>::new(py, entries, shape)?, RowNumbers::new(py, entries, shape));
    let width = rows.width;
    let tables_pay = numbers.uses() >= USES_OF_A_TABLE
        && numbers.count <= (LARGEST_BANK.0 / width).min(LARGEST_BANK.1);
    // A long row would lose too much by a count for each symbol. In a bank, the rare ones share.
    if count > 0 && (width > MOST_VALUES || tables_pay) {
        let mut distinct = Rows::<C>::new(py, entries, &numbers.distinct)?;
        let mut tables = Vec::new();
        in_pieces(py, shape, numbers.count, 80 * width, |mut rows| {
            rows.try_for_each(|row| {
                let table = table(distinct.row(row), are_logits);
                tables.push(table.map_err(|it| it.at(first_use(&mut numbers, row, count)))?);
                Ok(())
            })
        })?;
        let bank = Bank::new(tables).map_err(crate::failure::from_coder)?;
        return call.each_run(PIECE, 2, |pass, run| {
            pass.code(run.clone(), bank.select(numbers.get_or_one(run)))
        });
    }
    call.each_run((4 * PIECE / width).next_power_of_two(), 64 + width, |pass, run| {
        let entries = rows.get(run.clone());
        let model = |place: usize| model(&entries[place * width..][..width], are_logits);
        let edges = Edges::new(
            #[inline(always)]
            |place| Row(model(place).ok()),
        );
        pass.code(run.clone(), edges).map_err(|fault| match model(fault.index() - run.start) {
            Err(cause) => Failure::Model(cause).at(fault.index()),
            Ok(_) => fault,
        })
    })
}

#[inline(always)]
fn model<F: Float>(row: &[F], are_logits: bool) -> Result<Categorical<'_, F>, ModelError> {
    if are_logits { Categorical::from_logits(row) } else { Categorical::from_probabilities(row) }
}

fn table(row: &[impl Float], are_logits: bool) -> Result<Frequencies, Failure> {
    let model = model(row, are_logits)?;
    let table = if row.len() > MOST_VALUES {
        Frequencies::from_distribution(&model.to_static_with(Bisection)?)
    } else {
        Frequencies::from_distribution(&Row(Some(model)))
    };
    table.map_err(|error| Failure::Coder(error.into()))
}

/// The first of so many symbols that has this `row`.
#[cold]
fn first_use(numbers: &mut RowNumbers, row: usize, count: usize) -> usize {
    let mut find = |run: Range<usize>| {
        numbers
            .get_or_one(run.clone())
            .iter()
            .position(|&it| it as usize == row)
            .map(|it| run.start + it)
    };
    cut(0..count, PIECE).find_map(&mut find).unwrap_or(0)
}

/// A bad row has no counts.
struct Row<'a, F>(Option<Categorical<'a, F>>);

impl<F: Float> Distribution for Row<'_, F> {
    type Symbol = usize;

    fn total(&self) -> u32 {
        if self.0.is_some() { TOTAL } else { 0 }
    }

    #[inline(always)]
    fn interval(&self, &symbol: &usize) -> Option<Range<u32>> {
        let mut probe = Probe::default();
        probe.encode(&mut self.0.clone()?, symbol).ok().map(|()| probe.counts)
    }

    #[inline(always)]
    fn find(&self, target: u32) -> (usize, Range<u32>) {
        let mut probe = Probe { target, counts: 0..0 };
        let symbol = self.0.clone().and_then(|mut model| probe.decode(&mut model).ok());
        (symbol.unwrap_or(0), probe.counts)
    }
}

/// A coder that only notes the counts of a model's one step.
#[derive(Default)]
struct Probe {
    target: u32,
    counts: Range<u32>,
}

impl Encode for Probe {
    const MAX_TOTAL: u32 = TOTAL;

    fn encode_interval(&mut self, counts: Range<u32>, _total: u32) -> Result<(), Error> {
        self.counts = counts;
        Ok(())
    }
}

impl Decode for Probe {
    const MAX_TOTAL: u32 = TOTAL;

    fn decode_interval<T>(
        &mut self,
        _total: u32,
        find: impl FnOnce(u32) -> (T, Range<u32>),
    ) -> Result<T, Error> {
        let (symbol, counts) = find(self.target);
        self.counts = counts;
        Ok(symbol)
    }
}
