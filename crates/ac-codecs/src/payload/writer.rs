use ac_lanes::{Coder, Model};

use super::BitWriter;
use crate::Kernel;

/// Appends parts to a payload.
pub(crate) struct PayloadWriter<'a> {
    kernel: Kernel,
    lanes: &'a mut Coder,
    payload: &'a mut Vec<u8>,
}

impl<'a> PayloadWriter<'a> {
    pub(crate) fn new(kernel: Kernel, lanes: &'a mut Coder, payload: &'a mut Vec<u8>) -> Self {
        Self { kernel, lanes, payload }
    }

    /// The kernel that the user chose, for a codec's own loops.
    pub(crate) fn kernel(&self) -> Kernel {
        self.kernel
    }

    /// Bytes as they are, without their size.
    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        self.payload.extend_from_slice(bytes);
    }

    pub(crate) fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.payload.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.payload.push(number as u8);
    }

    /// Entropy-codes `symbols` under whichever of the lane coder's models suits them.
    pub(crate) fn sub_stream(&mut self, symbols: &[u8]) {
        let start = self.payload.len();
        let method = self.lanes.compress(Model::Auto, symbols, self.payload);
        let size = self.payload.len() - start;
        // The header is known only now, so it is written behind and turned to the front.
        self.payload.push(method.into());
        self.number(symbols.len() as u64);
        self.number(size as u64);
        self.payload[start..].rotate_left(size);
    }

    pub(crate) fn bit_stream(&mut self, bits: BitWriter) {
        let bytes = bits.finish();
        self.number(bytes.len() as u64);
        self.bytes(&bytes);
    }
}
