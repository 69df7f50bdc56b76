use ac_lanes::{Coder, IntegerEncoder, Method, Model};

use super::BitWriter;
use crate::{Kernel, lz};

/// What a writer codes with. Reuse them to reuse their working memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Coders {
    pub(crate) kernel: Kernel,
    /// One that looks for a stride, one that is given it, and one that is given its number of lanes.
    lanes: Coder,
    strided: Coder,
    counted: Coder,
    integers: IntegerEncoder,
    lz: lz::Scratch,
}

impl Coders {
    pub(crate) fn new(kernel: Kernel) -> Self {
        let (lanes, integers) =
            (Coder::new().with_kernel(kernel), IntegerEncoder::new().with_kernel(kernel));
        Self {
            kernel,
            strided: lanes.clone(),
            counted: lanes.clone(),
            lanes,
            integers,
            lz: lz::Scratch::default(),
        }
    }

    /// Appends a payload of type 1 to 6. A `stride` is 1 to 256.
    pub(crate) fn compress(
        &mut self,
        model: Model,
        stride: Option<usize>,
        data: &[u8],
        payload: &mut Vec<u8>,
    ) -> Method {
        let Some(stride) = stride else { return self.lanes.compress(model, data, payload) };
        self.strided = std::mem::take(&mut self.strided).with_stride(stride).unwrap_or_default();
        self.strided.compress(model, data, payload)
    }
}

/// Appends parts to a payload.
pub(crate) struct PayloadWriter<'a> {
    coders: &'a mut Coders,
    payload: &'a mut Vec<u8>,
}

impl<'a> PayloadWriter<'a> {
    pub(crate) fn new(coders: &'a mut Coders, payload: &'a mut Vec<u8>) -> Self {
        Self { coders, payload }
    }

    /// The kernel that the user chose, for a codec's own loops.
    pub(crate) fn kernel(&self) -> Kernel {
        self.coders.kernel
    }

    pub(crate) fn lz_scratch(&mut self) -> &mut lz::Scratch {
        &mut self.coders.lz
    }

    /// The size of what `write` would append.
    pub(crate) fn size_of(&mut self, write: impl FnOnce(&mut Self)) -> usize {
        let start = self.payload.len();
        write(self);
        self.payload.drain(start..).len()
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

    pub(crate) fn signed_number(&mut self, number: i64) {
        self.number((number << 1 ^ number >> 63) as u64);
    }

    /// Entropy-codes `values`. Give the length of a `row` if they are a grid.
    pub(crate) fn integers(&mut self, values: &[i32], row: Option<usize>) {
        self.coders.integers.encode(values, row, self.payload);
    }

    /// Entropy-codes `symbols` under whichever of the lane coder's models suits them, in records of
    /// `stride` bytes if that is known.
    pub(crate) fn sub_stream(&mut self, symbols: &[u8], stride: Option<usize>) {
        let start = self.payload.len();
        let method = self.coders.compress(Model::Auto, stride, symbols, self.payload);
        self.end_sub_stream(start, method, symbols);
    }

    /// As [`sub_stream`](Self::sub_stream), for a codec that knows the model, and is spared the
    /// search. It may also choose the number of `lanes`: a power of two, at most 128.
    pub(crate) fn sub_stream_under(&mut self, model: Model, lanes: Option<usize>, symbols: &[u8]) {
        let (start, Coders { lanes: usual, counted, .. }) = (self.payload.len(), &mut *self.coders);
        if let Some(lanes) = lanes {
            *counted = std::mem::take(counted).with_lanes(lanes).unwrap_or_default();
        }
        let coder = if lanes.is_some() { counted } else { usual };
        let method = coder.compress(model, symbols, self.payload);
        self.end_sub_stream(start, method, symbols);
    }

    fn end_sub_stream(&mut self, start: usize, method: Method, symbols: &[u8]) {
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
