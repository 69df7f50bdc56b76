//! Categoricals that take turns, as channels do on the last axis, in one array of tables.
//!
//! An encoder needs no guide, and finds a symbol's counts there without following a pointer.

use std::ops::Range;

use ac_core::Distribution;
use ac_models::ModelError;
use ac_models::parametric::Float;
use ac_models::search::Bisection;

use super::rows::categorical;
use super::{Models, Pass};
use crate::array::Conversion;
use crate::failure::{Failure, Fault};
use crate::model::{RowNumbers, Rows};

pub struct Interleaved<'a, C: Conversion> {
    numbers: RowNumbers,
    tables: FlatTables<'a, C>,
}

/// A table is made when it is first needed, so a row that no symbol has may hold anything.
struct FlatTables<'a, C: Conversion> {
    rows: Rows<'a, C>,
    are_logits: bool,
    /// For each row, the edges of its symbols, or zeros.
    edges: Vec<u32>,
    missing: usize,
    /// Rows of one width have one total.
    total: u32,
}

impl<'a, C: Conversion> Interleaved<'a, C> {
    pub fn new(rows: Rows<'a, C>, numbers: RowNumbers, are_logits: bool) -> Self {
        let (edges, missing) = (vec![0; numbers.count * (rows.width + 1)], numbers.count);
        Self { numbers, tables: FlatTables { rows, are_logits, edges, missing, total: 0 } }
    }
}

impl<C: Conversion<To: Float>> FlatTables<'_, C> {
    /// Makes sure of the table with this `number`, which the symbol at a flat `index` has.
    fn make(&mut self, number: usize, index: usize) -> Result<(), ModelError> {
        let width = self.rows.width;
        let edges = &mut self.edges[number * (width + 1)..][..=width];
        if edges[width] == 0 {
            let model = categorical(self.rows.row(index), self.are_logits)?;
            edges.copy_from_slice(model.to_static_with(Bisection)?.cumulative());
            (self.total, self.missing) = (edges[width], self.missing - 1);
        }
        Ok(())
    }
}

impl<C: Conversion<To: Float>> Models for Interleaved<'_, C> {
    fn code(&mut self, run: Range<usize>, pass: &mut impl Pass) -> Result<(), Fault> {
        let (numbers, tables) = (self.numbers.get(run.clone()), &mut self.tables);
        let unchecked = if tables.missing > 0 { numbers } else { &[] };
        let bad_row = (run.start..).zip(unchecked).find_map(|(index, &number)| {
            tables.make(number as usize, index).err().map(|error| (index, error))
        });
        // A bad symbol before the bad row is the first fault.
        let numbers = &numbers[..bad_row.map_or(run.end, |(index, _)| index) - run.start];
        let (edges, length, total) = (&tables.edges[..], tables.rows.width + 1, tables.total);
        pass.code_under_tables(
            run.start,
            0..numbers.len(),
            #[inline(always)]
            move |place| {
                let first = numbers[place] as usize * length;
                Ok(Table { edges: &edges[first..first + length], total })
            },
        )?;
        bad_row.map_or(Ok(()), |(index, error)| Err(Failure::Model(error).at(index)))
    }
}

struct Table<'a> {
    edges: &'a [u32],
    total: u32,
}

impl Distribution for Table<'_> {
    type Symbol = usize;

    #[inline(always)]
    fn total(&self) -> u32 {
        self.total
    }

    #[inline(always)]
    fn interval(&self, &symbol: &usize) -> Option<Range<u32>> {
        (symbol < self.edges.len() - 1).then(|| self.edges[symbol]..self.edges[symbol + 1])
    }

    fn find(&self, target: u32) -> (usize, Range<u32>) {
        let symbol = self.edges[1..].partition_point(|&end| end <= target);
        (symbol, self.interval(&symbol).unwrap_or_default())
    }
}
