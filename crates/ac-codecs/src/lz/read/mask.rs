//! Which sequences of a batch take the next symbols of a sub-stream. No time is spent on the others.

use ac_lanes::internal::top_bits;

use super::batch::BATCH;
use crate::Error;
use crate::lz::symbols::Token;

/// A bit for each sequence. It yields the indices of those that are set.
#[derive(Clone, Copy, Default)]
pub(super) struct Mask(pub(super) u64);

impl Mask {
    #[inline(always)]
    pub(super) fn of(tokens: &[u8; BATCH], is_set: impl Fn(Token) -> bool) -> Self {
        let mut flags = [0; BATCH];
        for (flag, &token) in flags.iter_mut().zip(tokens) {
            *flag = if is_set(Token(token)) { 0xFF } else { 0 };
        }
        Self(top_bits(&flags))
    }

    /// Takes out those that are also in `other`.
    #[inline(always)]
    pub(super) fn split_off(&mut self, other: Self) -> Self {
        let both = self.0 & other.0;
        self.0 ^= both;
        Self(both)
    }

    /// Takes a symbol for each of these sequences, and yields their indices with their symbols.
    #[inline(always)]
    pub(super) fn deal<'a>(
        mut self,
        symbols: &mut &'a [u8],
    ) -> Result<impl Iterator<Item = (usize, u8)> + use<'a>, Error> {
        let taken = symbols.split_off(..self.0.count_ones() as usize).ok_or(Error::Corrupt)?;
        Ok(taken.iter().map(move |&symbol| (self.pop(), symbol)))
    }

    #[inline(always)]
    fn pop(&mut self) -> usize {
        let first = self.0.trailing_zeros() as usize % BATCH;
        self.0 &= self.0.wrapping_sub(1);
        first
    }
}

impl Iterator for Mask {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        (self.0 != 0).then(|| self.pop())
    }
}
