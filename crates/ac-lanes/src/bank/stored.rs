//! A bank as bytes. A table of squares stores their roots.

use super::frequencies::{Frequencies, MAX_SYMBOLS};
use crate::Error;
use crate::bits::{BitReader, BitWriter, unzigzag, zigzag};
use crate::counts::{read_entries, write_entries};
use crate::error::fitted;

/// The order of the codes for a table's first symbol and its number of counts.
const HEADER_ORDER: u32 = 4;

pub(super) fn write<'a>(tables: impl ExactSizeIterator<Item = &'a Frequencies>) -> Vec<u8> {
    let (mut bits, mut last_first) = (BitWriter::default(), 0);
    bits.write_exp_golomb(tables.len() as u64, 0);
    for Frequencies { first, counts, escape } in tables {
        let step = i64::from(*first) - std::mem::replace(&mut last_first, i64::from(*first));
        bits.write_exp_golomb(zigzag(step), HEADER_ORDER);
        bits.write_exp_golomb(counts.len() as u64, HEADER_ORDER);
        bits.write_exp_golomb((*escape).into(), 0);
        let roots: Option<Vec<u32>> = counts
            .iter()
            .map(|&count| Some(count.isqrt()).filter(|root| root * root == count))
            .collect();
        bits.write(roots.is_some().into(), 1);
        write_entries(roots.as_ref().unwrap_or(counts), &mut bits);
    }
    bits.as_bytes().to_vec()
}

/// The tables of a stored bank, one by one.
pub(super) struct Reader<'a> {
    bits: BitReader<'a>,
    tables_left: u64,
    first: i32,
}

impl<'a> Reader<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Result<Self, Error> {
        let mut bits = BitReader::new(bytes, 0);
        Ok(Self { tables_left: bits.read_exp_golomb(0)?, bits, first: 0 })
    }

    /// The bytes read.
    pub(super) fn finish(self) -> Result<usize, Error> {
        self.bits.finish()
    }

    fn table(&mut self) -> Result<Frequencies, Error> {
        let step = unzigzag(self.bits.read_exp_golomb(HEADER_ORDER)?);
        self.first = fitted(i64::from(self.first) + step)?;
        let length: usize = fitted(self.bits.read_exp_golomb(HEADER_ORDER)?)?;
        let escape = fitted(self.bits.read_exp_golomb(0)?)?;
        let are_roots = self.bits.read(1)? == 1;
        if length > MAX_SYMBOLS {
            return Err(Error::Corrupt);
        }
        let mut counts = read_entries(length, &mut self.bits)?;
        if are_roots {
            for count in &mut counts {
                *count = count.checked_pow(2).ok_or(Error::Corrupt)?;
            }
        }
        Frequencies::new(self.first, counts, escape)
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Frequencies, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.tables_left = self.tables_left.checked_sub(1)?;
        Some(self.table())
    }
}
