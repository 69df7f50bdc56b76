//! Some sequences, with an array for each field, so that vectors fill in what their tokens say.

use std::array::from_fn;

use super::mask::Mask;
use crate::lz::MAX_SYMBOLS;
use crate::lz::header::{Header, OFFSET_CONTEXT_STARTS, OFFSET_CONTEXTS, literal_context};
use crate::lz::matches::NEW;
use crate::lz::symbols::{LONG_LITERALS, LONG_MATCH, SHORTEST, Token};

/// The most sequences at a time: one for each bit of a mask.
pub(super) const BATCH: usize = 64;
/// The bits of a place among the symbols.
pub(super) const PLACE_BITS: u32 = MAX_SYMBOLS.ilog2() + 1;

#[repr(C, align(32))]
pub(super) struct Batch {
    /// Of the literals, and of the match.
    pub(super) lengths: [[u32; BATCH]; 2],
    pub(super) offsets: [u32; BATCH],
    /// Where the literals are among the symbols.
    pub(super) sources: [u32; BATCH],
    pub(super) ranks: [u8; BATCH],
    /// The context of the literals, times [`PLACE_BITS`].
    pub(super) shifts: [u8; BATCH],
    /// All ones if the literals are differences, and else zero.
    pub(super) differences: [u8; BATCH],
    /// The sequences that have a symbol for a length: of the literals, and of the match.
    pub(super) long: [Mask; 2],
    /// Those that have a new offset, by context.
    pub(super) new: [Mask; OFFSET_CONTEXTS],
    /// The fields of sequences from here on mean nothing.
    pub(super) count: usize,
}

impl Batch {
    pub(super) fn new() -> Self {
        Self {
            lengths: [[0; _]; _],
            offsets: [0; _],
            sources: [0; _],
            ranks: [0; _],
            shifts: [0; _],
            differences: [0; _],
            long: Default::default(),
            new: Default::default(),
            count: 0,
        }
    }

    /// Starts on other sequences.
    #[inline(always)]
    pub(super) fn read_tokens(&mut self, header: Header, tokens: &[u8]) {
        self.count = tokens.len();
        // A token of zero is in no mask.
        let padded = |_| from_fn(|at| tokens.get(at).copied().unwrap_or(0));
        let tokens: &[u8; BATCH] = &tokens.try_into().unwrap_or_else(padded);
        // These three are by the count of literals in a token.
        let contexts: [usize; 4] =
            from_fn(|literals| literal_context(literals as u32) * usize::from(header.has_contexts));
        let shifts = contexts.map(|context| context as u8 * PLACE_BITS as u8);
        let mut differences = contexts.map(|context| ones_if(header.are_differences[context]));
        // With no literals, a look at the bytes above would only wait for their stores.
        differences[0] = 0;
        let mut lengths = [0; BATCH];
        for (at, token) in tokens.iter().copied().map(Token).enumerate() {
            let (literals, rank) = (token.literals() as u8, token.rank() as u8);
            lengths[at] = pick(SHORTEST.map(|length| length as u8), rank) + token.excess() as u8;
            self.ranks[at] = rank;
            self.shifts[at] = pick(shifts, literals);
            self.differences[at] = pick(differences, literals);
        }
        for at in 0..BATCH {
            self.lengths[0][at] = Token(tokens[at]).literals();
            self.lengths[1][at] = lengths[at].into();
        }
        self.long = [
            Mask::of(tokens, |token| token.literals() == LONG_LITERALS),
            Mask::of(tokens, |token| token.excess() == LONG_MATCH),
        ];
        let mut new = Mask::of(tokens, |token| token.rank() == NEW);
        for context in (1..OFFSET_CONTEXTS).rev() {
            let start = if header.has_contexts { OFFSET_CONTEXT_STARTS[context] } else { u8::MAX };
            self.new[context] =
                new.split_off(Mask::of(tokens, |token| token.excess() as u8 >= start));
        }
        self.new[0] = new;
    }
}

#[inline(always)]
fn ones_if(is_set: bool) -> u8 {
    u8::from(is_set).wrapping_neg()
}

/// `table[index]`, in a form that vectorizes.
#[inline(always)]
fn pick(table: [u8; 4], index: u8) -> u8 {
    (0..4).fold(0, |picked, at| picked | table[usize::from(at)] & ones_if(index == at))
}
