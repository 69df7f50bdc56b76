//! Plain bits, each byte filled from its lowest, and Exp-Golomb codes (Teuhola) made of them.

use bytemuck::Pod;

use crate::Error;

/// The most bits that fit a word at any place in a byte.
pub(crate) const WIDEST: u32 = 56;

#[inline(always)]
fn low_bits(word: u64, width: u32) -> u64 {
    word & !(u64::MAX << width)
}

/// Folds signed numbers into unsigned ones: 0, -1, 1, -2 and so on.
#[inline]
pub(crate) fn zigzag(number: i64) -> u64 {
    (number << 1 ^ number >> 63) as u64
}

#[inline]
pub(crate) fn unzigzag(number: u64) -> i64 {
    (number >> 1) as i64 ^ -((number & 1) as i64)
}

#[derive(Clone, Debug, Default)]
pub struct BitWriter {
    /// It runs ahead of the position, so that each write can store a whole word.
    bytes: Vec<u8>,
    position: usize,
    /// The bits of the byte that is not yet full.
    pending: u64,
}

impl BitWriter {
    /// Appends `value`, which must fit `width` bits, at most 64.
    #[inline(always)]
    pub(crate) fn write(&mut self, value: u64, width: u32) {
        if width > WIDEST {
            self.write_narrow(low_bits(value, 32), 32);
            self.write_narrow(value >> 32, width - 32);
        } else {
            self.write_narrow(value, width);
        }
    }

    #[inline(always)]
    fn write_narrow(&mut self, value: u64, width: u32) {
        self.write_all(width as usize, [(value, width)]);
    }

    /// Appends values of at most [`WIDEST`] bits each, and at most `bound` together.
    #[inline(always)]
    pub(crate) fn write_all(&mut self, bound: usize, values: impl IntoIterator<Item = (u64, u32)>) {
        let size = (self.position + bound) / 8 + 8;
        if self.bytes.len() < size {
            self.grow(size);
        }
        let (bytes, mut position, mut pending) = (&mut self.bytes[..], self.position, self.pending);
        for (value, width) in values {
            let (byte, used) = (position / 8, position as u32 % 8);
            pending |= value << used;
            bytes[byte..byte + 8].copy_from_slice(&pending.to_le_bytes());
            pending >>= (used + width) & !7;
            position += width as usize;
        }
        (self.position, self.pending) = (position, pending);
    }

    #[cold]
    fn grow(&mut self, size: usize) {
        self.bytes.resize(size + size.clamp(64, 4096), 0);
    }

    /// Appends a number below 2⁴⁰, in the code of an order below 40.
    pub(crate) fn write_exp_golomb(&mut self, number: u64, order: u32) {
        let shifted = number + (1 << order);
        let zeros = shifted.ilog2() - order;
        self.write_narrow(1 << zeros, zeros + 1);
        self.write_narrow(low_bits(shifted, zeros + order), zeros + order);
    }

    /// Appends a number below `bound` in a truncated binary code, whose lengths differ by one.
    pub(crate) fn write_truncated(&mut self, number: u64, bound: u64) {
        let (width, short) = (bound.ilog2(), (2 << bound.ilog2()) - bound);
        if number < short {
            self.write(number, width);
        } else {
            self.write((number + short) / 2, width);
            self.write((number + short) % 2, 1);
        }
    }

    /// The bits written.
    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// Drops the bits from `position` on.
    pub(crate) fn truncate(&mut self, position: usize) {
        if position < self.position {
            self.position = position;
            self.pending = low_bits(self.bytes[position / 8].into(), position as u32 % 8);
            self.bytes[position / 8] = self.pending as u8;
        }
    }

    /// The bits, padded with zeros.
    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.position.div_ceil(8)]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    /// Starts at the bit `position`.
    #[inline]
    pub(crate) fn new(bytes: &'a [u8], position: usize) -> Self {
        Self { bytes, position }
    }

    #[inline]
    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// Takes `width` bits, at most 64.
    #[inline(always)]
    pub(crate) fn read(&mut self, width: u32) -> Result<u64, Error> {
        if width > WIDEST {
            Ok(self.read_narrow(32)? | self.read_narrow(width - 32)? << 32)
        } else {
            self.read_narrow(width)
        }
    }

    #[inline(always)]
    fn read_narrow(&mut self, width: u32) -> Result<u64, Error> {
        let value = low_bits(self.peek(), width);
        self.skip(width);
        if self.is_past_the_end() { Err(Error::Truncated) } else { Ok(value) }
    }

    #[inline(always)]
    pub(crate) fn skip(&mut self, width: u32) {
        self.position += width as usize;
    }

    #[inline(always)]
    pub(crate) fn is_past_the_end(&self) -> bool {
        self.position > self.bytes.len().saturating_mul(8)
    }

    /// The next [`WIDEST`] bits or more, with zeros past the end.
    #[inline(always)]
    pub(crate) fn peek(&self) -> u64 {
        u64::from_le(padded(self.bytes, self.position / 8)) >> (self.position % 8)
    }

    /// Takes a number below 2⁴¹.
    pub(crate) fn read_exp_golomb(&mut self, order: u32) -> Result<u64, Error> {
        let zeros = self.peek().trailing_zeros().min(41);
        self.read_narrow(zeros + 1)?;
        if zeros + order > 40 {
            return Err(Error::Corrupt);
        }
        Ok((1 << (zeros + order) | self.read_narrow(zeros + order)?) - (1 << order))
    }

    pub(crate) fn read_truncated(&mut self, bound: u64) -> Result<u64, Error> {
        let (start, short) = (self.read(bound.ilog2())?, (2 << bound.ilog2()) - bound);
        Ok(if start < short { start } else { 2 * start + self.read(1)? - short })
    }

    /// Takes the padding, which must be zeros, and returns the bytes read.
    pub(crate) fn finish(mut self) -> Result<usize, Error> {
        match self.read_narrow(self.position.wrapping_neg() as u32 % 8)? {
            0 => Ok(self.position / 8),
            _ => Err(Error::Corrupt),
        }
    }
}

/// The bytes from `start` on, with zeros past the end.
#[inline(always)]
pub(crate) fn padded<T: Pod>(bytes: &[u8], start: usize) -> T {
    #[cold]
    fn pad<T: Pod>(rest: &[u8], padded: &mut T) {
        bytemuck::bytes_of_mut(padded)
            .iter_mut()
            .zip(rest)
            .for_each(|(place, &byte)| *place = byte);
    }
    if let Some(whole) = bytes.get(start..start.wrapping_add(size_of::<T>())) {
        return bytemuck::pod_read_unaligned(whole);
    }
    let mut padded = T::zeroed();
    pad(bytes.get(start..).unwrap_or_default(), &mut padded);
    padded
}
