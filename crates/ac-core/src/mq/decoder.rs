use super::{Context, LEAST_LENGTH};

/// The MQ decoder. As the standard has it, it reads one bits for ever after a marker or the end.
#[derive(Clone, Debug)]
pub struct Decoder<'a> {
    /// The code value less the base, in the high half; bits read ahead in the low half.
    value: u32,
    length: u32,
    bits_ahead: u32,
    /// From the last byte read on.
    code: &'a [u8],
}

impl<'a> Decoder<'a> {
    /// A decoder at the start of `code`.
    pub fn new(code: &'a [u8]) -> Self {
        let value = u32::from(*code.first().unwrap_or(&0xFF)) << 16;
        let mut decoder = Self { value, length: LEAST_LENGTH, bits_ahead: 0, code };
        (0..7).for_each(|_| decoder.shift());
        decoder
    }

    /// Decodes a bit, and lets its context learn.
    #[inline]
    pub fn decode(&mut self, context: &mut Context) -> bool {
        let lower = context.qe();
        let upper = self.length - lower;
        let is_upper = self.value >> 16 >= lower;
        if is_upper {
            (self.value, self.length) = (self.value - (lower << 16), upper);
        } else {
            self.length = lower;
        }
        let bit = context.mps == (is_upper == (upper >= lower));
        if self.length < LEAST_LENGTH {
            context.update(bit);
        }
        while self.length < LEAST_LENGTH {
            self.length <<= 1;
            self.shift();
        }
        bit
    }

    #[inline]
    fn shift(&mut self) {
        if self.bits_ahead == 0 {
            let (byte, bits, step) = match *self.code {
                [0xFF, byte @ 0..=0x8F, ..] => (byte, 7, 1),
                [0..=0xFE, byte, ..] => (byte, 8, 1),
                _ => (0xFF, 8, 0),
            };
            self.value = self.value.wrapping_add(u32::from(byte) << (16 - bits));
            (self.bits_ahead, self.code) = (bits, &self.code[step..]);
        }
        self.value <<= 1;
        self.bits_ahead -= 1;
    }
}
