//! The decoder's search in a bank: the paper's table look-up, and then a walk.

use super::table::Table;
use crate::message::{Interval, TOTAL};

/// The most buckets of all tables together.
const MAX_BUCKETS: usize = 1 << 22;

#[derive(Clone, Copy, Debug)]
#[repr(align(8))]
pub(super) struct Entry {
    pub(super) interval: Interval,
    pub(super) symbol: i32,
}

#[derive(Clone, Debug)]
pub(super) struct Lookup {
    /// The symbols that have intervals, table by table.
    entries: Vec<Entry>,
    /// For each table and each equal slice of the counts, the first entry that reaches into it.
    buckets: Vec<u32>,
    /// A slice has `2^shift` counts.
    shift: u32,
}

impl Lookup {
    pub(super) fn new(tables: &[Table]) -> Self {
        let (mut entries, mut starts) = (Vec::new(), Vec::new());
        for table in tables {
            starts.push(entries.len());
            let all = table.intervals.iter().enumerate().map(|(place, &interval)| Entry {
                interval,
                symbol: table.frequencies.first + place as i32,
            });
            entries.extend(all.filter(|entry| entry.interval != Interval::EMPTY));
            // It holds no target, so an escape never passes for a symbol.
            entries.push(Entry { interval: Interval::EMPTY, symbol: 0 });
        }
        let wanted = (16 * entries.len() / tables.len()).min(MAX_BUCKETS / tables.len());
        let shift = 16 - wanted.clamp(64, 1 << 14).ilog2();
        let mut buckets = Vec::with_capacity(tables.len() << (16 - shift));
        for mut entry in starts {
            for count in (0..TOTAL).step_by(1 << shift) {
                entry += entries[entry..].iter().take_while(|it| it.is_below(count)).count();
                buckets.push(entry as u32);
            }
        }
        Self { entries, buckets, shift }
    }

    /// `None` if there is no such table. For an escape, the entry's interval is empty.
    #[inline(always)]
    pub(super) fn find(&self, table: usize, target: u32) -> Option<Entry> {
        let bucket = ((table as u64) << 16 | u64::from(target)) >> self.shift;
        let mut place = *self.buckets.get(usize::try_from(bucket).ok()?)? as usize;
        while self.entries[place].is_below(target) {
            place += 1;
        }
        Some(self.entries[place])
    }
}

impl Entry {
    #[inline(always)]
    fn is_below(&self, count: u32) -> bool {
        self.interval.last() < count && self.interval != Interval::EMPTY
    }
}
