use ac_core::{Decode, Encode, Error, Model};

use super::bit::Split;
use super::limit::check_symbol;
use super::tree_counts::{TreeCounts, tree_methods};
use crate::tree::{Balanced, Shape};

/// Codes a symbol as one binary decision at each node of a tree (the paper's Algorithms 18 and 19).
///
/// It compresses as [`CountTree`](crate::CountTree) does, with a division at every node.
/// [`BitTree`](crate::BitTree) is the fast way to code symbols as bits.
///
/// ```
/// use ac_models::{DecisionTree, cost};
///
/// let mut model = DecisionTree::new(8)?;
/// assert_eq!(cost::of_message(&mut model, [5])?, 3.0); // Three even decisions.
/// assert_eq!(model.counts()[5], 2);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DecisionTree<T = Balanced> {
    tree: TreeCounts<T>,
}

tree_methods!(DecisionTree);

impl<T: Shape> DecisionTree<T> {
    /// Walks to a leaf, counting it on the way. `decide` codes whether to go right at each key.
    #[inline]
    fn count(
        &mut self,
        mut decide: impl FnMut(usize, Split) -> Result<bool, Error>,
    ) -> Result<usize, Error> {
        let TreeCounts { shape, counters, .. } = &mut self.tree;
        let (mut total, mut outcome) = (counters[0], Ok(()));
        counters[0] += 1;
        // After a failure the walk still ends, so that the counters stay consistent.
        let leaf = shape.walk(counters.len(), |key| {
            let left = counters[key];
            let decision = outcome.and_then(|()| decide(key, Split { zeros: left, total }));
            outcome = decision.map(drop);
            let is_left = decision != Ok(true);
            total = if is_left { left } else { total - left };
            counters[key] += u32::from(is_left);
            is_left
        });
        outcome.map(|()| shape.symbol(leaf))
    }
}

impl<T: Shape> Model for DecisionTree<T> {
    type Symbol = usize;

    fn alphabet_size(&self) -> Option<usize> {
        Some(self.symbols())
    }

    #[inline]
    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: usize) -> Result<(), Error> {
        check_symbol(symbol, self.symbols())?;
        self.tree.prepare(E::MAX_TOTAL)?;
        let leaf = self.tree.shape.leaf(symbol);
        self.count(|key, mut split| encoder.encode(&mut split, leaf >= key).map(|()| leaf >= key))
            .map(drop)
    }

    #[inline]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<usize, Error> {
        self.tree.prepare(D::MAX_TOTAL)?;
        self.count(|_, mut split| decoder.decode(&mut split))
    }
}
