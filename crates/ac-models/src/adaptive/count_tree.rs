use core::hint::select_unpredictable;
use core::ops::Range;

use ac_core::{Decode, Encode, Error, Model};

use super::limit::check_symbol;
use super::tree_counts::{TreeCounts, tree_methods};
use crate::tree::{Balanced, Shape};

/// Keeps its counts in a tree, and finds and updates a symbol's interval in one walk (the paper's
/// Algorithms 20 and 21).
///
/// On a balanced tree it writes the same code as [`AdaptiveCounts`](crate::AdaptiveCounts), in
/// logarithmic time. The method is like Moffat's and Fenwick's: if the number of symbols is a power
/// of two, the [`counters`](Self::counters) of the balanced tree are a Fenwick tree.
///
/// ```
/// use ac_models::{CountTree, tree::Huffman};
///
/// let model = CountTree::from_counts(&[4, 8, 10, 15, 19, 65])?;
/// assert_eq!(model.counters(), [121, 4, 8, 22, 15, 19]);
/// assert_eq!(model.with_shape(Huffman::default()).counters(), [121, 4, 12, 22, 15, 56]);
/// # Ok::<(), ac_models::ModelError>(())
/// ```
#[derive(Clone, Debug)]
#[doc(alias = "Fenwick tree", alias = "binary indexed tree")]
pub struct CountTree<T = Balanced> {
    tree: TreeCounts<T>,
}

tree_methods!(CountTree);

impl<T: Shape> CountTree<T> {
    /// Walks to a leaf, counting it on the way. `is_below` gets each key and the edge there.
    #[inline]
    fn count(&mut self, is_below: impl Fn(usize, u32) -> bool) -> (usize, Range<u32>) {
        let TreeCounts { shape, counters, .. } = &mut self.tree;
        let (mut lower, mut upper) = (0, counters[0]);
        counters[0] += 1;
        let leaf = shape.walk(counters.len(), |key| {
            let edge = lower + counters[key];
            let is_left = is_below(key, edge);
            counters[key] += u32::from(is_left);
            (lower, upper) = select_unpredictable(is_left, (lower, edge), (edge, upper));
            is_left
        });
        (shape.symbol(leaf), lower..upper)
    }
}

impl<T: Shape> Model for CountTree<T> {
    type Symbol = usize;

    fn alphabet_size(&self) -> Option<usize> {
        Some(self.symbols())
    }

    #[inline]
    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: usize) -> Result<(), Error> {
        check_symbol(symbol, self.symbols())?;
        let total = self.tree.prepare(E::MAX_TOTAL)?;
        let leaf = self.tree.shape.leaf(symbol);
        encoder.encode_interval(self.count(|key, _| leaf < key).1, total)
    }

    #[inline]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<usize, Error> {
        let total = self.tree.prepare(D::MAX_TOTAL)?;
        decoder.decode_interval(total, |target| self.count(|_, edge| target < edge))
    }
}
