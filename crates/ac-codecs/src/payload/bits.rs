//! Raw bits, lowest first.

use crate::Error;

/// The low `width` bits of `bits`, for a width of at most 64.
#[inline]
fn low_bits(bits: u128, width: u32) -> u64 {
    debug_assert!(width <= u64::BITS);
    (bits & ((1 << width) - 1)) as u64
}

/// Gathers a bit stream, which then goes to a [`PayloadWriter`](super::PayloadWriter) whole.
#[derive(Default)]
pub(crate) struct BitWriter {
    bytes: Vec<u8>,
    /// Fewer than 64 bits that are not yet in `bytes`, and how many.
    pending: u128,
    count: u32,
}

impl BitWriter {
    /// Appends the low `width` bits of `value`. The width is at most 64.
    #[inline]
    pub(crate) fn write(&mut self, value: u64, width: u32) {
        self.pending |= u128::from(low_bits(value.into(), width)) << self.count;
        self.count += width;
        if self.count >= u64::BITS {
            self.bytes.extend_from_slice(&(self.pending as u64).to_le_bytes());
            (self.pending, self.count) = (self.pending >> u64::BITS, self.count - u64::BITS);
        }
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        let size = self.count.div_ceil(8) as usize;
        self.bytes.extend_from_slice(&self.pending.to_le_bytes()[..size]);
        self.bytes
    }
}

/// Reads what a [`BitWriter`] wrote.
#[derive(Default)]
pub(crate) struct BitReader<'a> {
    unread: &'a [u8],
    /// The bits of the first unread byte that are already taken: fewer than eight.
    taken: u32,
}

impl<'a> BitReader<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { unread: bytes, taken: 0 }
    }

    /// The next `width` bits. The width is at most 64: check one that comes from the payload.
    #[inline]
    #[allow(dead_code, reason = "for codecs that read field by field")]
    pub(crate) fn read(&mut self, width: u32) -> Result<u64, Error> {
        let end = self.taken + width;
        let needed = self.unread.get(..end.div_ceil(8) as usize).ok_or(Error::Truncated)?;
        let bits = match self.unread.first_chunk() {
            Some(&bytes) => u128::from_le_bytes(bytes),
            None => needed.iter().rfold(0, |bits, &byte| bits << 8 | u128::from(byte)),
        };
        let value = low_bits(bits >> self.taken, width);
        (self.unread, self.taken) = (&self.unread[end as usize / 8..], end % 8);
        Ok(value)
    }

    /// Gives each of `items` the next bits, of a width from 0 to 56 that stands beside it.
    #[inline(always)]
    pub(crate) fn read_each<T>(
        &mut self,
        items: &mut [T],
        widths: &[i32],
        take: impl Fn(&mut T, u64),
    ) -> Result<(), Error> {
        let mut place = self.taken as usize;
        for (item, &width) in items.iter_mut().zip(widths) {
            let word = match self.unread.get(place / 8..place / 8 + 8) {
                Some(bytes) => u64::from_le_bytes(bytes.as_chunks().0[0]),
                None => self
                    .unread
                    .iter()
                    .skip(place / 8)
                    .rfold(0, |word, &byte| word << 8 | u64::from(byte)),
            };
            take(item, word >> (place % 8) & ((1 << width) - 1));
            place += width as usize;
        }
        self.unread.get(..place.div_ceil(8)).ok_or(Error::Truncated)?;
        (self.unread, self.taken) = (&self.unread[place / 8..], place as u32 % 8);
        Ok(())
    }

    /// Checks that only padding is left.
    pub(crate) fn finish(self) -> Result<(), Error> {
        match self.unread {
            [] => Ok(()),
            [last] if self.taken > 0 && last >> self.taken == 0 => Ok(()),
            _ => Err(Error::Corrupt),
        }
    }
}
