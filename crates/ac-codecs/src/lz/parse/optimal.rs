//! Optimal parsing: the cheapest path through a stretch of positions, by dynamic programming.
//!
//! A token's price depends on the literals before it, and repeat offsets on the path taken. So each
//! position has four *arrivals*: the cheapest paths that end in 0, 1, 2, and more literals.

use std::array::from_fn;
use std::ops::Range;

use super::arrivals::{Arrival, Arrivals, repeat_hits};
use super::lattice::{Lattice, NEVER, STRETCH};
use super::prices::{BIT, Prices, STEP};
use super::{Finder, Parser};
use crate::Kernel;
use crate::lz::hashing::{WORD, common_length};
use crate::lz::matches::{Match, NEW, Repeats};
use crate::lz::symbols::SHORTEST;

/// An arrival that costs so much more than the best is not extended by its repeat offsets.
const HOPELESS: u32 = 16 * BIT;

pub(super) struct Optimal<'a, F> {
    data: &'a [u8],
    finder: F,
    prices: Prices,
    lattice: Lattice,
    /// Where the prices are next updated.
    due: usize,
    /// After the last match that is settled.
    anchor: usize,
    repeats: Repeats,
    /// The lengths and offsets that the finder reports at a position.
    found: Vec<(usize, u32)>,
}

impl<'a, F: Finder> Optimal<'a, F> {
    pub(super) fn new(data: &'a [u8], finder: F) -> Self {
        let (prices, lattice, repeats) =
            (Prices::new(data), Lattice::new(data.len()), Repeats::FIRST);
        Self { data, finder, prices, lattice, due: 0, anchor: 0, repeats, found: Vec::new() }
    }

    /// Settles the positions from `start` to `end`, or to the end of a long match, and returns that.
    #[inline(always)]
    fn stretch(&mut self, start: usize, end: usize, matches: &mut Vec<Match>) -> usize {
        let (data, literals, repeats) = (self.data, (start - self.anchor) as u32, self.repeats);
        let mut arrivals = [Arrival { price: NEVER, literals: 0, repeats }; _];
        let price = self.prices.literal_length(literals);
        arrivals[literals.min(3) as usize] = Arrival { price, literals, repeats };
        // A literal's context depends on those that follow it. These are the prices of the arrivals
        // with one and two literals, if the one becomes a pair and if either becomes a run.
        let (mut if_pair, mut if_run) = (arrivals[1].price, [arrivals[1].price, arrivals[2].price]);
        let (mut position, first) = (start, matches.len());
        let last = loop {
            let best =
                (0..4).map(|at| arrivals[at].price << 2 | at as u32).fold(u32::MAX, u32::min);
            let best = best as usize % 4;
            if position == end {
                break best;
            }
            if let Some((last, long)) =
                self.offer_matches(position, position - start, &arrivals, best)
            {
                matches.push(long);
                break last;
            }
            let prices = &self.prices;
            let literal = |at: usize| {
                prices.literal(data[position], arrivals[at].repeats.above(data, position))
            };
            let longer = |at: usize, price: u32| Arrival {
                price: price.min(NEVER),
                literals: arrivals[at].literals + 1,
                ..arrivals[at]
            };
            let ([none, .., more], after_none, after_one) = (arrivals, literal(0), literal(1));
            let (one, two) =
                (longer(0, none.price + after_none[1]), longer(1, if_pair + after_one[2]));
            let three = longer(2, if_run[1] + literal(2)[0] + prices.literal_length(3));
            let more = longer(
                3,
                more.price + literal(3)[0] + prices.literal_length(more.literals + 1)
                    - prices.literal_length(more.literals),
            );
            (if_pair, if_run) = (
                none.price + after_none[2],
                [none.price + after_none[0], if_run[0] + after_one[0]],
            );
            position += 1;
            let more = std::hint::select_unpredictable(three.price <= more.price, three, more);
            arrivals = [self.lattice.reach(position - start), one, two, more];
        };

        let mut at = position - arrivals[last].literals as usize;
        while at > start {
            let [literals, length, offset] = self.lattice.sequence(at - start);
            matches.push(Match::new(at - length, length, offset));
            at -= length + literals;
        }
        self.lattice.clear(position - start);
        matches[first..].reverse();
        for &found in &matches[first..] {
            self.prices.count(data, self.anchor, found, self.repeats);
            self.repeats = self.repeats.after(self.repeats.rank(found.offset), found.offset);
            self.anchor = found.end();
        }
        let stop = self.anchor.min(data.len() - WORD);
        for inside in (position + 1).max(stop.saturating_sub(F::GOOD_ENOUGH))..stop {
            self.finder.insert(inside);
        }
        position.max(self.anchor)
    }

