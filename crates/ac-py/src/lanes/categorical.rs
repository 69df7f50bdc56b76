//! Categorical rows in 16-bit counts: as a bank if each serves many symbols, or else edge by edge.
//!
//! Both take their counts from the single stream's model, so they write the same bytes. Long rows
//! always make a bank, from finer counts.

use std::ops::Range;

use ac_core::{Decode, Distribution, Encode, Error};
use ac_lanes::{Bank, Edges, Frequencies, LaneModel};
use ac_models::ModelError;
use ac_models::parametric::{Categorical, Float};

use crate::failure::Failure;

const TOTAL: u32 = 1 << 16;
/// A table pays for itself after about so many symbols.
const USES_OF_A_TABLE: usize = 128;
/// A longer row would lose too much by a count for each symbol. In a bank, the rare ones share.
const LONGEST_SHORT_ROW: usize = 256;

#[derive(Clone, Copy)]
pub struct Rows<'a, F> {
    entries: &'a [F],
    alphabet: usize,
    are_logits: bool,
}

impl<'a, F: Float> Rows<'a, F> {
    pub fn new(entries: &'a [F], alphabet: usize, are_logits: bool) -> Self {
        Self { entries, alphabet, are_logits }
    }

    #[inline(always)]
    pub fn model(self, row: usize) -> Result<Categorical<'a, F>, ModelError> {
        let entries = &self.entries[row * self.alphabet..][..self.alphabet];
        if self.are_logits {
            Categorical::from_logits(entries)
        } else {
            Categorical::from_probabilities(entries)
        }
    }

    /// Whether so many symbols are coded under [`bank`](Self::bank), or else under the edges.
    pub fn take_a_bank(self, count: usize) -> bool {
        let tables_pay = self.count() * USES_OF_A_TABLE <= count;
        count > 0 && (self.alphabet > LONGEST_SHORT_ROW || tables_pay)
    }

    /// A table for each row, or the first bad row and its fault.
    pub fn bank(self) -> Result<Bank, (usize, Failure)> {
        let tables = (0..self.count()).map(|row| self.table(row).map_err(|fault| (row, fault)));
        let tables: Vec<_> = tables.collect::<Result<_, _>>()?;
        Bank::new(tables).map_err(|error| (0, Failure::Coder(error.into())))
    }

    fn count(self) -> usize {
        self.entries.len() / self.alphabet
    }

    fn table(self, row: usize) -> Result<Frequencies, Failure> {
        let model = self.model(row)?;
        let table = if self.alphabet > LONGEST_SHORT_ROW {
            Frequencies::from_distribution(&model.to_static()?)
        } else {
            Frequencies::from_distribution(&Row(Some(model)))
        };
        table.map_err(|error| Failure::Coder(error.into()))
    }

    /// The model that codes the symbol at each index under `row(index)`.
    pub fn edges(self, row: impl Fn(usize) -> usize) -> impl LaneModel {
        Edges::new(
            #[inline(always)]
            move |index| Row(self.model(row(index)).ok()),
        )
    }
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
