//! Categoricals that many symbols share, as tables. Those write the same code.

use std::ops::Range;

use ac_models::parametric::Float;
use ac_models::search::Search;
use ac_models::{ModelError, Static};

use super::models::each;
use super::rows::categorical;
use super::{Models, Pass};
use crate::array::Conversion;
use crate::failure::{Failure, Fault};
use crate::model::{RowNumbers, Rows};

/// A table pays for itself after about so many symbols.
const USES_OF_A_TABLE: usize = 8;
/// The bytes that the tables of a call may take together.
const ROOM: usize = 1 << 26;
/// The entries of guide tables that stay in the cache together.
const GUIDES_IN_CACHE: usize = 1 << 16;

#[derive(Clone, Copy)]
pub struct Plan {
    /// How many tables are kept: one for each row, or only the latest.
    pub kept: usize,
    /// The symbols that each serves.
    pub uses: usize,
}

/// A table is made when it is first needed, so a row that no symbol has may hold anything.
pub struct Tabulated<'a, C: Conversion, S> {
    rows: Rows<'a, C>,
    numbers: RowNumbers,
    are_logits: bool,
    search: S,
    tables: Vec<Option<Static<S>>>,
    /// If only the latest table is kept, where its symbols end.
    end: usize,
}

impl Plan {
    /// How to go about rows of this `width`, if tables pay.
    pub fn new(numbers: &RowNumbers, width: usize) -> Option<Self> {
        let (uses, repeats) = (numbers.uses(), numbers.repeats());
        // A table takes four bytes a symbol, and its guide some two more.
        let all_fit = numbers.count <= ROOM / (6 * width + 128);
        let plan = match all_fit && repeats < uses.min(64 * width) {
            true => Self { kept: numbers.count, uses },
            false => Self { kept: 1, uses: repeats },
        };
        (plan.uses >= USES_OF_A_TABLE).then_some(plan)
    }

    /// The size of a guide table that pays.
    pub fn guide_bits(self, width: usize) -> u32 {
        (GUIDES_IN_CACHE / self.kept).clamp(width, 16 * width).min(self.uses).ilog2()
    }
}

impl<'a, C: Conversion, S: Search> Tabulated<'a, C, S> {
    pub fn new(
        rows: Rows<'a, C>,
        numbers: RowNumbers,
        are_logits: bool,
        plan: Plan,
        search: S,
    ) -> Self {
        Self { rows, numbers, are_logits, search, tables: vec![None; plan.kept], end: 0 }
    }
}

impl<C: Conversion<To: Float>, S: Search + Send> Models for Tabulated<'_, C, S> {
    fn code(&mut self, run: Range<usize>, pass: &mut impl Pass) -> Result<(), Fault> {
        let Self { rows, numbers, are_logits, search, tables, end } = self;
        let make: Make<S> =
            &mut |index| categorical(rows.row(index), *are_logits)?.to_static_with(search.clone());
        let start = run.start;
        let [latest] = &mut tables[..] else {
            let (numbers, tables) = (numbers.get(run.clone()), &mut tables[..]);
            return each(
                run,
                #[inline(always)]
                move |place| {
                    let table = &mut tables[numbers[place] as usize];
                    pass.code(place, &mut made(table, make, start + place)?)
                },
            );
        };
        let (mut index, repeats) = (start, numbers.repeats());
        while index < run.end {
            if index >= *end {
                (*latest, *end) = (None, index + (repeats - index % repeats));
            }
            let table = made(latest, make, index).map_err(|it| Failure::Model(it).at(index))?;
            let places = index - start..run.end.min(*end) - start;
            pass.code_under_tables(start, places, move |_| Ok(table))?;
            index = *end;
        }
        Ok(())
    }
}

/// Makes the table of the symbol at a flat index.
type Make<'a, S> = &'a mut dyn FnMut(usize) -> Result<Static<S>, ModelError>;

#[inline(always)]
fn made<'a, S>(
    table: &'a mut Option<Static<S>>,
    make: Make<S>,
    index: usize,
) -> Result<&'a Static<S>, ModelError> {
    match table {
        Some(table) => Ok(table),
        None => {
            std::hint::cold_path();
            Ok(table.insert(make(index)?))
        }
    }
}
