//! "Stages": the tree, cut into pieces of up to 15 nodes.

use crate::plain::mix::tree::Tree;

pub const NODES: usize = 15;

/// A number for each node.
pub type Numbers = [i64; NODES];

/// Where an exit leads.
#[derive(Clone, Copy)]
pub enum Exit {
    Leaf(u8),
    Stage(usize),
}

#[derive(Clone, Copy)]
pub enum Branch {
    Node(usize),
    Exit(usize),
}

pub struct Stage {
    pub number: usize,
    /// By node and bit.
    pub branches: Vec<[Branch; 2]>,
    pub exits: Vec<Exit>,
    paths: Vec<Numbers>,
    exit_of: [Option<usize>; 256],
}

/// The root, and the stages.
pub fn cut(tree: &Tree) -> (Exit, Vec<Stage>) {
    let (mut tops, mut stages) = (Vec::new(), Vec::new());
    let root = exit_to(tree, &mut tops);
    while stages.len() < tops.len() {
        stages.push(Stage::new(stages.len(), &mut tops));
    }
    (root, stages)
}

fn exit_to<'a>(branch: &'a Tree, tops: &mut Vec<&'a Tree>) -> Exit {
    if let Tree::Leaf(byte) = branch {
        return Exit::Leaf(*byte);
    }
    tops.push(branch);
    Exit::Stage(tops.len() - 1)
}

fn leaves(tree: &Tree) -> Vec<u8> {
    match tree {
        Tree::Leaf(byte) => vec![*byte],
        Tree::Question { below, at_least, .. } => [leaves(below), leaves(at_least)].concat(),
    }
}

impl Stage {
    fn new(number: usize, tops: &mut Vec<&Tree>) -> Self {
        let (mut branches, mut exits, mut paths) = (Vec::new(), Vec::new(), Vec::new());
        let mut exit_of = [None; 256];
        let mut nodes = vec![(tops[number], [0; NODES])];
        while let Some(&(Tree::Question { below, at_least, .. }, way)) = nodes.get(branches.len()) {
            let node = branches.len();
            branches.push([(&**below, 4096), (&**at_least, -4096)].map(|(branch, step)| {
                let mut path = way;
                path[node] = step;
                if !matches!(branch, Tree::Leaf(_)) && nodes.len() < NODES {
                    nodes.push((branch, path));
                    return Branch::Node(nodes.len() - 1);
                }
                for byte in leaves(branch) {
                    exit_of[usize::from(byte)] = Some(exits.len());
                }
                exits.push(exit_to(branch, tops));
                paths.push(path);
                Branch::Exit(exits.len() - 1)
            }));
        }
        Self { number, branches, exits, paths, exit_of }
    }

    pub fn path(&self, exit: usize) -> Numbers {
        self.paths.get(exit).copied().unwrap_or_default()
    }

    pub fn path_of(&self, byte: u8) -> Numbers {
        self.exit_of[usize::from(byte)].map(|exit| self.path(exit)).unwrap_or_default()
    }
}
