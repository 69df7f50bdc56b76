//! "After each byte", and what "Before each byte" draws from the bytes so far.

use super::functions::hash;

#[derive(Default)]
pub struct Past {
    pub data: Vec<u8>,
    word: u32,
    last_word: u32,
    record: usize,
    column: usize,
    width: usize,
    window: Vec<u8>,
    seen: Vec<usize>,
    found: usize,
    source: usize,
    /// The page's `match`.
    matched: usize,
}

impl Past {
    pub fn new(size: usize, record: usize) -> Self {
        let window = vec![0; size.clamp(64, 1 << 24).next_power_of_two()];
        let seen = vec![0; window.len() / 4];
        Self { record, width: record, window, seen, ..Self::default() }
    }

    pub fn back(&self, distance: usize) -> u8 {
        let count = self.data.len();
        if distance == 0 || distance > count { 0 } else { self.data[count - distance] }
    }

    /// The six values of the context with this feature set.
    pub fn values(&self, features: u64) -> [u32; 6] {
        let has = |bit: usize| (features >> bit) & 1 == 1;
        let whole = |bit: usize, value: u32| if has(bit) { value } else { 0 };
        let bytes = |first_bit: usize, distances: [usize; 4]| -> u32 {
            let byte = |place: usize| whole(first_bit + place, self.back(distances[place]).into());
            (0..4).map(|place| byte(place) << (8 * place)).sum()
        };
        let mask = if has(15) { 0xF0F0_F0F0 } else { 0xFFFF_FFFF };
        let width = self.width;
        [
            bytes(0, [1, 2, 3, 4]) & mask,
            bytes(4, [5, 6, 7, 8]) & mask,
            whole(8, self.word),
            whole(9, self.last_word),
            whole(10, self.column as u32),
            bytes(11, [width, width + 1, width.saturating_sub(1), 2 * width]),
        ]
    }

    /// The byte that followed an earlier occurrence of the last bytes, if one is known.
    pub fn expected(&self) -> Option<u8> {
        (self.source != 0).then(|| self.at(self.source))
    }

    pub fn reach(&self) -> usize {
        self.matched.min(31)
    }

    pub fn push(&mut self, byte: u8) {
        self.data.push(byte);
        if byte.is_ascii_alphabetic() || byte >= 128 {
            self.word = hash(self.word, byte.to_ascii_lowercase().into());
        } else if self.word != 0 {
            (self.last_word, self.word) = (self.word, 0);
        }
        self.column += 1;
        if self.column == self.record || (self.record == 0 && byte == b'\n') {
            (self.width, self.column) = (self.column, 0);
        }
        self.follow_match(byte);
    }

    fn follow_match(&mut self, byte: u8) {
        let count = self.data.len();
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
        let last_four = u32::from_le_bytes([1, 2, 3, 4].map(|distance| self.back(distance)));
        let slot = hash(0, last_four) as usize % self.seen.len();
        (self.found, self.seen[slot]) = (self.seen[slot], count);
    }

    fn at(&self, position: usize) -> u8 {
        self.window[position % self.window.len()]
    }
}
