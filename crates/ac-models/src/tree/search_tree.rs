use alloc::vec::Vec;

/// A search tree of any shape over leaves in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct SearchTree {
    /// For each key, the keys of its children, with 0 for a leaf. Entry 0 points to the root.
    children: Vec<[u32; 2]>,
}

impl SearchTree {
    /// The tree whose leaves, from left to right, lie at these depths.
    pub(crate) fn from_depths(depths: &[u32]) -> Self {
        struct Subtree {
            depth: u32,
            first_leaf: u32,
            key: u32,
        }
        let mut children = alloc::vec![[0; 2]; depths.len()];
        let mut unpaired: Vec<Subtree> = Vec::new();
        for (first_leaf, &depth) in (0..).zip(depths) {
            let mut right = Subtree { depth, first_leaf, key: 0 };
            while let Some(left) = unpaired.pop_if(|left| left.depth == right.depth) {
                let key = right.first_leaf;
                children[key as usize] = [left.key, right.key];
                right = Subtree { depth: left.depth - 1, first_leaf: left.first_leaf, key };
            }
            unpaired.push(right);
        }
        children[0] = [unpaired[0].key; 2];
        Self { children }
    }

    /// The key of a node's child, or of the root for no `parent`.
    pub(crate) fn child(&self, parent: Option<usize>, is_left: bool) -> usize {
        self.children[parent.unwrap_or(0)][usize::from(!is_left)] as usize
    }

    #[inline]
    pub(crate) fn walk(&self, mut is_below: impl FnMut(usize) -> bool) -> usize {
        let (mut key, mut leaf) = (self.child(None, true), 0);
        while key != 0 {
            let is_left = is_below(key);
            leaf = if is_left { leaf } else { key };
            key = self.child(Some(key), is_left);
        }
        leaf
    }
}
