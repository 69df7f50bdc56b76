//! The header of a segment.

use crate::Error;
use crate::bits::{BitReader, BitWriter};
use crate::tolerance::Tolerance;

/// The orders of the Exp-Golomb codes of the counts. The last is there only with a tolerance.
const ORDERS: [u32; 5] = [8, 6, 0, 0, 0];
/// The bits that announce a tolerance, and their number. No other header starts so: its segment
/// would be empty, and yet not the last.
const MARKER: (u64, u32) = (1 << 4, 13);
const TOLERANCE_BITS: u32 = 14;

#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub(super) tolerance: Option<Tolerance>,
    pub(super) lanes: usize,
    pub(super) is_last: bool,
    /// Intervals and raw values.
    pub(super) items: usize,
    /// The bytes of digits, of bits, of checks and of moves.
    pub(super) sizes: [usize; 4],
}

impl Header {
    pub(super) fn to_bytes(self) -> Vec<u8> {
        let mut bits = BitWriter::default();
        if let Some(Tolerance(tolerance)) = self.tolerance {
            bits.write(MARKER.0, MARKER.1);
            bits.write(tolerance.into(), TOLERANCE_BITS);
        }
        bits.write(self.lanes.ilog2().into(), 3);
        bits.write(self.is_last.into(), 1);
        let [digits, raw, checks, moves] = self.sizes;
        let counts = [self.items, digits / 2, raw, checks / 2, moves];
        for (count, order) in counts.into_iter().zip(orders(self.tolerance)) {
            bits.write_exp_golomb(count as u64, order);
        }
        bits.as_bytes().to_vec()
    }

    /// The header at the start of `code`, and its size.
    pub(super) fn read(code: &[u8]) -> Result<(Self, usize), Error> {
        let mut bits = BitReader::new(code, 0);
        let mut tolerance = None;
        if bits.peek() % (1 << MARKER.1) == MARKER.0 {
            bits.skip(MARKER.1);
            tolerance = Some(Tolerance(bits.read(TOLERANCE_BITS)? as u16));
        }
        let (lanes, is_last) = (1 << bits.read(3)?, bits.read(1)? == 1);
        let mut counts = [0; 5];
        for (count, order) in counts.iter_mut().zip(orders(tolerance)) {
            // Positions in bits then fit 32 bits too.
            *count = match bits.read_exp_golomb(order)? {
                number @ 0..0x1000_0000 => number as usize,
                _ => return Err(Error::Corrupt),
            };
        }
        let [items, digits, raw, checks, moves] = counts;
        let sizes = [2 * digits, raw, 2 * checks, moves];
        Ok((Self { tolerance, lanes, is_last, items, sizes }, bits.finish()?))
    }
}

fn orders(tolerance: Option<Tolerance>) -> impl Iterator<Item = u32> {
    ORDERS.into_iter().take(4 + usize::from(tolerance.is_some()))
}
