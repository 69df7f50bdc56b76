use super::{Bank, INDEX, table_number};
use crate::bits::{BitReader, BitWriter};
use crate::message::{Column, Found, Interval, Intervals};
use crate::{Error, Kernel};

/// What [`Bank::select`] returns: for each symbol, one of a bank's tables.
#[derive(Clone, Copy, Debug)]
pub struct Selection<'a, I> {
    bank: &'a Bank,
    indexes: Column<'a, I>,
}

impl<'a, I> Selection<'a, I> {
    pub(super) fn new(bank: &'a Bank, indexes: &'a [I]) -> Self {
        Self { bank, indexes: Column(indexes) }
    }
}

impl<I: Copy + TryInto<u32>> Intervals for Selection<'_, I> {
    fn check(&self, count: usize) -> Result<(), Error> {
        self.indexes.check(count)
    }

    fn intervals(
        &self,
        _: Kernel,
        start: usize,
        symbols: &[i32],
        intervals: &mut [Interval],
        bits: &mut BitWriter,
    ) -> Result<(), Error> {
        for (index, (&symbol, interval)) in (start..).zip(symbols.iter().zip(intervals)) {
            let table = self.bank.tables.get(table_number(self.indexes.get(index)));
            let table = table.ok_or(Error::InvalidEntry { index, requirement: INDEX })?;
            *interval = table.interval(symbol);
            if *interval == Interval::EMPTY {
                std::hint::cold_path();
                if !table.takes_escape(symbol) {
                    return Err(Error::SymbolOutsideModel { index });
                }
                table.write_outlier(symbol, bits);
                *interval = table.escape;
            }
        }
        Ok(())
    }

    fn find(
        &self,
        _: Kernel,
        start: usize,
        targets: &[u32],
        found: Found<'_>,
        bits: &mut BitReader<'_>,
    ) -> Result<(), Error> {
        let (lookup, found) = (self.bank.lookup(), found.symbols.iter_mut().zip(found.intervals));
        for (index, (&target, (symbol, interval))) in (start..).zip(targets.iter().zip(found)) {
            let table = table_number(self.indexes.get(index));
            let entry = lookup.find(table, target);
            let entry = entry.ok_or(Error::InvalidEntry { index, requirement: INDEX })?;
            (*symbol, *interval) = (entry.symbol, entry.interval);
            if entry.interval == Interval::EMPTY {
                std::hint::cold_path();
                let table = &self.bank.tables[table];
                (*symbol, *interval) = (table.read_outlier(bits)?, table.escape);
            }
        }
        Ok(())
    }
}
