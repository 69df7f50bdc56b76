//! From symbols and raw bits to the lengths that tokens cannot hold.

use ac_lanes::internal::top_bits;

use super::batch::{BATCH, Batch};
use super::mask::Mask;
use crate::Error;
use crate::lz::symbols::{SHORT_LENGTHS, long_lengths};
use crate::payload::BitReader;

pub(super) struct Lengths<'a> {
    /// What is left: for literals, and for matches.
    pub(super) symbols: [&'a [u8]; 2],
    pub(super) bits: BitReader<'a>,
}

impl Lengths<'_> {
    /// Completes the lengths of a batch.
    #[inline(always)]
    pub(super) fn read(&mut self, batch: &mut Batch) -> Result<(), Error> {
        let (mut symbols, mut any) = ([[0; BATCH]; 2], 0);
        for (kind, symbols) in symbols.iter_mut().enumerate() {
            for (at, symbol) in batch.long[kind].deal(&mut self.symbols[kind])? {
                batch.lengths[kind][at] += u32::from(symbol);
                (symbols[at], any) = (symbol, any | symbol);
            }
        }
        if u32::from(any) < SHORT_LENGTHS {
            return Ok(());
        }
        const { assert!(SHORT_LENGTHS == 0x80) };
        // Symbols with the top bit set have raw bits, in one stream for both kinds.
        for at in Mask(top_bits(&symbols[0]) | top_bits(&symbols[1])) {
            for (lengths, symbols) in batch.lengths.iter_mut().zip(&symbols) {
                if u32::from(symbols[at]) >= SHORT_LENGTHS {
                    let (least, width) = long_lengths(symbols[at]).ok_or(Error::Corrupt)?;
                    lengths[at] += least - u32::from(symbols[at]) + self.bits.read(width) as u32;
                }
            }
        }
        Ok(())
    }

    /// Checks that all is used up.
    pub(super) fn finish(self) -> Result<(), Error> {
        if self.symbols.iter().any(|left| !left.is_empty()) {
            return Err(Error::Corrupt);
        }
        self.bits.finish()
    }
}
