//! The best search tree over leaves in a given order, by the method of Hu and Tucker.
//!
//! It merges the lightest pair of nodes that no unmerged leaf stands between, until one is left.
//! The tree so made is out of order, but has the depths of the best tree that is in order.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::depths;

/// Ordered by weight, and then from left to right.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    weight: u64,
    position: u32,
    id: u32,
}

/// A stretch between two unmerged leaves, within which any two nodes may merge.
#[derive(Default)]
struct Gap {
    left_leaf: Option<Node>,
    right_leaf: Option<Node>,
    merged: BinaryHeap<Reverse<Node>>,
    previous: usize,
    next: usize,
}

impl Gap {
    /// The weight of its lightest pair, and that pair from left to right.
    fn lightest_pair(&mut self) -> Option<(u64, [Node; 2])> {
        let first = self.merged.pop();
        let second = self.merged.peek().copied();
        self.merged.extend(first);
        let mut nodes =
            [self.left_leaf, self.right_leaf, first.map(|node| node.0), second.map(|node| node.0)];
        nodes.sort_unstable_by_key(|node| (node.is_none(), *node));
        let mut pair = [nodes[0]?, nodes[1]?];
        pair.sort_unstable_by_key(|node| node.position);
        Some((pair[0].weight + pair[1].weight, pair))
    }

    /// What the queue of all gaps is ordered by.
    fn rank(&mut self) -> Option<(u64, [u32; 2])> {
        self.lightest_pair().map(|(weight, pair)| (weight, pair.map(|node| node.position)))
    }
}

/// The depth of each leaf in the best search tree for these positive weights.
pub(crate) fn alphabetic_depths(weights: &[u64]) -> Vec<u32> {
    let leaf = |index: usize| {
        weights.get(index).map(|&weight| Node { weight, position: index as u32, id: index as u32 })
    };
    let gap = |index: usize| {
        let previous = index.wrapping_sub(1);
        Gap {
            left_leaf: leaf(previous),
            right_leaf: leaf(index),
            previous,
            next: index + 1,
            ..Gap::default()
        }
    };
    let mut gaps: Vec<Gap> = (0..=weights.len()).map(gap).collect();
    let ranks =
        gaps.iter_mut().enumerate().filter_map(|(index, gap)| Some(Reverse((gap.rank()?, index))));
    let mut queue: BinaryHeap<_> = ranks.collect();

    let mut parents = alloc::vec![0; weights.len()];
    while let Some(Reverse((rank, mut index))) = queue.pop() {
        let is_current = gaps[index].rank() == Some(rank);
        let Some((weight, pair)) = gaps[index].lightest_pair().filter(|_| is_current) else {
            continue;
        };
        let id = parents.len() as u32;
        parents.push(0);
        let is_in_pair = |leaf: Option<Node>| leaf.is_some_and(|leaf| pair.contains(&leaf));
        let (opens_left, opens_right) =
            (is_in_pair(gaps[index].left_leaf), is_in_pair(gaps[index].right_leaf));
        for node in pair {
            parents[node.id as usize] = id;
            if node.id as usize >= weights.len() {
                gaps[index].merged.pop();
            }
        }
        if opens_right {
            join_next(&mut gaps, index);
        }
        if opens_left {
            index = gaps[index].previous;
            join_next(&mut gaps, index);
        }
        gaps[index].merged.push(Reverse(Node { weight, position: pair[0].position, id }));
        queue.extend(gaps[index].rank().map(|rank| Reverse((rank, index))));
    }
    depths(&parents, weights.len())
}

/// Lets a gap swallow the next, now that the leaf between them has merged.
fn join_next(gaps: &mut [Gap], index: usize) {
    let mut swallowed = core::mem::take(&mut gaps[gaps[index].next]);
    if let Some(after) = gaps.get_mut(swallowed.next) {
        after.previous = index;
    }
    let gap = &mut gaps[index];
    (gap.right_leaf, gap.next) = (swallowed.right_leaf, swallowed.next);
    gap.merged.append(&mut swallowed.merged);
}
