//! Bytes to read, and the ways in which they can be bad.

use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Error {
    Foreign,
    TooNew,
    Truncated,
    OverLimit,
    Corrupt,
}

pub type Result<T> = std::result::Result<T, Error>;

pub fn require(rule: bool) -> Result<()> {
    if rule { Ok(()) } else { Err(Error::Corrupt) }
}

pub struct Input<'a> {
    pub rest: &'a [u8],
    too_short: Error,
    /// The features of types 10 to 14 that were met, so that tests can tell what they cover.
    pub features: BTreeSet<&'static str>,
}

impl<'a> Input<'a> {
    pub fn file(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, too_short: Error::Truncated, features: BTreeSet::new() }
    }

    /// A payload is all there, so if it runs out, it is wrong rather than cut.
    pub fn payload(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, too_short: Error::Corrupt, features: BTreeSet::new() }
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or(self.too_short)
    }

    pub fn byte(&mut self) -> Result<u8> {
        Ok(self.take(1)?[0])
    }

    pub fn integer(&mut self, bytes: usize) -> Result<u64> {
        Ok(little_endian(self.take(bytes)?))
    }

    pub fn note(&mut self, feature: &'static str) {
        self.features.insert(feature);
    }

    pub fn note_if(&mut self, occurs: bool, feature: &'static str) {
        self.features.extend(occurs.then_some(feature));
    }
}

pub fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |sum, &byte| sum * 256 + u64::from(byte))
}
