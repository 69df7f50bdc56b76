//! The byte that starts a segment, and the contexts that it may switch on.

use super::symbols::{OffsetCode, Token};
use crate::Error;

pub(super) const LITERAL_CONTEXTS: usize = 3;
pub(super) const OFFSET_CONTEXTS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Header {
    /// Whether literals and offsets have a sub-stream for each context.
    pub(super) has_contexts: bool,
    /// For each sub-stream of literals, whether it holds differences from the bytes at the last
    /// offset. That suits tables, and is what Charles Bloom calls LZ-sub.
    pub(super) are_differences: [bool; LITERAL_CONTEXTS],
    pub(super) offset_code: OffsetCode,
}

impl Header {
    pub(super) fn to_byte(self) -> u8 {
        let [first, second, third] = self.are_differences.map(u8::from);
        let OffsetCode { low, high } = self.offset_code;
        let flags = u8::from(self.has_contexts) | first << 1 | second << 2 | third << 3;
        flags | (low << 4 | high << 6) as u8
    }

    pub(super) fn from_byte(byte: u8) -> Result<Self, Error> {
        let has_contexts = byte & 1 != 0;
        let are_differences = [2, 4, 8].map(|flag| byte & flag != 0);
        let (low, high) = (u32::from(byte >> 4 & 3), u32::from(byte >> 6));
        if low + high > 3 || !has_contexts && byte & 12 != 0 {
            return Err(Error::Corrupt);
        }
        Ok(Self { has_contexts, are_differences, offset_code: OffsetCode { low, high } })
    }
}

/// How many of so many `contexts` a segment uses.
pub(super) fn used(contexts: usize, has_contexts: bool) -> usize {
    if has_contexts { contexts } else { 1 }
}

/// Literals that come alone or in pairs are mostly a field that changed, and unlike the rest.
#[inline(always)]
pub(super) fn literal_context(literals: u32) -> usize {
    if (1..3).contains(&literals) { literals as usize } else { 0 }
}

/// The least excess in each context of offsets. A match must be long to be worth a far offset.
pub(super) const OFFSET_CONTEXT_STARTS: [u8; OFFSET_CONTEXTS] = [0, 2, 5, 15];

#[inline(always)]
pub(super) fn offset_context(token: Token) -> usize {
    const CONTEXTS: [u8; 16] = {
        let (mut contexts, mut context) = ([0; 16], 0);
        let mut excess = 0;
        while excess < contexts.len() {
            context += (excess == OFFSET_CONTEXT_STARTS[context + 1] as usize) as usize;
            contexts[excess] = context as u8;
            excess += 1;
        }
        contexts
    };
    usize::from(CONTEXTS[token.excess() as usize])
}
