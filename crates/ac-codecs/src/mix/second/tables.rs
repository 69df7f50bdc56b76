//! The memory of the two large hash tables.

use ac_lanes::internal::prefer_huge_pages;

use super::buckets::Line;

const HUGE_PAGE: usize = 2 << 20;

pub(super) struct Tables {
    lines: Table<Line>,
    positions: Table<u32>,
}

impl Tables {
    pub(super) fn new(lines: usize, positions: usize) -> Self {
        Self { lines: Table::new(lines), positions: Table::new(positions) }
    }

    /// The bytes that [`new`](Self::new) allocates.
    pub(super) fn memory(lines: usize, positions: usize) -> usize {
        Table::<Line>::capacity(lines) * size_of::<Line>()
            + Table::<u32>::capacity(positions) * size_of::<u32>()
    }

    pub(super) fn parts(&mut self) -> (&mut [Line], &mut [u32]) {
        (self.lines.items(), self.positions.items())
    }
}

/// Zeros that start on the border of a huge page, if they can fill one.
struct Table<T> {
    memory: Vec<T>,
    start: usize,
}

impl<T: Clone + Default> Table<T> {
    fn new(length: usize) -> Self {
        let mut memory = Vec::<T>::with_capacity(Self::capacity(length));
        let to_border = memory.as_ptr().addr().wrapping_neg() % HUGE_PAGE / size_of::<T>();
        let start = to_border.min(Self::capacity(length) - length);
        prefer_huge_pages(&mut memory.spare_capacity_mut()[start..][..length]);
        memory.resize(start + length, T::default());
        Self { memory, start }
    }

    fn capacity(length: usize) -> usize {
        let page = HUGE_PAGE / size_of::<T>();
        if length < page { length } else { length + page }
    }

    fn items(&mut self) -> &mut [T] {
        &mut self.memory[self.start..]
    }
}
