//! The shapes of tree on which [`CountTree`](crate::CountTree) and
//! [`DecisionTree`](crate::DecisionTree) keep their counts.
//!
//! The leaves are numbered from left to right. The node with key `m` asks whether a leaf is below `m`.

mod alphabetic;
mod huffman;
mod search_tree;

use alloc::vec::Vec;

pub(crate) use alphabetic::alphabetic_depths;
pub use huffman::Huffman;
pub(crate) use sealed::Layout;
pub(crate) use search_tree::SearchTree;

use crate::search::bisect;

/// [`Balanced`] or [`Huffman`].
pub trait Shape: Layout + Clone {}

impl<T: Layout + Clone> Shape for T {}

mod sealed {
    pub trait Layout {
        /// Whether the shape depends on the counts, and so is worth designing again.
        const FOLLOWS_COUNTS: bool;

        fn design(&mut self, counts: &[u32]);

        fn leaf(&self, symbol: usize) -> usize;

        fn symbol(&self, leaf: usize) -> usize;

        /// Goes from the root to a leaf, asking at each key whether the leaf `is_below` it.
        fn walk(&self, leaves: usize, is_below: impl FnMut(usize) -> bool) -> usize;

        /// The key of the node that holds the leaves `low..high`, two or more.
        fn key(&self, parent: Option<usize>, low: usize, high: usize) -> usize;
    }
}

/// The tree of bisection: every symbol takes about `log₂(symbols)` steps.
#[derive(Clone, Copy, Debug, Default)]
pub struct Balanced;

impl Layout for Balanced {
    const FOLLOWS_COUNTS: bool = false;

    fn design(&mut self, _counts: &[u32]) {}

    #[inline]
    fn leaf(&self, symbol: usize) -> usize {
        symbol
    }

    #[inline]
    fn symbol(&self, leaf: usize) -> usize {
        leaf
    }

    #[inline]
    fn walk(&self, leaves: usize, is_below: impl FnMut(usize) -> bool) -> usize {
        bisect(0, leaves, is_below)
    }

    fn key(&self, _parent: Option<usize>, low: usize, high: usize) -> usize {
        low.midpoint(high)
    }
}

/// The depth of each of the first `leaves` nodes, given that every node comes before its parent.
fn depths(parents: &[u32], leaves: usize) -> Vec<u32> {
    let mut depths = alloc::vec![0; parents.len()];
    for node in (0..parents.len() - 1).rev() {
        depths[node] = depths[parents[node] as usize] + 1;
    }
    depths.truncate(leaves);
    depths
}
