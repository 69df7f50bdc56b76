//! The checked mode: both sides hash what they code, and compare parts of that now and then.

use super::Interval;
use crate::Error;

/// 2⁶⁴ over the golden ratio, as in Knuth's multiplicative hashing.
const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

#[derive(Clone, Copy, Debug)]
pub(super) struct Check {
    /// The symbols from one check to the next, or 0 for a check at the end alone.
    period: u32,
    /// The symbols up to the last check, and those since.
    verified: u64,
    unverified: u32,
    /// A sum over the words hashed, so that vectors can take them in any order, and their number.
    sum: u64,
    words: u64,
}

/// What is hashed for a symbol.
#[inline(always)]
pub(super) fn word(symbol: i32, interval: Interval) -> u64 {
    u64::from(symbol as u32) << 32 | u64::from(interval.0)
}

impl Check {
    pub(super) const fn every(period: u32) -> Self {
        Self { period, verified: 0, unverified: 0, sum: 0, words: 0 }
    }

    #[inline(always)]
    pub(super) fn hash(&mut self, words: impl IntoIterator<Item = u64>) {
        for word in words {
            self.words = self.words.wrapping_add(1);
            let product = (word ^ self.words.wrapping_mul(MULTIPLIER)).wrapping_mul(MULTIPLIER);
            self.sum = self.sum.wrapping_add((product ^ product >> 32).wrapping_mul(MULTIPLIER));
        }
    }

    /// Counts symbols that were hashed, and do not pass the next check. `on_check` gets its bytes.
    #[inline(always)]
    pub(super) fn count(
        &mut self,
        symbols: usize,
        on_check: impl FnOnce(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.unverified = self.unverified.wrapping_add(symbols as u32);
        if self.period != 0 && self.unverified == self.period {
            on_check(&self.ending()[..2])?;
            (self.verified, self.unverified) = (self.verified + u64::from(self.period), 0);
        }
        Ok(())
    }

    /// Hashes and counts any number of symbols.
    #[inline(always)]
    pub(super) fn watch(
        &mut self,
        mut symbols: &[i32],
        mut intervals: &[Interval],
        mut on_check: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        while !symbols.is_empty() {
            let count = match self.period {
                0 => symbols.len(),
                period => symbols.len().min((period - self.unverified) as usize),
            };
            let pairs = symbols[..count].iter().zip(intervals);
            self.hash(pairs.map(|(&symbol, &interval)| word(symbol, interval)));
            self.count(count, &mut on_check)?;
            (symbols, intervals) = (&symbols[count..], &intervals[count..]);
        }
        Ok(())
    }

    /// The check that would end the code now.
    pub(super) fn ending(&self) -> [u8; 4] {
        ((self.sum >> 32) as u32).to_be_bytes()
    }

    /// A decoder that has gone astray may find its code damaged before the next check.
    pub(super) const fn explain(&self, error: Error) -> Error {
        match error {
            Error::Corrupt | Error::Truncated => Error::Drifted { verified: self.verified },
            other => other,
        }
    }
}
