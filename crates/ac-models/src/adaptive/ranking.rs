use alloc::vec::Vec;

use ac_core::Error;

/// An order of the symbols, for a model that codes their ranks. It maps both ways.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Ranking {
    symbols: Vec<u32>,
    ranks: Vec<u32>,
}

impl Ranking {
    /// `symbols` holds each of `0..symbols.len()` once, the lowest rank first.
    pub(super) fn new(symbols: Vec<u32>) -> Self {
        let mut ranks = symbols.clone();
        (0..).zip(&symbols).for_each(|(rank, &symbol)| ranks[symbol as usize] = rank);
        Self { symbols, ranks }
    }

    pub(super) fn len(&self) -> usize {
        self.symbols.len()
    }

    #[inline]
    pub(super) fn rank(&self, symbol: usize) -> Result<usize, Error> {
        self.ranks.get(symbol).map(|&rank| rank as usize).ok_or(Error::SymbolOutsideModel)
    }

    #[inline]
    pub(super) fn symbol(&self, rank: usize) -> usize {
        self.symbols[rank] as usize
    }

    /// The counts, in the order of their symbols.
    pub(super) fn by_symbol(&self, by_rank: &[u32]) -> Vec<u32> {
        self.ranks.iter().map(|&rank| by_rank[rank as usize]).collect()
    }

    /// Exchanges the symbols of two ranks.
    #[inline]
    pub(super) fn swap(&mut self, rank: usize, other: usize) {
        self.ranks.swap(self.symbols[rank] as usize, self.symbols[other] as usize);
        self.symbols.swap(rank, other);
    }

    /// Sorts the counts, and moves each symbol with its own.
    ///
    /// The sort must be stable: the order of equal counts is part of the code.
    #[inline(never)]
    pub(super) fn sort(&mut self, by_rank: &mut [u32]) {
        let mut pairs: Vec<(u32, u32)> =
            by_rank.iter().copied().zip(self.symbols.iter().copied()).collect();
        pairs.sort_by_key(|&(count, _)| count);
        for (rank, (count, symbol)) in pairs.into_iter().enumerate() {
            (by_rank[rank], self.symbols[rank]) = (count, symbol);
            self.ranks[symbol as usize] = rank as u32;
        }
    }
}
