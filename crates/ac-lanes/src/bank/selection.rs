use super::lookup::{BySymbol, ByTarget};
use super::table::Table;
use super::{Bank, INDEX, table_number};
use crate::bits::{BitReader, BitWriter};
use crate::error::refuse;
use crate::message::{Column, Found, Interval, Intervals, unpack};
use crate::parametric::AnyCurve;
use crate::simd::{Ints, Simd, Step};
use crate::{Error, Kernel};

/// What [`Bank::select`] returns: for each symbol, one of a bank's tables.
#[derive(Clone, Copy, Debug)]
pub struct Selection<'a, I> {
    bank: &'a Bank,
    indexes: Column<'a, I>,
}

impl<'a, I: Copy + TryInto<u32>> Selection<'a, I> {
    pub(super) fn new(bank: &'a Bank, indexes: &'a [I]) -> Self {
        Self { bank, indexes: Column(indexes) }
    }

    /// The numbers of the tables of the symbols from `index` on.
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, index: usize) -> Result<Ints<S>, Error> {
        let numbers = self.indexes.load_with(simd, index, table_number);
        refuse(index, numbers.is_above_unsigned(self.bank.tables() as i32 - 1), INDEX)?;
        Ok(numbers)
    }

    /// The table of a symbol that `load` has passed.
    #[inline(always)]
    fn table(&self, index: usize) -> &'a Table {
        &self.bank.tables[table_number(self.indexes.get(index)) as usize]
    }
}

impl<I: Copy + TryInto<u32>> Intervals for Selection<'_, I> {
    fn check(&self, count: usize) -> Result<(), Error> {
        self.indexes.check(count)
    }

    fn to_snap(&self) -> Result<Option<AnyCurve<'_>>, Error> {
        Ok(None)
    }

    fn intervals(
        &self,
        kernel: Kernel,
        start: usize,
        symbols: &[i32],
        intervals: &mut [Interval],
        bits: &mut BitWriter,
    ) -> Result<(), Error> {
        let lookup = self.bank.by_symbol.get_or_init(|| BySymbol::new(&self.bank.tables));
        let step = Encoding { model: *self, lookup, start, symbols, intervals, bits };
        kernel.for_each(0..symbols.len(), step)
    }

    fn find(
        &self,
        kernel: Kernel,
        start: usize,
        targets: &[u32],
        found: Found<'_>,
        bits: &mut BitReader<'_>,
    ) -> Result<(), Error> {
        let lookup = self.bank.by_target.get_or_init(|| ByTarget::new(&self.bank.tables));
        let (Found { symbols, intervals }, mut wrong) = (found, [0; 2]);
        let step = Guessing {
            model: *self,
            lookup,
            start,
            targets,
            symbols,
            intervals,
            wrong: &mut wrong,
        };
        kernel.for_each(0..targets.len(), step)?;
        // A branch on each vector's guesses would have to wait for its loads.
        let mut wrong = u128::from(wrong[1]) << 64 | u128::from(wrong[0]);
        while wrong != 0 {
            let at = wrong.trailing_zeros() as usize;
            wrong &= wrong - 1;
            (symbols[at], intervals[at]) =
                self.table(start + at).read(targets[at], symbols[at], bits)?;
        }
        Ok(())
    }
}

struct Encoding<'a, I> {
    model: Selection<'a, I>,
    lookup: &'a BySymbol,
    start: usize,
    symbols: &'a [i32],
    intervals: &'a mut [Interval],
    bits: &'a mut BitWriter,
}

impl<I: Copy + TryInto<u32>> Step for Encoding<'_, I> {
    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, at: usize) -> Result<(), Error> {
        let tables = self.model.load(simd, self.start + at)?;
        let intervals = self.lookup.get(tables, Ints::stream(simd, self.symbols, at));
        intervals.store(self.intervals, at);
        for lane in intervals.equals(bytemuck::must_cast::<_, i32>(Interval::EMPTY)).lanes() {
            let (at, index) = (at + lane, self.start + at + lane);
            let interval = self.model.table(index).write(self.symbols[at], self.bits);
            self.intervals[at] = interval.ok_or(Error::SymbolOutsideModel { index })?;
        }
        Ok(())
    }
}

struct Guessing<'a, I> {
    model: Selection<'a, I>,
    lookup: &'a ByTarget,
    start: usize,
    targets: &'a [u32],
    symbols: &'a mut [i32],
    intervals: &'a mut [Interval],
    /// A bit for each lane whose guess is wrong.
    wrong: &'a mut [u64; 2],
}

impl<I: Copy + TryInto<u32>> Step for Guessing<'_, I> {
    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, at: usize) -> Result<(), Error> {
        let (tables, targets) =
            (self.model.load(simd, self.start + at)?, Ints::load(simd, self.targets, at));
        let [intervals, symbols] = self.lookup.guess(tables, targets);
        intervals.store(self.intervals, at);
        symbols.store(self.symbols, at);
        let (first, last) = unpack(intervals);
        let wrong = targets.is_below(first) | targets.is_above(last);
        self.wrong[at / 64] |= u64::from(wrong.bits()) << (at % 64);
        Ok(())
    }
}
