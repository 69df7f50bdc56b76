//! Lazy matching, as in gzip: a match is put off for as long as the next byte has a better one.

use std::ops::Range;

use super::rows::Rows;
use super::worth::{BIT, Worth};
use super::{Finder, Parser, skipped};
use crate::Kernel;
use crate::lz::hashing::{WORD, common_length, length_before};
use crate::lz::matches::{Match, Repeats};

/// Of a long match, only so many positions at each end are inserted.
const ENDS: usize = 16;

pub(super) struct Lazy<'a> {
    data: &'a [u8],
    rows: Rows<'a>,
    repeats: Repeats,
}

impl<'a> Lazy<'a> {
    pub(super) fn new(data: &'a [u8], memory: &'a mut Vec<u32>) -> Self {
        Self { data, rows: Rows::new(data, memory), repeats: Repeats::FIRST }
    }

    /// The match at `position` that saves the most, and what it saves.
    #[inline(always)]
    fn best(&mut self, worth: Worth, position: usize) -> (Match, i32) {
        let mut best = (Match::default(), 0);
        let mut offer = |length, offset, saving| {
            if saving > best.1 {
                best = (Match::new(position, length, offset), saving);
            }
        };
        for offset in self.repeats.0.map(|offset| offset as usize) {
            if offset <= position {
                let length = common_length(self.data, position - offset, position);
                if length >= 3 {
                    offer(length, offset, worth.of_repeat(length));
                }
            }
        }
        self.rows.find(
            position,
            #[inline(always)]
            |length, offset| offer(length, offset, worth.of_new(length, offset)),
        );
        best
    }

    #[inline(always)]
    fn run(&mut self, range: Range<usize>, matches: &mut Vec<Match>) {
        // The extra fifth is for the longer run of literals.
        let worth = Worth::of(self.data, range.clone()).weighed(1.2);
        let last = self.data.len().saturating_sub(WORD);
        let (mut anchor, mut position, end) = (range.start, range.start, range.end.min(last));
        while position < end {
            let (mut found, mut saving) = self.best(worth, position);
            position += 1;
            if saving == 0 {
                position += skipped((position - anchor) / 4);
                continue;
            }
            while position < end && (found.length as usize) < Rows::GOOD_ENOUGH {
                let next = self.best(worth, position);
                position += 1;
                if next.1 <= saving + 2 * BIT {
                    break;
                }
                (found, saving) = next;
            }
            let (start, offset) = (found.start as usize, found.offset as usize);
            let before = length_before(self.data, anchor, start, offset);
            matches.push(Match::new(start - before, found.length as usize + before, offset));
            self.repeats = self.repeats.after(self.repeats.rank(found.offset), found.offset);
            anchor = found.end();
            let stop = anchor.min(last);
            let head = stop.min(position + ENDS);
            for inside in (position..head).chain(head.max(stop.saturating_sub(ENDS))..stop) {
                self.rows.insert(inside);
            }
            position = anchor;
        }
    }
}

impl Parser for Lazy<'_> {
    fn parse(&mut self, kernel: Kernel, range: Range<usize>, matches: &mut Vec<Match>) {
        kernel.run(
            #[inline(always)]
            || self.run(range, matches),
        );
    }
}
