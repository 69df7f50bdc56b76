//! Types 7 to 9: context mixing after Matt Mahoney's PAQ and lpaq, for the smallest payloads.
//!
//! Hashed contexts and a match model each predict a bit, a logistic mixer joins their predictions,
//! and an adaptive probability map (APM) refines the result.

mod contexts;
mod predictor;
mod survey;
mod tree;

use ac_core::{Decode, Decoder, Encode, Encoder, Error};
use ac_io::{BufferCarry, SliceSource};

use crate::codec::{Codec, Job};
use crate::payload::{PayloadReader, PayloadWriter};
use contexts::Contexts;
use predictor::Predictor;
use tree::Tree;

/// A match reaches no further back.
const MAX_WINDOW: usize = 1 << 24;
/// Covers the parts whose size is fixed: the APM, the mixer and the state maps.
const FIXED_MEMORY: usize = 160 << 10;

/// How hard to try.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    Low,
    Medium,
    High,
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
    /// The bytes of the table of contexts, for a block of `size` bytes.
    fn table_size(self, size: usize) -> usize {
        let (per_byte, most) = match self {
            Self::Low => (32, 4 << 20),
            Self::Medium => (128, 32 << 20),
            Self::High => (256, 64 << 20),
        };
        size.saturating_mul(per_byte).min(most)
    }
}

impl Codec for Effort {
    fn encode(&self, job: Job<'_>, payload: &mut PayloadWriter<'_>) {
        let Job { data, stride, size_to_beat } = job;
        // Mixing is slow, and gains nothing on noise that has no copies in it.
        if size_to_beat >= data.len() && !survey::has_copies(data) {
            return;
        }
        if let Ok(code) = dispatch!(self, payload.kernel(), encode(*self, stride, data)) {
            payload.bytes(&code);
        }
    }

    fn decode(&self, payload: &mut PayloadReader<'_>, data: &mut [u8]) -> Result<(), Error> {
        let used = dispatch!(self, payload.kernel(), decode(*self, payload.unread(), data))?;
        payload.bytes(used).map(drop)
    }

    fn working_memory(&self, size: usize) -> u64 {
        let window = 2 * size.min(MAX_WINDOW).next_power_of_two();
        (self.table_size(size) + window + FIXED_MEMORY) as u64
    }

    fn block_size(&self) -> usize {
        match self {
            Self::Low => 4 << 20,
            Self::Medium => 8 << 20,
            Self::High => 16 << 20,
        }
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
            |key, probability| encoder.encode_bit(byte >= key, probability).map(|()| byte >= key),
        )?;
    }
    encoder.finish()
}

/// Fills `data`, and returns how much of `payload` that took.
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
            |_, probability| decoder.decode_bit(probability),
        )?;
    }
    Ok(decoder.finish()?.position())
}
