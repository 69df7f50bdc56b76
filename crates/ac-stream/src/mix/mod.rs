//! Context mixing: the block types made for size. `docs/format.md` specifies them.

mod contexts;
mod predictor;
mod survey;
mod tree;

use ac_core::{Decode, Decoder, Encode, Encoder, Error};
use ac_io::{BufferCarry, SliceSource};

use crate::Kernel;
use contexts::Contexts;
use predictor::Predictor;
pub(crate) use survey::has_copies;
use tree::Tree;

/// A match reaches no further back.
const MAX_WINDOW: usize = 1 << 24;
/// Covers the parts whose size is fixed: the map, the mixer and what the histories mean.
const FIXED_MEMORY: usize = 160 << 10;

/// How hard to try. The number is both the level and the block type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    Low = 7,
    Medium = 8,
    High = 9,
}

/// Calls a function with the effort's number of contexts and of mixer inputs, on a kernel.
macro_rules! dispatch {
    ($effort:expr, $kernel:expr, $function:ident $arguments:tt) => {
        match $effort {
            Effort::Low => $kernel.run(#[inline(always)] || $function::<2, 3> $arguments),
            Effort::Medium => $kernel.run(#[inline(always)] || $function::<4, 5> $arguments),
            Effort::High => $kernel.run(#[inline(always)] || $function::<7, 8> $arguments),
        }
    };
}

impl Effort {
    pub(crate) fn from_number(number: u32) -> Option<Self> {
        [Self::Low, Self::Medium, Self::High].into_iter().find(|&effort| effort as u32 == number)
    }

    pub(crate) fn block_size(self) -> usize {
        1 << (15 + self as u32)
    }

    /// The bytes of the table of contexts, for a block of `size` bytes.
    fn table_size(self, size: usize) -> usize {
        let (per_byte, most) = match self {
            Self::Low => (32, 4 << 20),
            Self::Medium => (128, 32 << 20),
            Self::High => (256, 64 << 20),
        };
        size.saturating_mul(per_byte).min(most)
    }

    /// The most that coding a block of `size` bytes allocates.
    pub(crate) fn working_memory(self, size: usize) -> usize {
        self.table_size(size) + 2 * size.min(MAX_WINDOW).next_power_of_two() + FIXED_MEMORY
    }

    /// The payload for `data`, which is not empty. A `stride` is taken as the length of its records.
    pub(crate) fn encode(
        self,
        kernel: Kernel,
        stride: Option<usize>,
        data: &[u8],
    ) -> Result<Vec<u8>, Error> {
        dispatch!(self, kernel, encode(self, stride, data))
    }

    /// Fills `data`, and returns how much of `payload` that took.
    pub(crate) fn decode(
        self,
        kernel: Kernel,
        payload: &[u8],
        data: &mut [u8],
    ) -> Result<usize, Error> {
        dispatch!(self, kernel, decode(self, payload, data))
    }
}

#[inline(always)]
fn encode<const N: usize, const INPUTS: usize>(
    effort: Effort,
    stride: Option<usize>,
    data: &[u8],
) -> Result<Vec<u8>, Error> {
    let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
    let (features, record) = survey::choose::<N>(data, stride);
    encoder.encode_bits(record as u64, 16)?;
    features.iter().try_for_each(|&features| encoder.encode_bits(features.into(), 16))?;
    let (tree, contexts) = (Tree::write(&mut encoder, data)?, Contexts::new(features, record));
    let mut predictor = Predictor::<N, INPUTS>::new(
        tree,
        contexts,
        effort.table_size(data.len()),
        data.len().min(MAX_WINDOW),
    );
    for (position, &byte) in data.iter().enumerate() {
        predictor.code_byte(
            &data[..position],
            #[inline(always)]
            |key, chance| encoder.encode_bit(byte >= key, chance).map(|()| byte >= key),
        )?;
    }
    encoder.finish()
}

#[inline(always)]
fn decode<const N: usize, const INPUTS: usize>(
    effort: Effort,
    payload: &[u8],
    data: &mut [u8],
) -> Result<usize, Error> {
    let mut decoder = Decoder::new(SliceSource::new(payload))?;
    let (record, mut features) = (decoder.decode_bits(16)? as usize, [0; N]);
    for features in &mut features {
        *features = decoder.decode_bits(16)? as u16;
    }
    let (tree, contexts) = (Tree::read(&mut decoder)?, Contexts::new(features, record));
    let mut predictor = Predictor::<N, INPUTS>::new(
        tree,
        contexts,
        effort.table_size(data.len()),
        data.len().min(MAX_WINDOW),
    );
    for position in 0..data.len() {
        data[position] = predictor.code_byte(
            &data[..position],
            #[inline(always)]
            |_, chance| decoder.decode_bit(chance),
        )?;
    }
    Ok(decoder.finish()?.position())
}
