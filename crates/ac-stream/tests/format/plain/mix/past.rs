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
}

impl Past {
    pub fn new(record: usize) -> Self {
        Self { record, width: record, ..Self::default() }
    }

    pub fn back(&self, distance: usize) -> u8 {
        let count = self.data.len();
        if distance == 0 || distance > count { 0 } else { self.data[count - distance] }
    }

    /// The six values of the context with this feature set.
    fn values(&self, features: u64) -> [u32; 6] {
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

    pub fn contexts(&self, feature_sets: &[u64]) -> Vec<u32> {
        feature_sets.iter().map(|&set| self.values(set).into_iter().fold(0, hash)).collect()
    }

    pub fn hash_of_four(&self) -> u32 {
        hash(0, u32::from_le_bytes([1, 2, 3, 4].map(|distance| self.back(distance))))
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
    }
}
