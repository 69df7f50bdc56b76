use alloc::vec::Vec;

use super::{Context, LEAST_LENGTH};

/// The MQ encoder. The [module](super) has an example.
#[derive(Clone, Debug)]
#[must_use = "the code is incomplete until `finish` is called"]
pub struct Encoder {
    /// From the low end: 16 active bits, 3 spacer bits, the next byte, and its carry.
    base: u32,
    length: u32,
    shifts_to_byte: u32,
    code: Vec<u8>,
}

impl Encoder {
    /// An encoder with an empty code.
    pub const fn new() -> Self {
        Self { base: 0, length: LEAST_LENGTH, shifts_to_byte: 12, code: Vec::new() }
    }

    /// Encodes `bit`, and lets its context learn.
    #[inline]
    pub fn encode(&mut self, context: &mut Context, bit: bool) {
        let lower = context.qe();
        let upper = self.length - lower;
        // The conditional exchange: the MPS takes the larger part, which is not always the upper.
        if (bit == context.mps) == (upper >= lower) {
            (self.base, self.length) = (self.base + lower, upper);
        } else {
            self.length = lower;
        }
        if self.length < LEAST_LENGTH {
            context.update(bit);
        }
        while self.length < LEAST_LENGTH {
            self.length <<= 1;
            self.shift(1);
        }
    }

    /// Ends the code as JBIG2 does, with the marker `FF AC`.
    pub fn finish(self) -> Vec<u8> {
        let mut code = self.finish_jpeg2000();
        code.extend([0xFF, 0xAC]);
        code
    }

    /// Ends the code as JPEG 2000 does by default: with no marker, and never on an `FF`.
    ///
    /// The decoder needs a slice that ends with the code, or has a marker right after it.
    ///
    /// ```
    /// use ac_core::mq::{Context, Decoder, Encoder};
    ///
    /// let mut encoder = Encoder::new();
    /// encoder.encode(&mut Context::default(), true);
    /// let code = encoder.clone().finish_jpeg2000();
    /// assert!(Decoder::new(&code).decode(&mut Context::default()));
    /// assert_eq!(encoder.finish(), [&code[..], &[0xFF, 0xAC]].concat());
    /// ```
    #[doc(alias = "flush")]
    pub fn finish_jpeg2000(mut self) -> Vec<u8> {
        // As many one bits as the interval allows: a decoder supplies ones after the end.
        let ones = self.base | 0xFFFF;
        self.base = if ones < self.base + self.length { ones } else { ones - LEAST_LENGTH };
        self.shift(self.shifts_to_byte);
        self.shift(self.shifts_to_byte);
        self.code.pop_if(|last| *last == 0xFF);
        self.code
    }

    #[inline]
    fn shift(&mut self, bits: u32) {
        self.base <<= bits;
        self.shifts_to_byte -= bits;
        if self.shifts_to_byte > 0 {
            return;
        }
        const CARRY: u32 = 1 << 27;
        if let Some(last @ 0..=0xFE) = self.code.last_mut() {
            *last += u8::from(self.base >= CARRY);
            self.base &= CARRY - 1;
        }
        // After FF a byte takes seven bits, and its top bit takes the carry instead.
        self.shifts_to_byte = if self.code.last() == Some(&0xFF) { 7 } else { 8 };
        let kept = 27 - self.shifts_to_byte;
        self.code.push((self.base >> kept) as u8);
        self.base &= (1 << kept) - 1;
    }
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}
