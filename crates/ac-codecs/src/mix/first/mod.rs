//! Types 7 to 9, which are frozen. Their mixer overflows on repetitive data, so they are only read.

mod contexts;
mod walk;

use ac_core::{Decode, Decoder, Error};
use ac_io::SliceSource;
use ac_models::mix::MatchModel;

use super::tree::Tree;
use crate::codec::{Codec, Job};
use crate::payload::{PayloadReader, PayloadWriter};
use contexts::Contexts;
use walk::{Clues, Walk};

pub(crate) const LOW: First<2, 3> = First { table_per_byte: 32, max_table: 4 << 20 };
pub(crate) const MEDIUM: First<4, 5> = First { table_per_byte: 128, max_table: 32 << 20 };
pub(crate) const HIGH: First<7, 8> = First { table_per_byte: 256, max_table: 64 << 20 };

/// The match model's tables grow with the block up to this size.
const MAX_WINDOW: usize = 1 << 24;
/// Covers the parts whose size has a fixed limit: the APM, the mixer and the state maps.
const FIXED_MEMORY: usize = 160 << 10;

/// The type with `N` contexts. Stable Rust cannot spell `N + 1`, hence `INPUTS`.
pub(crate) struct First<const N: usize, const INPUTS: usize> {
    /// The table of contexts has this many bytes for each of the block, up to `max_table`.
    table_per_byte: usize,
    max_table: usize,
}

impl<const N: usize, const INPUTS: usize> First<N, INPUTS> {
    fn table_size(&self, size: usize) -> usize {
        size.saturating_mul(self.table_per_byte).min(self.max_table)
    }

    /// Fills `data`. `code` gets a position, a key and the probability that the byte is below it.
    #[inline(always)]
    fn find_bytes(
        &self,
        tree: Tree,
        mut contexts: Contexts<N>,
        data: &mut [u8],
        mut code: impl FnMut(usize, u8, u16) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let mut matches = MatchModel::new(data.len().min(MAX_WINDOW));
        let mut walk = Walk::<N, INPUTS>::new(tree, self.table_size(data.len()));
        for position in 0..data.len() {
            let clues = Clues {
                contexts: contexts.after(&data[..position]),
                last_byte: *data[..position].last().unwrap_or(&0),
                expected: matches.expected(),
                length: matches.length() as usize,
            };
            data[position] = walk.code_byte(
                clues,
                #[inline(always)]
                |key, probability| code(position, key, probability),
            )?;
            contexts.update(data[position]);
            matches.update(data[position]);
        }
        Ok(())
    }

    /// Fills `data`, and returns how much of `payload` that took.
    #[inline(always)]
    fn read(&self, payload: &[u8], data: &mut [u8]) -> Result<usize, Error> {
        let mut decoder = Decoder::new(SliceSource::new(payload))?;
        let (record, mut features) = (decoder.decode_bits(16)? as usize, [0; N]);
        for features in &mut features {
            *features = decoder.decode_bits(16)? as u16;
        }
        self.find_bytes(
            Tree::read(&mut decoder)?,
            Contexts::new(features, record),
            data,
            #[inline(always)]
            |_, _, probability| decoder.decode_bit(probability),
        )?;
        Ok(decoder.finish()?.position())
    }

    /// A code under the contexts of order 1 to `N`.
    #[cfg(test)]
    fn write(&self, data: &[u8]) -> Result<Vec<u8>, Error> {
        use ac_core::{Encode, Encoder};

        let mut encoder = Encoder::new(ac_io::BufferCarry::new(Vec::new()));
        let features: [u16; N] = std::array::from_fn(|index| (2 << index) - 1);
        encoder.encode_bits(0, 16)?;
        features.iter().try_for_each(|&features| encoder.encode_bits(features.into(), 16))?;
        let (tree, contexts) = (Tree::write(&mut encoder, data)?, Contexts::new(features, 0));
        self.find_bytes(tree, contexts, &mut data.to_vec(), |position, key, probability| {
            let bit = data[position] >= key;
            encoder.encode_bit(bit, probability).map(|()| bit)
        })?;
        encoder.finish()
    }
}

impl<const N: usize, const INPUTS: usize> Codec for First<N, INPUTS> {
    #[cfg(not(test))]
    fn encode(&self, _: Job<'_>, _: &mut PayloadWriter<'_>) {}

    /// The checks of the decoders need payloads to damage.
    #[cfg(test)]
    fn encode(&self, job: Job<'_>, payload: &mut PayloadWriter<'_>) {
        payload.bytes(&self.write(job.data).unwrap());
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
}
