//! Types 7 to 12: context mixing after Matt Mahoney's PAQ and lpaq, for the smallest payloads.
//!
//! Hashed contexts and a match model each predict a bit, a logistic mixer joins their predictions,
//! and an adaptive probability map (APM) refines the result.
//!
//! There are two generations of three types, each with a [`Predictor`] of its own. [`first`] is
//! frozen, and so are the parts that it uses: [`contexts`], [`tree`] and [`walk`]. To improve on one
//! of those, give [`second`] its own.

mod contexts;
pub(crate) mod first;
pub(crate) mod second;
mod survey;
mod tree;
mod walk;

use std::marker::PhantomData;

use ac_core::{Decode, Decoder, Encode, Encoder, Error};
use ac_io::{BufferCarry, SliceSource};

use crate::codec::{Codec, Job};
use crate::payload::{PayloadReader, PayloadWriter};
use contexts::Contexts;
use tree::Tree;

/// A match model's tables grow with the block up to this size.
const MAX_WINDOW: usize = 1 << 24;
/// Covers the parts whose size has a fixed limit: the APM, the mixer and the state maps.
const FIXED_MEMORY: usize = 160 << 10;

/// What a coded bit says about a byte.
#[derive(Clone, Copy)]
enum Question {
    IsAtLeast(u8),
    Is(u8),
}

impl Question {
    #[inline(always)]
    fn answer(self, byte: u8) -> bool {
        match self {
            Self::IsAtLeast(key) => byte >= key,
            Self::Is(expected) => byte == expected,
        }
    }
}

/// The model of a generation, with `N` contexts. `data` is always the block so far.
trait Predictor<const N: usize> {
    /// Whether the library can write its types, and not only read them.
    const IS_WRITTEN: bool;

    /// For a block of `size` bytes, with a `table` of so many bytes for the contexts.
    fn new(tree: Tree, contexts: Contexts<N>, table: usize, size: usize) -> Self;

    /// Finds the next byte. `code` gets each question and the probability of a no.
    fn code_byte(
        &mut self,
        data: &[u8],
        code: impl FnMut(Question, u16) -> Result<bool, Error>,
    ) -> Result<u8, Error>;

    /// Takes the `byte` that was just found, which `data` now ends in.
    fn update(&mut self, byte: u8, data: &[u8]);
}

/// The block type whose predictor is `P`.
pub(crate) struct Mix<P, const N: usize> {
    /// The table of contexts has this many bytes for each of the block, up to `max_table`.
    table_per_byte: usize,
    max_table: usize,
    block_size: usize,
    predictor: PhantomData<P>,
}

impl<P, const N: usize> Mix<P, N> {
    const fn new(table_per_byte: usize, max_table: usize, block_size: usize) -> Self {
        Self { table_per_byte, max_table, block_size, predictor: PhantomData }
    }

    fn table_size(&self, size: usize) -> usize {
        size.saturating_mul(self.table_per_byte).min(self.max_table)
    }

    #[inline(always)]
    fn write(&self, data: &[u8], stride: Option<usize>) -> Result<Vec<u8>, Error>
    where
        P: Predictor<N>,
    {
        let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
        let (features, record) = survey::choose::<N>(data, stride);
        encoder.encode_bits(record as u64, 16)?;
        features.iter().try_for_each(|&features| encoder.encode_bits(features.into(), 16))?;
        let (tree, contexts) = (Tree::write(&mut encoder, data)?, Contexts::new(features, record));
        let mut predictor = P::new(tree, contexts, self.table_size(data.len()), data.len());
        for (position, &byte) in data.iter().enumerate() {
            predictor.code_byte(
                &data[..position],
                #[inline(always)]
                |question, probability| {
                    let bit = question.answer(byte);
                    encoder.encode_bit(bit, probability).map(|()| bit)
                },
            )?;
            predictor.update(byte, &data[..=position]);
        }
        encoder.finish()
    }

    /// Fills `data`, and returns how much of `payload` that took.
    #[inline(always)]
    fn read(&self, payload: &[u8], data: &mut [u8]) -> Result<usize, Error>
    where
        P: Predictor<N>,
    {
        let mut decoder = Decoder::new(SliceSource::new(payload))?;
        let (record, mut features) = (decoder.decode_bits(16)? as usize, [0; N]);
        for features in &mut features {
            *features = decoder.decode_bits(16)? as u16;
        }
        let (tree, contexts) = (Tree::read(&mut decoder)?, Contexts::new(features, record));
        let mut predictor = P::new(tree, contexts, self.table_size(data.len()), data.len());
        for position in 0..data.len() {
            data[position] = predictor.code_byte(
                &data[..position],
                #[inline(always)]
                |_, probability| decoder.decode_bit(probability),
            )?;
            predictor.update(data[position], &data[..=position]);
        }
        Ok(decoder.finish()?.position())
    }
}

impl<P: Predictor<N>, const N: usize> Codec for Mix<P, N> {
    fn encode(&self, job: Job<'_>, payload: &mut PayloadWriter<'_>) {
        let Job { data, stride, size_to_beat, .. } = job;
        // Mixing is slow, and gains nothing on noise that has no copies in it.
        if P::IS_WRITTEN
            && (size_to_beat < data.len() || survey::has_copies(data))
            && let Ok(code) = payload.kernel().run(
                #[inline(always)]
                || self.write(data, stride),
            )
        {
            payload.bytes(&code);
        }
    }

    fn decode(&self, payload: &mut PayloadReader<'_>, data: &mut [u8]) -> Result<(), Error> {
        let used = payload.kernel().run(
            #[inline(always)]
            || self.read(payload.unread(), data),
        )?;
        payload.bytes(used).map(drop)
    }

    fn working_memory(&self, size: usize) -> u64 {
        let matcher = 2 * size.min(MAX_WINDOW).next_power_of_two();
        (self.table_size(size) + matcher + FIXED_MEMORY) as u64
    }

    fn block_size(&self, _: u32) -> usize {
        self.block_size
    }
}
