//! From symbols and raw bits to new offsets.

use std::array::from_fn;

use super::batch::Batch;
use crate::Error;
use crate::lz::header::OFFSET_CONTEXTS;
use crate::lz::symbols::OffsetCode;
use crate::payload::BitReader;

pub(super) struct Offsets<'a> {
    /// What is left in each context.
    symbols: [&'a [u8]; OFFSET_CONTEXTS],
    bits: [BitReader<'a>; OFFSET_CONTEXTS],
    /// For each symbol, its least offset and the width of its raw bits.
    meanings: [(u32, u8); 256],
    low_bits: u32,
}

impl<'a> Offsets<'a> {
    pub(super) fn new(
        code: OffsetCode,
        symbols: [&'a [u8]; OFFSET_CONTEXTS],
        bits: [BitReader<'a>; OFFSET_CONTEXTS],
    ) -> Self {
        // No copy takes an offset of zero.
        let meanings = from_fn(|symbol| code.offsets(symbol as u8).unwrap_or((0, 0)));
        Self { symbols, bits, meanings, low_bits: code.low }
    }

    /// Fills in the new offsets of a batch.
    #[inline(always)]
    pub(super) fn read(&mut self, batch: &mut Batch) -> Result<(), Error> {
        for context in 0..OFFSET_CONTEXTS {
            let (mut bits, low_bits) = (self.bits[context], self.low_bits);
            for (at, symbol) in batch.new[context].deal(&mut self.symbols[context])? {
                let (least, width) = self.meanings[usize::from(symbol)];
                batch.offsets[at] = least + ((bits.read(width.into()) as u32) << low_bits);
            }
            self.bits[context] = bits;
        }
        Ok(())
    }

    /// Checks that all is used up.
    pub(super) fn finish(self) -> Result<(), Error> {
        if self.symbols.iter().any(|left| !left.is_empty()) {
            return Err(Error::Corrupt);
        }
        self.bits.into_iter().try_for_each(BitReader::finish)
    }
}
