//! Buffers that start on a cache line, so that no vector in them straddles two.

use std::ops::{Deref, DerefMut, Range};

const LINE: usize = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct Aligned<T> {
    items: Vec<T>,
    /// The part in use. A clone works as well, but is not aligned.
    used: Range<usize>,
}

impl<T: Clone + Default> Aligned<T> {
    pub(crate) fn new(length: usize) -> Self {
        let spare = LINE / size_of::<T>();
        let items = vec![T::default(); length + spare];
        let start = items.as_ptr().align_offset(LINE).min(spare);
        Self { items, used: start..start + length }
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items[self.used.clone()]
    }
}

impl<T> DerefMut for Aligned<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[self.used.clone()]
    }
}
