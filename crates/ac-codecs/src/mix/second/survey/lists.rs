//! The contexts for each kind of data.

use crate::mix::second::context::Context;
use crate::mix::second::context::Feature::{self, *};

/// The last `count` bytes.
const fn order(count: u32) -> Context {
    Context::new(((1_u32 << count) - 1) as u8, &[])
}

/// A bit for each of the last eight bytes that it takes, the latest lowest.
const fn sparse(bytes: u8) -> Context {
    Context::new(bytes, &[])
}

const fn of(features: &[Feature]) -> Context {
    Context::new(0, features)
}

const fn last_byte_and(features: &[Feature]) -> Context {
    Context::new(1, features)
}

pub(super) struct List {
    /// For the fastest type, which has few features.
    pair: [Context; 2],
    /// The most useful come first, and a type takes as many as it has room for.
    ranked: [Context; 12],
}

impl List {
    pub(super) fn take<const N: usize>(&self) -> [Context; N] {
        let contexts: &[Context] = if N <= self.pair.len() { &self.pair } else { &self.ranked };
        std::array::from_fn(|index| contexts[index])
    }
}

/// Prose, source code and markup.
pub(super) const TEXT: List = List {
    pair: [order(2), last_byte_and(&[Word])],
    ranked: [
        order(1),
        order(3),
        last_byte_and(&[Word]),
        last_byte_and(&[Word, LastWord]),
        of(&[Skeleton]),
        last_byte_and(&[AfterTwo]),
        order(4),
        order(6),
        last_byte_and(&[Guess]),
        last_byte_and(&[Above, Column]),
        of(&[Key, Word]),
        of(&[Guess, AfterGuess, Skeleton]),
    ],
};

/// Lines of fields, such as CSV.
pub(super) const TABLE: List = List {
    pair: [order(3), of(&[Above, Column])],
    ranked: [
        order(2),
        order(4),
        of(&[AbovePair, Column]),
        of(&[Skeleton, FieldNumber]),
        of(&[Field, SecondLastField]),
        last_byte_and(&[Guess]),
        order(1),
        order(3),
        order(6),
        of(&[Field, LastField]),
        of(&[Field, ThirdLastField]),
        of(&[Guess, Column]),
    ],
};

/// Lines without words, such as the reads of a sequencer and their quality scores.
pub(super) const SERIES: List = List {
    pair: [order(2), last_byte_and(&[Column])],
    ranked: [
        order(1),
        order(3),
        order(8),
        of(&[Mean, Column]),
        of(&[Guess, Column]),
        last_byte_and(&[Above, Column]),
        order(2),
        order(4),
        last_byte_and(&[Mean]),
        last_byte_and(&[Column]),
        of(&[Guess, SecondGuess]),
        of(&[Field]),
    ],
};

/// Programs, and whatever else is not text.
pub(super) const BINARY: List = List {
    pair: [order(1), order(3)],
    ranked: [
        order(1),
        order(3),
        sparse(0b10),
        sparse(0b1100),
        of(&[AfterTwo]),
        last_byte_and(&[Guess]),
        order(2),
        order(6),
        sparse(0b110),
        sparse(0b1010),
        of(&[Coarse]),
        of(&[Above, Column]),
    ],
};

/// Records of one length, and images.
pub(super) const RECORDS: List = List {
    pair: [order(2), of(&[AbovePair])],
    ranked: [
        order(1),
        order(2),
        order(6),
        sparse(0b110),
        of(&[Above, TwoAbove]),
        last_byte_and(&[Above, AboveLeft]),
        last_byte_and(&[Guess]),
        of(&[Guess, SecondGuess]),
        last_byte_and(&[AfterOne]),
        last_byte_and(&[Column]),
        sparse(0b1000_1000),
        of(&[AbovePair, TwoAbove]),
    ],
};
