use alloc::vec::Vec;

use super::Strategy;
use crate::tree::{SearchTree, alphabetic_depths};

/// Follows the search tree that makes the fewest tests on average.
///
/// On symbols sorted by probability that is the Huffman tree. Other orders have no such tree, and
/// get the best one that keeps them in order: Hu and Tucker's optimal alphabetic tree.
#[derive(Clone, Debug, Default)]
#[doc(alias = "Hu-Tucker")]
pub struct Optimal {
    tree: SearchTree,
}

impl Strategy for Optimal {
    fn prepare(&mut self, cumulative: &[u32]) {
        // The method needs positive weights. The one added is too small to outweigh a count.
        let weights: Vec<u64> =
            cumulative.windows(2).map(|edges| u64::from(edges[1] - edges[0]) << 31 | 1).collect();
        self.tree = SearchTree::from_depths(&alphabetic_depths(&weights));
    }

    #[inline]
    fn find(&self, _symbols: usize, _target: u32, is_below: impl FnMut(usize) -> bool) -> usize {
        self.tree.walk(is_below)
    }
}
