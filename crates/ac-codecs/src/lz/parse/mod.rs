//! Finding matches. Nothing here is part of the format.
//!
//! | level | parser | candidates |
//! |---|---|---|
//! | 2 | greedy | one hash table |
//! | 3 | greedy, but as 4 on a short input | two hash tables, for short and long matches |
//! | 4 | lazy | rows of a hash table |
//! | 5 | optimal | the same |
//! | 6 | optimal | binary trees |
//!
//! Each takes linear time. It tries a bounded number of candidates at a position, and compares a
//! bounded number of bytes with each, unless it then takes a match at least as long and passes it.

mod arrivals;
mod greedy;
mod lattice;
mod lazy;
mod optimal;
mod prices;
mod rows;
mod tree;
mod worth;

use std::ops::Range;

use super::matches::Match;
use crate::Kernel;

pub(super) trait Parser {
    /// Appends matches that start in `range`, in order. The last may end past it.
    ///
    /// Ranges come in order, each from where the last one or its last match ended.
    fn parse(&mut self, kernel: Kernel, range: Range<usize>, matches: &mut Vec<Match>);
}

/// The parser of a level, with tables that suit the size of `data`. All but the trees are kept in
/// `memory`, since new pages would take a good part of their time.
pub(super) fn parser<'a>(
    level: u32,
    data: &'a [u8],
    memory: &'a mut Vec<u32>,
) -> Box<dyn Parser + 'a> {
    match level {
        ..=2 => Box::new(greedy::Greedy::<false>::new(data, memory)),
        3 => Box::new(greedy::Greedy::<true>::new(data, memory)),
        4 => Box::new(lazy::Lazy::new(data, memory)),
        5 => Box::new(optimal::Optimal::new(data, rows::Rows::new(data, memory))),
        6.. => Box::new(optimal::Optimal::new(data, tree::Tree::new(data))),
    }
}

/// The positions to pass over after so many `literals` in a row, as LZ4 and Snappy do.
///
/// The steps grow and start again. Even ones would never meet those at most sources of a copy.
#[inline(always)]
fn skipped(literals: usize) -> usize {
    literals / 64 % 32
}

/// Remembers positions, and finds those at which the same bytes follow.
///
/// Positions come in rising order, and have [`WORD`](super::hashing::WORD) bytes or more after them.
trait Finder {
    /// A match so long is taken without a look at others.
    const GOOD_ENOUGH: usize;

    /// Reports the length and offset of ever longer matches, and inserts `position`.
    fn find(&mut self, position: usize, report: impl FnMut(usize, usize));

    fn insert(&mut self, position: usize);
}
