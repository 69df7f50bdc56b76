//! What a byte is predicted from. A context is a set of the features below, stated in the payload.

use ac_models::mix::hash;

/// The bits below this one choose among the last eight bytes, the latest first.
const WORD: u16 = 1 << 8;
const LAST_WORD: u16 = 1 << 9;
const COLUMN: u16 = 1 << 10;
/// The first of four bits, for the byte one record or line back and three of its neighbours.
const ABOVE: u16 = 1 << 11;
/// Leaves out the low half of each of the last eight bytes.
const COARSE: u16 = 1 << 15;

/// Follows the data, and computes `N` contexts for each byte.
pub(super) struct Contexts<const N: usize> {
    /// For each of the six values that hold the features, the bits that each context takes.
    masks: [[u32; N]; 6],
    /// The length of a record, or 0 if the data is in lines.
    record: usize,
    /// The length of the record or line before this one.
    width: usize,
    column: usize,
    recent: u64,
    word: u32,
    last_word: u32,
}

impl<const N: usize> Contexts<N> {
    pub(super) fn new(features: [u16; N], record: usize) -> Self {
        let masks = [(1, 4), (1 << 4, 4), (WORD, 1), (LAST_WORD, 1), (COLUMN, 1), (ABOVE, 4)];
        let masks = masks.map(|(first, count): (u16, usize)| {
            features.map(|features| {
                let kept = if first < WORD && features & COARSE != 0 { 0xF0 } else { 0xFF };
                let byte = |place: usize| kept * u8::from(features & first << (place % count) != 0);
                u32::from_le_bytes(std::array::from_fn(byte))
            })
        });
        Self { masks, record, width: record, column: 0, recent: 0, word: 0, last_word: 0 }
    }

    /// The contexts of the byte that follows `data`.
    #[inline(always)]
    pub(super) fn after(&self, data: &[u8]) -> [u32; N] {
        let back = |distance: usize| {
            *data.len().checked_sub(distance).and_then(|at| data.get(at)).unwrap_or(&0)
        };
        let width = self.width;
        let above = u32::from_le_bytes([
            back(width),
            back(width + 1),
            back(width.saturating_sub(1)),
            back(2 * width),
        ]);
        let values = [
            self.recent as u32,
            (self.recent >> 32) as u32,
            self.word,
            self.last_word,
            self.column as u32,
            above,
        ];
        let mut contexts = [0; N];
        for (value, masks) in values.into_iter().zip(&self.masks) {
            for (context, mask) in contexts.iter_mut().zip(masks) {
                *context = hash(*context, value & mask);
            }
        }
        contexts
    }

    #[inline(always)]
    pub(super) fn update(&mut self, byte: u8) {
        self.recent = self.recent << 8 | u64::from(byte);
        if byte.is_ascii_alphabetic() || !byte.is_ascii() {
            self.word = hash(self.word, byte.to_ascii_lowercase().into());
        } else if self.word != 0 {
            self.last_word = std::mem::take(&mut self.word);
        }
        self.column += 1;
        if self.column == self.record || self.record == 0 && byte == b'\n' {
            self.width = std::mem::take(&mut self.column);
        }
    }
}
