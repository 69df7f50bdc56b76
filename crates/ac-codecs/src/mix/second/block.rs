//! The arithmetic code of a block: a header, a tree, and segments that may each have other records.

use ac_core::{Decode, Decoder, Encode, Encoder, Error};
use ac_io::{BufferCarry, SliceSource};
use ac_lanes::internal::{Shorts, ShortsTask};

use super::header::Header;
use super::predictor::Predictor;
use super::{Second, calls};
use crate::mix::tree::Tree;

pub(super) const SEGMENT: usize = 1 << 15;
const RECORD_BITS: u32 = 13;
/// The probability that a segment has the records of the one before.
const SAME_RECORD: u16 = 63 << 10;

/// Gives the code of `data`, which is not empty and has been through the header's filter.
pub(super) struct Write<'a, const N: usize, const M: usize> {
    pub(super) effort: &'a Second<N, M>,
    pub(super) header: Header<N>,
    /// For each segment, the length of its records or 0.
    pub(super) records: &'a [usize],
    pub(super) data: &'a [u8],
}

impl<const N: usize, const M: usize> ShortsTask for Write<'_, N, M> {
    type Output = Result<Vec<u8>, Error>;

    #[inline(always)]
    fn run<S: Shorts>(self, zero: S) -> Self::Output {
        let Self { effort, header, records, data } = self;
        let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
        header.write(&mut encoder)?;
        let (tree, mut tables) = (Tree::write(&mut encoder, data)?, effort.tables(data.len()));
        let (mut predictor, mut last_record) =
            (Predictor::new(effort, &header, &tree, &mut tables), 0);
        for (start, &record) in (0..data.len()).step_by(SEGMENT).zip(records) {
            encoder.encode_bit(record != last_record, SAME_RECORD)?;
            if record != std::mem::replace(&mut last_record, record) {
                encoder.encode_bits(record as u64, RECORD_BITS)?;
                predictor.rows.set_record(record, start);
            }
            for position in start..data.len().min(start + SEGMENT) {
                let byte = data[position];
                predictor.code_byte(
                    zero,
                    &data[..position],
                    #[inline(always)]
                    |question, probability| {
                        let bit = question.answer(byte);
                        encoder.encode_bit(bit, probability).map(|()| bit)
                    },
                )?;
                predictor.update(byte, &data[..=position]);
            }
        }
        encoder.finish()
    }
}

/// Fills `data`, and gives how much of `payload` that took.
pub(super) struct Read<'a, const N: usize, const M: usize> {
    pub(super) effort: &'a Second<N, M>,
    pub(super) payload: &'a [u8],
    pub(super) data: &'a mut [u8],
}

impl<const N: usize, const M: usize> ShortsTask for Read<'_, N, M> {
    type Output = Result<usize, Error>;

    #[inline(always)]
    fn run<S: Shorts>(self, zero: S) -> Self::Output {
        let Self { effort, payload, data } = self;
        let mut decoder = Decoder::new(SliceSource::new(payload))?;
        let header = Header::read(&mut decoder)?;
        let (tree, mut tables) = (Tree::read(&mut decoder)?, effort.tables(data.len()));
        let mut predictor = Predictor::new(effort, &header, &tree, &mut tables);
        for start in (0..data.len()).step_by(SEGMENT) {
            if decoder.decode_bit(SAME_RECORD)? {
                predictor.rows.set_record(decoder.decode_bits(RECORD_BITS)? as usize, start);
            }
            for position in start..data.len().min(start + SEGMENT) {
                let byte = predictor.code_byte(
                    zero,
                    &data[..position],
                    #[inline(always)]
                    |_, probability| decoder.decode_bit(probability),
                )?;
                data[position] = byte;
                predictor.update(byte, &data[..=position]);
            }
        }
        if header.has_calls {
            calls::make_relative(data);
        }
        Ok(decoder.finish()?.position())
    }
}
