//! Takes the first match that is worth it.
//!
//! A second table for long matches, with a look one byte ahead, is the idea of Zstandard's
//! *double fast* parser.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::worth::Worth;
use super::{Parser, skipped};
use crate::Kernel;
use crate::lz::hashing::{Slots, Table, WORD, common_length, hash, length_before, word_at};
use crate::lz::matches::{Match, Repeats};

/// After so many literals in a row, positions are skipped.
const PATIENCE: usize = 128;

pub(super) struct Greedy<'a, const IS_DOUBLE: bool> {
    data: &'a [u8],
    /// Of the tables for short and for long matches, which share the `entries`.
    slots: [Slots; 2],
    entries: &'a mut [u32],
    repeats: Repeats,
    /// Whether the last chunk's matches were mostly near, as in a sorted list. Short ones then pay,
    /// and so does inserting the positions inside a match.
    is_local: bool,
}

/// The tables, while a chunk is parsed.
struct Search<'a, const IS_DOUBLE: bool> {
    data: &'a [u8],
    worth: Worth,
    key: usize,
    short: Table<&'a mut [u32]>,
    long: Table<&'a mut [u32]>,
}

impl<'a, const IS_DOUBLE: bool> Greedy<'a, IS_DOUBLE> {
    pub(super) fn new(data: &'a [u8], entries: &'a mut Vec<u32>) -> Self {
        // A short match is worth taking only if it is near, so few need to be remembered.
        let most: [usize; 2] = if IS_DOUBLE { [1 << 14, 1 << 16] } else { [1 << 15, 0] };
        let slots = most.map(|most| Slots::new(data, most.min(data.len())));
        entries.clear();
        entries.resize(slots[0].count() + slots[1].count(), 0);
        Self { data, slots, entries, repeats: Repeats::FIRST, is_local: false }
    }

    #[inline(always)]
    fn run(&mut self, range: Range<usize>, matches: &mut Vec<Match>) {
        let (data, mut repeats) = (self.data, self.repeats);
        // A match that barely pays may hide a better one.
        let worth = Worth::of(data, range.clone()).weighed(0.9);
        let (short, long) = self.entries.split_at_mut(self.slots[0].count());
        let (short, long) = (
            Table { slots: self.slots[0], entries: short },
            Table { slots: self.slots[1], entries: long },
        );
        let (key, first) = (if self.is_local { 3 } else { worth.key() }, matches.len());
        let mut search = Search::<IS_DOUBLE> { data, worth, key, short, long };
        let last = data.len().saturating_sub(WORD + 2);
        let (mut anchor, mut position, end) = (range.start, range.start, range.end.min(last));
        'matches: while position < end {
            let (mut source, repeat) = (search.candidate(position), repeats.0[0] as usize);
            // The next position's entries are loaded early, so that both wait for memory at once.
            let (following, is_repeat) = loop {
                let (following, next) = (search.candidate(position + 1), position + 1);
                let is_repeat = repeat <= position
                    && word_at(data, next - repeat) as u32 == word_at(data, next) as u32;
                if is_repeat | (source < position) {
                    break (following, is_repeat);
                }
                (position, source) = (next, following);
                if position >= end || position - anchor > PATIENCE && source >= position {
                    position += 1 + skipped(position - anchor);
                    continue 'matches;
                }
            };
            let Some((start, length, offset)) =
                search.best(position, [source, following], is_repeat.then_some(repeat))
            else {
                position += 2;
                continue;
            };
            let before = length_before(data, anchor, start, offset);
            matches.push(Match::new(start - before, length + before, offset));
            repeats = repeats.after(repeats.rank(offset as u32), offset as u32);
            anchor = start + length;
            if anchor < last {
                search.insert(position + 2, position + 2);
                if self.is_local {
                    for inside in (position + 3).max(anchor.saturating_sub(16))..anchor - 1 {
                        search.short.replace(hash(word_at(data, inside), key), inside);
                    }
                }
                search.insert(anchor - 1, anchor - 2);
            }
            position = anchor;
        }
        let sample = matches[first..].iter().step_by(16);
        let near = sample.clone().filter(|found| found.offset < 64).count();
        (self.repeats, self.is_local) = (repeats, 5 * near > 2 * sample.len());
    }
}

