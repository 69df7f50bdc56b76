//! The match model of "Types 10 to 12: mix".

use super::code::Code;
use super::counter::Counter;
use super::functions::hash;
use super::past::Past;
use crate::plain::input::Result;

#[derive(Default)]
pub struct SecondMatch {
    seen: Vec<usize>,
    /// Fingerprints and positions.
    earliest: Vec<(u32, usize)>,
    endings: [Counter; 2],
    fingerprint: u32,
    anchor: usize,
    found: usize,
    source: usize,
    /// The page's `match`.
    pub matched: usize,
    credit: usize,
    last_long: usize,
}

impl SecondMatch {
    pub fn new(window: usize) -> Self {
        Self { seen: vec![0; window / 4], earliest: vec![(0, 0); window / 32], ..Self::default() }
    }

    pub fn expected(&self, past: &Past) -> Option<u8> {
        (self.source != 0).then(|| past.data[self.source])
    }

    /// Whether a long match goes on, or `None` if there is none.
    pub fn decode_long(&mut self, code: &mut Code) -> Result<Option<bool>> {
        if self.matched < 1024 {
            return Ok(None);
        }
        let ending = &mut self.endings[usize::from(self.matched == self.last_long)];
        let bit = code.bit(ending.probability())?;
        ending.learn(bit);
        Ok(Some(bit))
    }

    pub fn context(&self, past: &Past) -> Option<u32> {
        let at = |position: usize| u32::from(past.data.get(position).copied().unwrap_or(0));
        let pair = at(self.source) + 256 * at(self.source + 1);
        (past.record == 0 && self.credit >= 48).then(|| hash(u32::from(self.matched == 0), pair))
    }

    pub fn follow(&mut self, past: &Past) {
        if self.expected(past) == Some(past.back(1)) {
            (self.matched, self.credit) = (self.matched + 1, (self.credit + 1).min(256));
        } else {
            if self.matched >= 1024 {
                self.last_long = self.matched;
            }
            (self.matched, self.credit) = (0, if self.credit >= 16 { self.credit / 2 } else { 0 });
        }
        if self.source != 0 {
            self.source += 1;
        }
        self.fingerprint = self.fingerprint.wrapping_mul(2).wrapping_add(past.hash_of_four());
        if self.matched >= 1024 {
            self.found = 0;
            return;
        }

        let count = past.data.len();
        if self.matched < 16 && self.found != 0 {
            self.consider(self.found + 1, &past.data);
        }
        if hash(0, self.fingerprint) < 1 << 28 {
            self.anchor = count;
        }
        if self.matched < 32 && (self.anchor == count || count - self.anchor >= 64) {
            let slot = hash(0, self.fingerprint) as usize % self.earliest.len();
            match self.earliest[slot] {
                (mark, position) if mark == self.fingerprint => self.consider(position, &past.data),
                _ => self.earliest[slot] = (self.fingerprint, count),
            }
        }
        let slot = past.hash_of_four() as usize % self.seen.len();
        (self.found, self.seen[slot]) = (self.seen[slot], count);
    }

    fn consider(&mut self, candidate: usize, data: &[u8]) {
        let agrees = |distance: &usize| data[candidate - distance] == data[data.len() - distance];
        let agreed = (1..=candidate.min(256)).take_while(agrees).count();
        let is_better = agreed > self.credit || (agreed == candidate && agreed >= 32);
        if candidate != self.source && is_better {
            (self.source, self.matched, self.credit) = (candidate, agreed, agreed);
        }
    }
}
