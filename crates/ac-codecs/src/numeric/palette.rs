//! The distinct values of a field, for one that has few.

use super::source::Source;
use super::word::{CHUNK, Word};

pub(super) const MAX_ENTRIES: usize = 1 << 16;
/// A value lies at most so far from its first slot, so that no input makes a search long.
const MAX_PROBES: usize = 64;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Palette<W> {
    pub(super) entries: Vec<W>,
    /// The rest is the encoder's. It rounds so many low bits away, and leaves those to corrections.
    pub(super) shift: u32,
    /// A hash table with linear probing, of values in the order found: a number plus one, or zero.
    slots: Vec<u32>,
    found: Vec<W>,
    /// The entry for each value found, and for each number of the field, its place among those found.
    ranks: Vec<u16>,
    field: Vec<u16>,
}

impl<W: Word> Palette<W> {
    /// One that only turns indexes into values.
    pub(super) fn of(entries: Vec<W>) -> Self {
        Self { entries, ..Self::default() }
    }

    /// The values of `source` in the order of a `key`, unless they are more than `most`.
    pub(super) fn of_source(
        source: Source<'_>,
        shift: u32,
        expected: usize,
        most: usize,
        key: impl Fn(W) -> W,
    ) -> Option<Self> {
        let slots = vec![0; (6 * expected).next_power_of_two().clamp(256, 4 * MAX_ENTRIES)];
        let mut palette = Self { shift, slots, field: vec![0; source.count()], ..Self::default() };
        let (mut field, chunk) = (std::mem::take(&mut palette.field), &mut [W::default(); CHUNK]);
        for (first, numbers) in (0..).step_by(CHUNK).zip(field.chunks_mut(CHUNK)) {
            source.load(first, &mut chunk[..numbers.len()]);
            for (number, value) in numbers.iter_mut().zip(&*chunk) {
                *number = palette.add(value.rounded(shift))? as u16;
            }
            if palette.found.len() > most.min(MAX_ENTRIES) {
                return None;
            }
        }
        let mut order: Vec<(W, u16)> =
            palette.found.iter().map(|&value| key(value)).zip(0..=u16::MAX).collect();
        order.sort_unstable_by_key(|pair| pair.0);
        let mut ranks = vec![0; order.len()];
        order
            .iter()
            .zip(0..=u16::MAX)
            .for_each(|(&(_, found), rank)| ranks[usize::from(found)] = rank);
        let entries = order.iter().map(|&(_, found)| palette.found[usize::from(found)]).collect();
        Some(Self { entries, ranks, field, ..palette })
    }

    /// The slot that holds `value` or would, and what is in it.
    #[inline(always)]
    fn slot(&self, value: W) -> Option<(usize, u32)> {
        let spread = (value.get() ^ value.get() >> 32) as u64;
        let first = (spread.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize;
        for slot in first..first + MAX_PROBES {
            let slot = slot & (self.slots.len() - 1);
            let held = self.slots[slot];
            if self.found.get((held as usize).wrapping_sub(1)).is_none_or(|&found| found == value) {
                return Some((slot, held));
            }
        }
        None
    }

    /// The number of `value` among those found.
    #[inline(always)]
    fn add(&mut self, value: W) -> Option<u32> {
        let (slot, held) = self.slot(value)?;
        if held > 0 {
            return Some(held - 1);
        }
        self.found.push(value);
        self.slots[slot] = self.found.len() as u32;
        if 3 * self.found.len() > self.slots.len() {
            self.grow()?;
        }
        Some(self.found.len() as u32 - 1)
    }

    #[cold]
    fn grow(&mut self) -> Option<()> {
        self.slots = vec![0; 4 * self.slots.len()];
        for number in 0..self.found.len() {
            let (slot, _) = self.slot(self.found[number])?;
            self.slots[slot] = number as u32 + 1;
        }
        Some(())
    }

    /// Turns values of the field into the indexes of their entries.
    pub(super) fn to_indexes(&self, values: &mut [W]) {
        for value in values {
            let held = self.slot(value.rounded(self.shift)).map_or(0, |(_, held)| held as usize);
            *value = W::new(self.ranks[held.saturating_sub(1)].into());
        }
    }

    /// The same for the field's values from `first` on, which need no search.
    #[inline(always)]
    pub(super) fn load_indexes(&self, first: usize, indexes: &mut [W]) {
        for (index, &found) in indexes.iter_mut().zip(&self.field[first..]) {
            *index = W::new(self.ranks[usize::from(found)].into());
        }
    }

    /// The last entry stands for any index that has none.
    #[inline(always)]
    pub(super) fn to_values(&self, indexes: &mut [W]) {
        let Some(last) = self.entries.len().checked_sub(1) else { return };
        for index in indexes {
            *index = self.entries[(index.get() as u64).min(last as u64) as usize];
        }
    }
}
