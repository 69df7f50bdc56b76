//! A bank as bytes: each count as its step from the one before, in an Exp-Golomb code whose order
//! follows the recent steps. A table of squares stores their roots.

use super::frequencies::{Frequencies, MAX_SYMBOLS};
use crate::Error;
use crate::bits::{BitReader, BitWriter, unzigzag, zigzag};

/// The order of the codes for a table's first symbol and its number of counts.
const HEADER_ORDER: u32 = 4;

/// The order of the next step's code.
#[derive(Default)]
struct Order {
    /// About four times the recent steps' mean.
    level: u64,
}

impl Order {
    fn get(&self) -> u32 {
        (self.level / 8 + 1).ilog2()
    }

    fn update(&mut self, step: u64) {
        self.level = self.level - self.level / 4 + step;
    }
}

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

fn write_entries(mut entries: &[u32], bits: &mut BitWriter) {
    let (mut order, mut last) = (Order::default(), 0);
    while let Some((&entry, rest)) = entries.split_first() {
        let step = zigzag(i64::from(entry) - i64::from(last));
        bits.write_exp_golomb(step, order.get());
        order.update(step);
        (entries, last) = (rest, entry);
        if step == 0 && entry <= 1 {
            let run = entries.iter().take_while(|&&next| next == entry).count();
            bits.write_exp_golomb(run as u64, 0);
            entries = &entries[run..];
        }
    }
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
        let mut counts = self.entries(length)?;
        if are_roots {
            for count in &mut counts {
                *count = count.checked_pow(2).ok_or(Error::Corrupt)?;
            }
        }
        Frequencies::new(self.first, counts, escape)
    }

    fn entries(&mut self, length: usize) -> Result<Vec<u32>, Error> {
        if length > MAX_SYMBOLS {
            return Err(Error::Corrupt);
        }
        let (mut entries, mut order, mut entry) = (Vec::with_capacity(length), Order::default(), 0);
        while entries.len() < length {
            let step = self.bits.read_exp_golomb(order.get())?;
            entry = fitted(i64::from(entry) + unzigzag(step))?;
            order.update(step);
            let run = if step == 0 && entry <= 1 { self.bits.read_exp_golomb(0)? } else { 0 };
            if run >= (length - entries.len()) as u64 {
                return Err(Error::Corrupt);
            }
            entries.resize(entries.len() + 1 + run as usize, entry);
        }
        Ok(entries)
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Frequencies, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.tables_left = self.tables_left.checked_sub(1)?;
        Some(self.table())
    }
}

fn fitted<T>(number: impl TryInto<T>) -> Result<T, Error> {
    number.try_into().map_err(|_| Error::Corrupt)
}
