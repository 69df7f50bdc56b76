//! A binary search tree of the positions with each hash, ordered by the bytes that follow.
//!
//! Each new position becomes the root, so a search meets the nearest match of every length. The
//! idea is Bell's, in the form that Igor Pavlov gave it in LZMA.

use ac_lanes::internal::{prefer_huge_pages, prefetch_at};

use super::Finder;
use super::worth::Worth;
use crate::lz::hashing::{Slots, Table, WORD, common_length, hash, word_at};

/// A search visits at most so many nodes. What lies below them is dropped.
const DEPTH: usize = 24;
/// Older positions are forgotten, which bounds the memory for a larger block.
const WINDOW: usize = 1 << 24;
/// Position 0 is in no tree.
const NONE: u32 = 0;

pub(super) struct Tree<'a> {
    data: &'a [u8],
    key: usize,
    slots: Slots,
    roots: Vec<u32>,
    /// For each position in the window, its lesser and its greater child.
    children: Vec<u32>,
    /// For matches that are shorter than the key.
    triples: Table,
}

impl<'a> Tree<'a> {
    pub(super) fn new(data: &'a [u8]) -> Self {
        let size = data.len().min(WINDOW);
        // With few kinds of byte, a short key would make few trees, too deep to search.
        let key = if Worth::of(data, 0..data.len()).key() < WORD { 4 } else { 6 };
        let slots = Slots::new(data, size / 8);
        let triples = Table::new(data, size.min(1 << 15));
        let [roots, children] = [slots.count(), 2 * size].map(|count| {
            let mut links = vec![NONE; count];
            prefer_huge_pages(&mut links);
            links
        });
        Self { data, key, slots, roots, children, triples }
    }

    /// A search waits for memory at each node, so the first nodes of the next ones are sent for.
    #[inline(always)]
    fn prefetch(&self, position: usize) {
        let Some(ahead) = self.data.get(position..position + 2 * WORD) else { return };
        let slot = |distance: usize| self.slots.locate(hash(word_at(ahead, distance), self.key)).0;
        prefetch_at(&self.roots, slot(6));
        self.prefetch_node(self.roots[slot(4)]);
        self.prefetch_children(self.roots[slot(2)]);
        self.triples.prefetch(hash(word_at(ahead, 2), 3));
    }

    #[inline(always)]
    fn prefetch_node(&self, node: u32) {
        prefetch_at(&self.children, node as usize % WINDOW * 2);
        prefetch_at(self.data, node as usize);
    }

    /// Returns them.
    #[inline(always)]
    fn prefetch_children(&self, node: u32) -> [u32; 2] {
        let children = self.children.as_chunks().0[node as usize % WINDOW];
        children.into_iter().for_each(|child| self.prefetch_node(child));
        children
    }
}

impl Finder for Tree<'_> {
    const GOOD_ENOUGH: usize = 128;

    #[inline(always)]
    fn find(&mut self, position: usize, mut report: impl FnMut(usize, usize)) {
        self.prefetch(position);
        let (word, mut longest) = (word_at(self.data, position), 2);
        let data = &self.data[..self.data.len().min(position + Self::GOOD_ENOUGH)];
        let triple = self.triples.replace(hash(word, 3), position);
        if triple < position && (word_at(data, triple) ^ word) << 40 == 0 {
            longest = common_length(data, triple, position);
            report(longest, position - triple);
        }
        let root = &mut self.roots[self.slots.locate(hash(word, self.key)).0];
        let mut node = std::mem::replace(root, position as u32) as usize;
        // The links that await a lesser and a greater node, and how far the last such agreed.
        let (mut links, mut agreed) = ([0, 1].map(|side| position % WINDOW * 2 + side), [0; 2]);
        let mut rest = [NONE; 2];
        for _ in 0..DEPTH {
            if node == NONE as usize || position - node >= WINDOW {
                break;
            }
            let (known, pair) = (agreed[0].min(agreed[1]), node % WINDOW * 2);
            let children = self.prefetch_children(node as u32);
            let length = known + common_length(data, node + known, position + known);
            if length > longest {
                longest = length;
                report(length, position - node);
            }
            if position + length == data.len() {
                rest = children;
                break;
            }
            if data[node + length] < data[position + length] {
                self.children[links[0]] = node as u32;
                (links[0], agreed[0], node) = (pair + 1, length, children[1] as usize);
            } else {
                self.children[links[1]] = node as u32;
                (links[1], agreed[1], node) = (pair, length, children[0] as usize);
            }
        }
        (self.children[links[0]], self.children[links[1]]) = (rest[0], rest[1]);
    }

    #[inline(always)]
    fn insert(&mut self, position: usize) {
        self.find(position, |_, _| {});
    }
}
