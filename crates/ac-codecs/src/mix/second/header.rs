//! What a payload states before its tree.

use ac_core::{Decode, Encode, Error};

use super::context::Context;

#[derive(Clone, Copy)]
pub(super) struct Header<const N: usize> {
    /// Whether the data went through [the filter for calls](super::calls).
    pub(super) has_calls: bool,
    /// What ends a field. A line feed means that lines have none.
    pub(super) separator: u8,
    /// From 1 to 16. The first match model hashes the last `64 / gear_shift` bytes.
    pub(super) gear_shift: u32,
    pub(super) contexts: [Context; N],
}

impl<const N: usize> Header<N> {
    pub(super) fn write(&self, encoder: &mut impl Encode) -> Result<(), Error> {
        encoder.encode_bits(self.has_calls.into(), 1)?;
        encoder.encode_bits(self.separator.into(), 8)?;
        encoder.encode_bits((self.gear_shift - 1).into(), 4)?;
        self.contexts.iter().try_for_each(|context| context.write(encoder))
    }

    pub(super) fn read(decoder: &mut impl Decode) -> Result<Self, Error> {
        let mut header = Self {
            has_calls: decoder.decode_bits(1)? == 1,
            separator: decoder.decode_bits(8)? as u8,
            gear_shift: decoder.decode_bits(4)? as u32 + 1,
            contexts: [Context::default(); N],
        };
        for context in &mut header.contexts {
            *context = Context::read(decoder)?;
        }
        Ok(header)
    }
}
