//! Encodes one message of bytes, by the two passes that `chunks.rs` describes.

use std::ops::Range;

use crate::aligned::Aligned;
use crate::chunks::Chunks;
use crate::span::{Span, Spans};
use crate::{Kernel, MAX_LANES};

/// The rows in a chunk: enough that joining chunks costs little, few enough to stay in cache.
const CHUNK_ROWS: usize = 512;
/// Vector kernels take a multiple of this many symbols, and whole rows.
const STEP: usize = 64;
/// Room for a kernel to store a whole vector when it has fewer digits than that.
pub(crate) const SLACK: usize = 16;

/// Memory that an encoder reuses from one message to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    /// The offsets of the open chunk, in an order of the kernel's choosing.
    offsets: Aligned<u32>,
    digits: Vec<u8>,
    chunks: Chunks,
}

/// Symbols to encode, and the spans that they index.
#[derive(Clone, Copy)]
pub(crate) enum Symbols<'a> {
    Bytes(&'a Spans, &'a [u8]),
    /// Each is a context above a byte.
    Pairs(&'a [Span; 1 << 16], &'a [u16]),
}

impl Symbols<'_> {
    fn len(self) -> usize {
        match self {
            Self::Bytes(_, bytes) => bytes.len(),
            Self::Pairs(_, pairs) => pairs.len(),
        }
    }

    fn slice(self, range: Range<usize>) -> Self {
        match self {
            Self::Bytes(spans, bytes) => Self::Bytes(spans, &bytes[range]),
            Self::Pairs(spans, pairs) => Self::Pairs(spans, &pairs[range]),
        }
    }
}

/// A message being encoded.
pub(crate) struct Encoder<'a> {
    kernel: Kernel,
    lanes: usize,
    lengths: [u32; MAX_LANES],
    /// The symbols in the open chunk.
    open: usize,
    scratch: &'a mut Scratch,
    code: &'a mut Vec<u8>,
    /// Where the decoder's initial values go: each lane's first two digits.
    initial_values: usize,
}

impl<'a> Encoder<'a> {
    /// Starts a message of `symbols` symbols at the end of `code`.
    pub(crate) fn new(
        kernel: Kernel,
        lanes: usize,
        symbols: usize,
        scratch: &'a mut Scratch,
        code: &'a mut Vec<u8>,
    ) -> Self {
        let chunk = symbols.min(CHUNK_ROWS * lanes);
        if scratch.offsets.len() < chunk.max(1) {
            scratch.offsets = Aligned::new(chunk);
            scratch.digits = vec![0; 2 * chunk + SLACK];
        }
        scratch.chunks.truncate(0);
        code.push(lanes.ilog2() as u8);
        let initial_values = code.len();
        code.resize(initial_values + 4 * lanes, 0);
        let kernel = kernel.for_lanes(lanes);
        Self {
            kernel,
            lanes,
            lengths: [u32::MAX; MAX_LANES],
            open: 0,
            scratch,
            code,
            initial_values,
        }
    }

    /// Only the last call may bring a number of symbols that is not a multiple of [`MAX_LANES`].
    pub(crate) fn push(&mut self, mut symbols: Symbols<'_>) {
        let (step, chunk) = (self.lanes.max(STEP), CHUNK_ROWS * self.lanes);
        while symbols.len() > 0 {
            let mut count = symbols.len().min(chunk - self.open);
            if count >= step {
                count -= count % step;
            } else if self.kernel != Kernel::PORTABLE {
                self.close_chunk();
                self.kernel = Kernel::PORTABLE;
            }
            let Scratch { offsets, chunks, .. } = &mut *self.scratch;
            self.kernel.narrow(
                &mut self.lengths[..self.lanes],
                symbols.slice(0..count),
                &mut offsets[self.open..][..count],
                chunks.more_masks(count),
            );
            symbols = symbols.slice(count..symbols.len());
            self.open += count;
            if self.open == chunk {
                self.close_chunk();
            }
        }
    }

    /// Whether some symbol had an empty span. That leaves its lane with no length for good.
    pub(crate) fn has_failed(&self) -> bool {
        self.lengths[..self.lanes].contains(&0)
    }

    fn close_chunk(&mut self) {
        let Scratch { offsets, digits, chunks } = &mut *self.scratch;
        let offsets = &offsets[..std::mem::take(&mut self.open)];
        chunks.close(self.lanes, |values, masks| {
            let start = self.kernel.emit(values, offsets, masks, digits);
            self.code.extend_from_slice(&digits[start..]);
            self.code.len()
        });
    }

    pub(crate) fn finish(mut self) {
        self.close_chunk();
        let values = self.scratch.chunks.join(self.lanes, self.code);
        self.code[self.initial_values..].iter_mut().zip(values).for_each(|(to, byte)| *to = byte);
    }
}
