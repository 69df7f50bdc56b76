//! The tree of a block's bytes, cut into stages of 15 nodes, so that one vector predicts a stage.
//!
//! The tree is balanced by weight, so most bytes are found in the first stage or the second.

use ac_lanes::internal::Row;

use crate::mix::tree::{LEAF, Tree};

pub(super) const LANES: usize = 16;
const NODES: usize = LANES - 1;
/// The exit of a byte that a stage does not lead to.
pub(super) const NO_EXIT: usize = LANES;
/// Set in a branch that leaves its stage.
pub(super) const EXIT: u8 = 16;
/// A path's entry where it answers no: a logit of 4. For yes it is the negative.
const NO: i16 = 1 << 12;

pub(super) struct Stage {
    /// A tree has at most 255 nodes, and so at most as many stages.
    pub(super) number: u8,
    /// For each exit, the answers on the way to it, and zero at all other nodes.
    pub(super) paths: [Row; LANES + 1],
    /// A node asks whether the byte is at least its key.
    pub(super) keys: [u8; LANES],
    /// By node and answer: another node, or an [`EXIT`].
    pub(super) branches: [[u8; 2]; LANES],
    /// By exit: another stage, or a [`LEAF`].
    pub(super) targets: [u16; LANES],
    /// By byte.
    exits: [u8; 256],
}

/// The stages, and the first target: stage 0, or a leaf if the tree has no node.
pub(super) fn cut(tree: &Tree) -> (Vec<Stage>, u16) {
    let mut roots = Vec::new();
    let first = target(tree.root, &mut roots);
    let mut stages = Vec::new();
    while let Some(&root) = roots.get(stages.len()) {
        stages.push(Stage::new(tree, stages.len() as u8, root, &mut roots));
    }
    (stages, first)
}

fn target(branch: u16, roots: &mut Vec<u16>) -> u16 {
    if branch & LEAF != 0 {
        return branch;
    }
    roots.push(branch);
    roots.len() as u16 - 1
}

impl Stage {
    /// Takes nodes breadth first, and adds those that it has no room for to `roots`.
    fn new(tree: &Tree, number: u8, root: u16, roots: &mut Vec<u16>) -> Self {
        let mut stage = Self {
            number,
            paths: [Row::default(); _],
            keys: [root as u8; _],
            branches: [[0; 2]; _],
            targets: [0; _],
            exits: [NO_EXIT as u8; _],
        };
        let mut paths_to_nodes = [Row::default(); NODES];
        let (mut node, mut nodes, mut exits) = (0, 1, 0);
        while node < nodes {
            let branches = tree.branches[usize::from(stage.keys[node])];
            for (answer, branch) in branches.into_iter().enumerate() {
                let mut path = paths_to_nodes[node];
                path.0[node] = [NO, -NO][answer];
                if branch & LEAF == 0 && nodes < NODES {
                    (stage.keys[nodes], paths_to_nodes[nodes]) = (branch as u8, path);
                    stage.branches[node][answer] = nodes as u8;
                    nodes += 1;
                } else {
                    (stage.targets[exits], stage.paths[exits]) = (target(branch, roots), path);
                    stage.branches[node][answer] = EXIT | exits as u8;
                    stage.lead(tree, branch, exits as u8);
                    exits += 1;
                }
            }
            node += 1;
        }
        stage
    }

    #[inline(always)]
    pub(super) fn exit_of(&self, byte: u8) -> usize {
        usize::from(self.exits[usize::from(byte)]).min(NO_EXIT)
    }

    /// Notes that the bytes under `branch` leave by `exit`.
    fn lead(&mut self, tree: &Tree, branch: u16, exit: u8) {
        let index = usize::from(branch as u8);
        if branch & LEAF != 0 {
            self.exits[index] = exit;
        } else {
            tree.branches[index].into_iter().for_each(|branch| self.lead(tree, branch, exit));
        }
    }
}
