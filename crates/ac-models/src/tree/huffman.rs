use alloc::vec::Vec;

use super::{Layout, SearchTree, depths};

/// The Huffman tree of the counts: frequent symbols take few steps.
///
/// It is designed again whenever the total has doubled or is halved.
#[derive(Clone, Debug, Default)]
pub struct Huffman {
    tree: SearchTree,
    /// By rising count. Only in that order is a Huffman tree a search tree.
    symbols: Vec<u32>,
    leaves: Vec<u32>,
}

impl Layout for Huffman {
    const FOLLOWS_COUNTS: bool = true;

    fn design(&mut self, counts: &[u32]) {
        let size = counts.len();
        self.symbols = (0..size as u32).collect();
        self.symbols.sort_by_key(|&symbol| counts[symbol as usize]);
        self.leaves.resize(size, 0);
        for (leaf, &symbol) in (0..).zip(&self.symbols) {
            self.leaves[symbol as usize] = leaf;
        }

        // Van Leeuwen's method: merged nodes arise in order of weight too, so the lightest node
        // heads one of two queues.
        let mut weights: Vec<u32> =
            self.symbols.iter().map(|&symbol| counts[symbol as usize]).collect();
        let mut parents = alloc::vec![0; 2 * size - 1];
        let (mut next_leaf, mut next_merged) = (0, size);
        for parent in size..parents.len() {
            let mut weight = 0;
            for _ in 0..2 {
                let takes_leaf = next_leaf < size
                    && weights.get(next_merged).is_none_or(|&merged| weights[next_leaf] <= merged);
                let next = if takes_leaf { &mut next_leaf } else { &mut next_merged };
                parents[*next] = parent as u32;
                weight += weights[*next];
                *next += 1;
            }
            weights.push(weight);
        }
        self.tree = SearchTree::from_depths(&depths(&parents, size));
    }

    #[inline]
    fn leaf(&self, symbol: usize) -> usize {
        self.leaves[symbol] as usize
    }

    #[inline]
    fn symbol(&self, leaf: usize) -> usize {
        self.symbols[leaf] as usize
    }

    #[inline]
    fn walk(&self, _leaves: usize, is_below: impl FnMut(usize) -> bool) -> usize {
        self.tree.walk(is_below)
    }

    fn key(&self, parent: Option<usize>, _low: usize, high: usize) -> usize {
        self.tree.child(parent, parent == Some(high))
    }
}
