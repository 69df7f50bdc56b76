//! The match model of types 7 to 9, from "After each byte".

use super::past::Past;

#[derive(Default)]
pub struct FirstMatch {
    window: Vec<u8>,
    seen: Vec<usize>,
    found: usize,
    source: usize,
    /// The page's `match`.
    pub matched: usize,
}

impl FirstMatch {
    pub fn new(window: usize) -> Self {
        Self { window: vec![0; window], seen: vec![0; window / 4], ..Self::default() }
    }

    /// The byte that followed an earlier occurrence of the last bytes, if one is known.
    pub fn expected(&self) -> Option<u8> {
        (self.source != 0).then(|| self.at(self.source))
    }

    pub fn follow(&mut self, past: &Past) {
        let (count, byte) = (past.data.len(), past.back(1));
        self.matched = if self.expected() == Some(byte) { self.matched + 1 } else { 0 };
        if self.source != 0 {
            self.source += 1;
        }
        let place = (count - 1) % self.window.len();
        self.window[place] = byte;

        let candidate = self.found + 1;
        if self.matched < 16 && candidate != self.source {
            let agreed = (1..=candidate.min(32))
                .take_while(|distance| self.at(candidate - distance) == self.at(count - distance))
                .count();
            if agreed > self.matched {
                (self.source, self.matched) = (candidate, agreed);
            }
        }
        let slot = past.hash_of_four() as usize % self.seen.len();
        (self.found, self.seen[slot]) = (self.seen[slot], count);
    }

    fn at(&self, position: usize) -> u8 {
        self.window[position % self.window.len()]
    }
}