    /// Extends the arrivals by the matches at `position`, unless one is so long that it is returned.
    #[inline(always)]
    fn offer_matches(
        &mut self,
        position: usize,
        place: usize,
        arrivals: &Arrivals,
        best: usize,
    ) -> Option<(usize, Match)> {
        let Self { data, finder, found, prices, lattice, .. } = self;
        found.clear();
        finder.find(
            position,
            #[inline(always)]
            |length, offset| found.push((length, offset as u32)),
        );
        lattice.leave(place, arrivals);
        let mut long = (i64::MIN, None);
        let mut offer_long = |from: usize, length: usize, offset: u32, price: u32| {
            let worth = length as i64 * i64::from(BIT) - i64::from(arrivals[from].price + price);
            if worth > long.0 {
                long = (worth, Some((from, Match::new(position, length, offset as usize))));
            }
        };
        let mut hits =
            repeat_hits(data, position, arrivals, arrivals[best].price + HOPELESS, place == 0);
        while hits != 0 {
            let (from, rank) =
                (hits.trailing_zeros() as usize / 4 % 4, hits.trailing_zeros() as usize % 4);
            let (arrival, offset) = (&arrivals[from], arrivals[from].repeats.0[rank]);
            hits &= hits - 1;
            let length = common_length(data, position - offset as usize, position);
            if length >= F::GOOD_ENOUGH {
                offer_long(from, length, offset, 0);
                continue;
            }
            for step in 0..=(length - SHORTEST[rank] as usize) / STEP {
                let tokens = prices.tokens(from, rank, step);
                let prices = from_fn(|at| arrival.price + tokens[at]);
                lattice.offer((place, from), (rank, offset), (step * STEP, length), prices);
            }
        }
        if let Some(&(_, offset)) = found.last().filter(|last| last.0 >= F::GOOD_ENOUGH) {
            offer_long(
                best,
                common_length(data, position - offset as usize, position),
                offset,
                16 * BIT,
            );
        }
        if long.1.is_some() {
            return long.1;
        }
        let (arrival, mut shorter) = (&arrivals[best], 0);
        for &(length, offset) in &*found {
            let excess = length - SHORTEST[NEW] as usize;
            if arrival.repeats.rank(offset) == NEW {
                for step in shorter / STEP..=excess / STEP {
                    let (tokens, offsets) =
                        (prices.tokens(best, NEW, step), prices.offset(offset, step));
                    let prices = from_fn(|at| arrival.price + tokens[at] + offsets[at]);
                    lattice.offer((place, best), (NEW, offset), (step * STEP, length), prices);
                }
            }
            shorter = excess + 1;
        }
        None
    }
}

impl<F: Finder> Parser for Optimal<'_, F> {
    fn parse(&mut self, kernel: Kernel, range: Range<usize>, matches: &mut Vec<Match>) {
        let (mut position, end) =
            (range.start, range.end.min(self.data.len().saturating_sub(WORD)));
        kernel.run(
            #[inline(always)]
            || {
                while position < end {
                    // The first prices are guesses, and are soon replaced.
                    let length = (position / 2).clamp(STRETCH / 8, STRETCH);
                    if position >= self.due {
                        self.prices.update();
                        self.due = position + length;
                    }
                    position = self.stretch(position, end.min(position + length), matches);
                }
            },
        );
    }
}
