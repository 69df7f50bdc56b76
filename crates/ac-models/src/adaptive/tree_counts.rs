//! A Fenwick tree generalized to any shape, for the two models that walk one.

use alloc::vec::Vec;

use ac_core::Error;

use super::limit::{Limit, halve_to};
use crate::static_table::cumulative;
use crate::tree::Shape;

#[derive(Clone, Debug)]
pub(super) struct TreeCounts<T> {
    pub(super) shape: T,
    /// First the total. Then for each key, the sum of the counts in that node's left branch.
    pub(super) counters: Vec<u32>,
    pub(super) limit: Limit,
    /// The total above which the shape is designed again.
    stale_above: u32,
}

impl<T: Shape> TreeCounts<T> {
    pub(super) fn new(shape: T, counts: &[u32], limit: Limit) -> Self {
        let mut tree =
            Self { shape, counters: alloc::vec![0; counts.len()], limit, stale_above: 0 };
        tree.rebuild(counts);
        tree
    }

    pub(super) fn symbols(&self) -> usize {
        self.counters.len()
    }

    pub(super) fn counts(&self) -> Vec<u32> {
        let mut edges = alloc::vec![0; self.symbols() + 1];
        edges[self.symbols()] = self.counters[0];
        for_each_node(&self.shape, self.symbols(), |low, key| {
            edges[key] = edges[low] + self.counters[key]
        });
        (0..self.symbols())
            .map(|symbol| self.shape.leaf(symbol))
            .map(|leaf| edges[leaf + 1] - edges[leaf])
            .collect()
    }

    /// Gets ready for a coder that takes totals up to `max_total`, and returns the total.
    #[inline]
    pub(super) fn prepare(&mut self, max_total: u32) -> Result<u32, Error> {
        let limit = self.limit.under(max_total, self.symbols())?;
        if self.counters[0] > limit.min(self.stale_above) {
            let mut counts = self.counts();
            halve_to(limit, &mut counts);
            self.rebuild(&counts);
        }
        Ok(self.counters[0])
    }

    #[cold]
    fn rebuild(&mut self, counts: &[u32]) {
        self.shape.design(counts);
        let edges = cumulative((0..counts.len()).map(|leaf| counts[self.shape.symbol(leaf)]));
        for_each_node(&self.shape, counts.len(), |low, key| {
            self.counters[key] = edges[key] - edges[low]
        });
        self.counters[0] = edges[counts.len()];
        self.stale_above =
            if T::FOLLOWS_COUNTS { self.counters[0].saturating_mul(2) } else { u32::MAX };
    }
}

/// Visits each node after its parent, with its first leaf and its key.
fn for_each_node(shape: &impl Shape, leaves: usize, mut visit: impl FnMut(usize, usize)) {
    let mut branches = alloc::vec![(None, 0, leaves)];
    while let Some((parent, low, high)) = branches.pop() {
        if high - low > 1 {
            let key = shape.key(parent, low, high);
            visit(low, key);
            branches.extend([(Some(key), low, key), (Some(key), key, high)]);
        }
    }
}

/// The methods of a model whose one field `tree` is a `TreeCounts`.
macro_rules! tree_methods {
    ($model:ident) => {
        impl $model {
            super::limit::constructors!(|counts| {
                let limit = super::limit::Limit::default_for(counts.len());
                Self { tree: TreeCounts::new(Balanced, &counts, limit) }
            });
        }

        impl<T: Shape> $model<T> {
            /// The same counts on a tree of another shape. This changes the code.
            pub fn with_shape<U: Shape>(self, shape: U) -> $model<U> {
                $model { tree: TreeCounts::new(shape, &self.counts(), self.tree.limit) }
            }

            super::limit::limit_methods!(tree.limit);

            /// The number of symbols.
            pub fn symbols(&self) -> usize {
                self.tree.symbols()
            }

            /// The count of each symbol.
            pub fn counts(&self) -> alloc::vec::Vec<u32> {
                self.tree.counts()
            }

            /// The total, and then for each key the sum of the counts in its node's left branch.
            pub fn counters(&self) -> &[u32] {
                &self.tree.counters
            }
        }
    };
}
pub(super) use tree_methods;