impl<const IS_DOUBLE: bool> Search<'_, IS_DOUBLE> {
    /// Inserts `position`, and returns an earlier one if there may be a match.
    #[inline(always)]
    fn candidate(&mut self, position: usize) -> usize {
        let word = word_at(self.data, position);
        let short = self.short.replace(hash(word, self.key), position);
        let long = if IS_DOUBLE { self.long.replace(hash(word, WORD), position) } else { short };
        select_unpredictable(long < position, long, short)
    }

    /// Sends for the entries of the position at which the search is likely to go on, and the next.
    #[inline(always)]
    fn prefetch(&self, position: usize) {
        if IS_DOUBLE && let Some(bytes) = self.data.get(position..position + WORD + 1) {
            self.long.prefetch(hash(word_at(bytes, 0), WORD));
            self.long.prefetch(hash(word_at(bytes, 1), WORD));
            self.short.prefetch(hash(word_at(bytes, 0), self.key));
        }
    }

    #[inline(always)]
    fn insert(&mut self, short: usize, long: usize) {
        self.short.replace(hash(word_at(self.data, short), self.key), short);
        if IS_DOUBLE {
            self.long.replace(hash(word_at(self.data, long), WORD), long);
        }
    }

    /// The start, length and offset of the best match, given the candidates for `position` and the
    /// next, and the `repeat` offset if it matches at the next.
    #[inline(always)]
    fn best(
        &mut self,
        position: usize,
        [source, following]: [usize; 2],
        repeat: Option<usize>,
    ) -> Option<(usize, usize, usize)> {
        let (data, worth, next) = (self.data, self.worth, position + 1);
        let is_rival = IS_DOUBLE
            && (following < next)
                & (word_at(data, following.min(next)) as u32 == word_at(data, next) as u32);
        let (mut best, mut saving) = ((position, 0, 0), 0);
        if source < position {
            best = (position, common_length(data, source, position), position - source);
            saving = worth.of_new(best.1, best.2);
            self.prefetch(position + best.1);
        }
        if let Some(offset) = repeat {
            let length = common_length(data, next - offset, next);
            if worth.of_repeat(length + 1) > saving {
                (best, saving) = ((next, length, offset), worth.of_repeat(length + 1));
            }
        }
        if is_rival & (next.wrapping_sub(following) != best.2) {
            let (length, offset) = (common_length(data, following, next), next - following);
            if worth.of_new(length, offset) > saving {
                (best, saving) = ((next, length, offset), worth.of_new(length, offset));
            }
        }
        let (start, length, _) = best;
        if saving <= 0 || length < 3 {
            return None;
        }
        // A longer match would hold the word that ends just after this one, so that is looked up.
        if IS_DOUBLE && length > WORD && start + length < data.len() {
            let (tail, inside) = (start + length + 1 - WORD, start + 2);
            let offset =
                tail.wrapping_sub(self.long.replace(hash(word_at(data, tail), WORD), tail));
            if (1..=start).contains(&offset)
                && word_at(data, inside - offset) == word_at(data, inside)
            {
                let length = common_length(data, inside - offset, inside);
                if worth.of_new(length + 2, offset) > saving {
                    return Some((inside, length, offset));
                }
            }
        }
        Some(best)
    }
}

impl<const IS_DOUBLE: bool> Parser for Greedy<'_, IS_DOUBLE> {
    fn parse(&mut self, kernel: Kernel, range: Range<usize>, matches: &mut Vec<Match>) {
        kernel.run(
            #[inline(always)]
            || self.run(range, matches),
        );
    }
}
