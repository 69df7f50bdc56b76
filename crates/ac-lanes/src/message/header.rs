//! The header of a segment.

use crate::Error;
use crate::bits::{BitReader, BitWriter};

/// The orders of the Exp-Golomb codes of the four counts.
const ORDERS: [u32; 4] = [8, 6, 0, 0];

#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub(super) lanes: usize,
    pub(super) is_last: bool,
    /// Intervals and raw values.
    pub(super) items: usize,
    /// The bytes of digits, of bits and of checks.
    pub(super) sizes: [usize; 3],
}

impl Header {
    pub(super) fn to_bytes(self) -> Vec<u8> {
        let mut bits = BitWriter::default();
        bits.write(self.lanes.ilog2().into(), 3);
        bits.write(self.is_last.into(), 1);
        let [digits, raw, checks] = self.sizes;
        for (count, order) in [self.items, digits / 2, raw, checks / 2].into_iter().zip(ORDERS) {
            bits.write_exp_golomb(count as u64, order);
        }
        bits.as_bytes().to_vec()
    }

    /// The header at the start of `code`, and its size.
    pub(super) fn read(code: &[u8]) -> Result<(Self, usize), Error> {
        let mut bits = BitReader::new(code, 0);
        let (lanes, is_last) = (1 << bits.read(3)?, bits.read(1)? == 1);
        let mut counts = [0; 4];
        for (count, order) in counts.iter_mut().zip(ORDERS) {
            // Positions in bits then fit 32 bits too.
            *count = match bits.read_exp_golomb(order)? {
                number @ 0..0x1000_0000 => number as usize,
                _ => return Err(Error::Corrupt),
            };
        }
        let [items, digits, raw, checks] = counts;
        Ok((Self { lanes, is_last, items, sizes: [2 * digits, raw, 2 * checks] }, bits.finish()?))
    }
}
