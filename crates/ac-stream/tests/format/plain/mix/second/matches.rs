//! "Match models".

use super::Type;
use super::functions::{scatter, slot};
use super::past::Past;

#[derive(Clone, Copy)]
pub struct Guess {
    pub byte: u8,
    pub state: usize,
}

#[derive(Clone, Default)]
pub struct Match {
    pub source: i64,
    length: i64,
    credit: i64,
    last_length: i64,
    wrong: u16,
    next: usize,
    found: i64,
}

impl Match {
    fn guess(&self, past: &Past) -> Guess {
        let length = self.length.min(255) as usize;
        let class = if length < 4 {
            length
        } else {
            let dropped = length.ilog2() as usize - 1;
            2 * dropped + (length >> dropped)
        };
        let is_due = self.length == self.last_length && self.length != 0;
        let doubt = if is_due { 4 } else { self.wrong.count_ones().min(3) as usize };
        Guess { byte: past.at(self.source), state: class + 16 * doubt }
    }

    fn follow(&mut self, byte: u8, past: &Past) {
        if byte == past.at(self.source) {
            (self.length, self.credit) = (self.length + 1, self.credit + 1);
            self.wrong <<= 1;
        } else {
            if self.length >= 16 {
                self.last_length = self.length;
            }
            (self.length, self.credit) = (0, self.credit.min(256) / 16 * 8);
            self.wrong = (self.wrong << 1) + 1;
        }
        self.source += 1;
    }

    fn consider(&mut self, position: i64, past: &Past) {
        let agreed = past.agreed(position, 256);
        let is_better = agreed > self.credit || (agreed == position && position >= 32);
        if position != self.source && is_better {
            self.move_to(position, agreed);
        }
    }

    fn move_to(&mut self, position: i64, agreed: i64) {
        (self.source, self.length, self.credit, self.wrong) = (position, agreed, agreed, 0);
    }
}

pub struct Matches {
    kind: Type,
    shift: u32,
    pub models: Vec<Match>,
    latest: Vec<i64>,
    /// Marks and positions.
    earliest: Vec<(u32, i64)>,
    gear: u64,
    fingerprint: u32,
    anchor: i64,
}

impl Matches {
    pub fn new(kind: Type, positions: usize, shift: u32) -> Self {
        let models = vec![Match::default(); kind.models];
        let (latest, earliest) = (vec![0; positions], vec![(0, 0); positions / 8]);
        Self { kind, shift, models, latest, earliest, gear: 0, fingerprint: 0, anchor: 0 }
    }

    pub fn guesses(&self, past: &Past) -> Vec<Guess> {
        self.models.iter().map(|model| model.guess(past)).collect()
    }

    pub fn take(&mut self, byte: u8, past: &Past) {
        if past.count() == 1 {
            return;
        }
        for model in &mut self.models {
            model.follow(byte, past);
        }
        self.gear = (self.gear << self.shift).wrapping_add(byte.into());
        if self.models[0].length >= self.kind.long {
            for model in &mut self.models {
                (model.next, model.found) = (0, 0);
            }
            return;
        }

        self.try_latest(past);
        let four = scatter(past.recent << 32);
        self.fingerprint = (self.fingerprint << 1).wrapping_add((four >> 32) as u32);
        self.try_earliest(past);
        for (model, hash) in self.models.iter_mut().zip([scatter(self.gear), four]) {
            model.next = slot(hash, self.latest.len());
        }
    }

    fn try_latest(&mut self, past: &Past) {
        let old: Vec<i64> = self.models.iter().map(|model| model.found).collect();
        for model in &mut self.models {
            model.found = self.latest[model.next];
            self.latest[model.next] = past.count() - 1;
        }
        if self.models[0].length < 16 && old[0] != 0 {
            self.models[0].consider(old[0] + 2, past);
        }
        if let [first, second] = &mut self.models[..] {
            let position = old[1] + 2;
            let is_new = position != first.source && position != second.source;
            if (3..past.count()).contains(&position) && is_new && past.agreed(position, 32) >= 6 {
                second.move_to(position, past.agreed(position, 32));
            }
        }
    }

    fn try_earliest(&mut self, past: &Past) {
        let (hash, bits) = (scatter(self.fingerprint.into()), self.kind.anchor_bits);
        let count = past.count();
        if hash >> (64 - bits) == 0 {
            self.anchor = count;
        }
        if self.models[0].length < 32 && (self.anchor == count || count - self.anchor >= 4 << bits)
        {
            let place = slot(hash << bits, self.earliest.len());
            let (mark, position) = self.earliest[place];
            if mark == self.fingerprint {
                self.models[0].consider(position, past);
            } else {
                self.earliest[place] = (self.fingerprint, count);
            }
        }
    }
}
