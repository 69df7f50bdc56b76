//! Square-root-coded frequency tables, in Exp-Golomb codes (Teuhola) of adaptive order.
//!
//! A count is only known to within its square root, so equal steps in the square root spend bits
//! evenly: each symbol then loses about half a bit in all, however often it occurs.

use crate::Error;

/// The entry stored for `count`: about two thirds of its square root, and zero only for zero.
#[inline]
pub(super) fn to_entry(count: u32) -> u16 {
    // IEEE 754 fixes the result of each step, so this is the same on every platform.
    // Adding 2²³ rounds to a whole number in the low bits, which vectorizes where a cast does not.
    ((count as f32).sqrt() * (2.0 / 3.0) + 8_388_608.0).to_bits() as u16
}

/// The frequency that an entry stands for.
#[inline]
pub(super) fn to_frequency(entry: u16) -> u32 {
    u32::from(entry).pow(2)
}

/// The order of the next Exp-Golomb code, which follows the size of the entries before it.
#[derive(Default)]
struct Order {
    /// About four times their recent mean.
    level: u32,
}

impl Order {
    #[inline]
    fn get(&self) -> u32 {
        (self.level / 8 + 1).ilog2()
    }

    #[inline]
    fn update(&mut self, entry: u32) {
        self.level = self.level - self.level / 4 + entry;
    }
}

pub(super) struct FrequencyWriter<'a> {
    code: &'a mut Vec<u8>,
    /// Bits not yet stored, the first lowest, and how many.
    bits: u64,
    count: u32,
    order: Order,
}

impl<'a> FrequencyWriter<'a> {
    pub(super) fn new(code: &'a mut Vec<u8>) -> Self {
        Self { code, bits: 0, count: 0, order: Order::default() }
    }

    pub(super) fn write(&mut self, mut entries: &[u16]) {
        while let Some((&entry, rest)) = entries.split_first() {
            self.exp_golomb(entry.into(), self.order.get());
            self.order.update(entry.into());
            entries = rest;
            if entry == 0 {
                let run = entries.iter().take_while(|&&entry| entry == 0).count();
                self.exp_golomb(run as u32, 0);
                entries = &entries[run..];
            }
        }
    }

    pub(super) fn finish(self) {
        self.code.extend_from_slice(&self.bits.to_le_bytes()[..self.count.div_ceil(8) as usize]);
    }

    #[inline]
    fn exp_golomb(&mut self, number: u32, order: u32) {
        let shifted = u64::from(number) + (1 << order);
        let (width, zeros) = (shifted.ilog2(), shifted.ilog2() - order);
        self.bits |= ((shifted ^ 1 << width) << 1 | 1) << (self.count + zeros);
        self.count += zeros + 1 + width;
        if self.count >= 32 {
            self.code.extend_from_slice(&self.bits.to_le_bytes()[..4]);
            (self.bits, self.count) = (self.bits >> 32, self.count - 32);
        }
    }
}

pub(super) struct FrequencyReader<'a> {
    code: &'a [u8],
    /// In bits.
    position: usize,
    order: Order,
}

impl<'a> FrequencyReader<'a> {
    pub(super) fn new(code: &'a [u8]) -> Self {
        Self { code, position: 0, order: Order::default() }
    }

    pub(super) fn read(&mut self, entries: &mut [u16]) -> Result<(), Error> {
        entries.fill(0);
        let mut index = 0;
        while index < entries.len() {
            let entry = self.exp_golomb(self.order.get())?;
            self.order.update(entry.into());
            entries[index] = entry;
            index += 1 + if entry == 0 { usize::from(self.exp_golomb(0)?) } else { 0 };
        }
        if index == entries.len() { Ok(()) } else { Err(Error::Corrupt) }
    }

    /// The bytes read.
    pub(super) fn finish(self) -> Result<usize, Error> {
        Some(self.position.div_ceil(8))
            .filter(|&size| size <= self.code.len())
            .ok_or(Error::Truncated)
    }

    #[inline]
    fn exp_golomb(&mut self, order: u32) -> Result<u16, Error> {
        let rest = self.code.get(self.position / 8..).unwrap_or_default();
        let word = rest.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; 8];
            padded[..rest.len()].copy_from_slice(rest);
            padded
        });
        let bits = u64::from_le_bytes(word) >> (self.position % 8);
        let zeros = bits.trailing_zeros();
        let width = zeros + order;
        if width > 16 {
            return Err(if bits == 0 && rest.len() < 8 {
                Error::Truncated
            } else {
                Error::Corrupt
            });
        }
        self.position += (zeros + 1 + width) as usize;
        let shifted = 1 << width | bits >> (zeros + 1) & ((1 << width) - 1);
        u16::try_from(shifted - (1 << order)).map_err(|_| Error::Corrupt)
    }
}
