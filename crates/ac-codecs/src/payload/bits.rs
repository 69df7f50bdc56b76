//! Raw bits, lowest first.

use crate::Error;

/// Gathers a bit stream, which then goes to a [`PayloadWriter`](super::PayloadWriter) whole.
#[derive(Default)]
pub(crate) struct BitWriter {
    /// The stream so far, and then room for a word. Storing one each time saves a branch.
    bytes: Vec<u8>,
    /// The bytes that are full.
    size: usize,
    /// The bits after those, and how many: fewer than eight.
    pending: u64,
    count: u32,
}

impl BitWriter {
    /// Appends the low `width` bits of `value`. The width is at most 56.
    #[inline(always)]
    pub(crate) fn write(&mut self, value: u64, width: u32) {
        debug_assert!(width <= 56);
        if self.bytes.len() < self.size + 8 {
            self.grow();
        }
        let (bits, count) =
            (self.pending | (value & ((1 << width) - 1)) << self.count, self.count + width);
        self.bytes[self.size..][..8].copy_from_slice(&bits.to_le_bytes());
        self.size += count as usize / 8;
        (self.pending, self.count) = (bits >> (count & !7), count % 8);
    }

    #[cold]
    fn grow(&mut self) {
        self.bytes.resize(self.size + self.size / 4 + 64, 0);
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        self.bytes.truncate(self.size + usize::from(self.count > 0));
        self.bytes
    }
}

/// Reads what a [`BitWriter`] wrote.
///
/// Past the end it reads zeros, so that a loop need not check: [`finish`](Self::finish) does.
#[derive(Clone, Copy, Default)]
pub(crate) struct BitReader<'a> {
    bytes: &'a [u8],
    /// In bits.
    position: u64,
}

impl<'a> BitReader<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// The next `width` bits. The width is at most 56: check one that comes from the payload.
    #[inline(always)]
    pub(crate) fn read(&mut self, width: u32) -> u64 {
        debug_assert!(width <= 56);
        let start = usize::try_from(self.position / 8).unwrap_or(usize::MAX);
        let word = match self.bytes.get(start..start.saturating_add(8)) {
            Some(bytes) => u64::from_le_bytes(bytes.as_chunks().0[0]),
            None => last_word(self.bytes, start),
        };
        let value = word >> (self.position % 8) & ((1 << width) - 1);
        self.position += u64::from(width);
        value
    }

    /// Checks that the bits did not run out, and that only padding is left.
    pub(crate) fn finish(mut self) -> Result<(), Error> {
        match (8 * self.bytes.len() as u64).checked_sub(self.position) {
            None => Err(Error::Truncated),
            Some(left @ ..8) if self.read(left as u32) == 0 => Ok(()),
            Some(_) => Err(Error::Corrupt),
        }
    }
}

#[cold]
fn last_word(bytes: &[u8], start: usize) -> u64 {
    bytes.iter().skip(start).rfold(0, |word, &byte| word << 8 | u64::from(byte))
}
