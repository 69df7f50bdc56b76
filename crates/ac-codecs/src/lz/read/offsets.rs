//! From symbols and raw bits to new offsets.

use std::array::from_fn;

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

    /// Writes so many of each context to the start of `offsets`, one context after another.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        counts: [u8; OFFSET_CONTEXTS],
        mut offsets: &mut [u32],
    ) -> Result<(), Error> {
        for (context, count) in counts.map(usize::from).into_iter().enumerate() {
            let symbols = self.symbols[context].split_off(..count).ok_or(Error::Corrupt)?;
            let (mut bits, low_bits) = (self.bits[context], self.low_bits);
            for (offset, &symbol) in
                offsets.split_off_mut(..count).unwrap_or_default().iter_mut().zip(symbols)
            {
                let (least, width) = self.meanings[usize::from(symbol)];
                *offset = least + ((bits.read(width.into()) as u32) << low_bits);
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
