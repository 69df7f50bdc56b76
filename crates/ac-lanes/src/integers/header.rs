//! The model at the start of a code.

use super::Bin;
use super::contexts::Rule;
use super::entry::MAX_PRECISION;
use super::filter::{Filter, MAX_TAPS};
use crate::Error;
use crate::bits::{BitReader, BitWriter, unzigzag, zigzag};
use crate::counts::{normalize, read_entries, write_entries};
use crate::error::fitted;
use crate::message::Interval;

pub(super) const MAX_ROW: usize = 1 << 15;
const MIN_PRECISION: u32 = MAX_PRECISION - 3;
/// The orders of the Exp-Golomb codes of small numbers and of large ones.
const SMALL: u32 = 3;
const LARGE: u32 = 8;
/// That of the number of a stream's digits.
pub(super) const DIGITS_ORDER: u32 = 7;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Header {
    pub(super) lanes: usize,
    /// The length of a row, unless the integers are a series.
    pub(super) row: Option<usize>,
    /// Only a series has one.
    pub(super) filter: Option<Filter>,
    /// Without one, there is one table.
    pub(super) rule: Option<Rule>,
    /// The counts of a table add up to `2^precision`.
    pub(super) precision: u32,
    pub(super) bins: Vec<Bin>,
    /// The square root of each bin's count, table by table.
    pub(super) roots: Vec<u32>,
}

impl Header {
    /// Which streams there are: of the low raw bits, of the high ones, and of the bins.
    pub(super) fn streams(&self) -> [bool; 3] {
        let widest = self.bins.iter().map(|bin| bin.width).max().unwrap_or(0);
        [widest > 0, widest > 16, self.bins.len() > 1]
    }

    /// The intervals of the bins, table by table.
    pub(super) fn tables(&self) -> impl Iterator<Item = Vec<Interval>> {
        self.roots.chunks(self.bins.len()).map(|roots| {
            let mut counts: Vec<u64> = roots.iter().map(|&root| u64::from(root).pow(2)).collect();
            counts[0] += u64::from(roots.iter().all(|&root| root == 0));
            normalize(&counts, 1 << self.precision)
        })
    }

    pub(super) fn write(&self, code: &mut Vec<u8>) {
        let mut bits = BitWriter::default();
        bits.write(self.lanes.ilog2().into(), 3);
        bits.write((self.precision - MIN_PRECISION).into(), 2);
        bits.write(self.rule.map_or(0, |rule| rule.resolution + 1).into(), 3);
        self.rule.iter().for_each(|rule| bits.write(rule.rate.into(), 2));
        bits.write_exp_golomb(self.row.unwrap_or(0) as u64, 0);
        if self.row.is_none() {
            write_filter(self.filter.as_ref(), &mut bits);
        }
        write_bins(&self.bins, self.rule.is_some(), &mut bits);
        if self.bins.len() > 1 {
            self.roots.chunks(self.bins.len()).for_each(|roots| write_entries(roots, &mut bits));
        }
        code.extend_from_slice(bits.as_bytes());
    }

    /// The header at the start of `code`, and its size.
    pub(super) fn read(code: &[u8]) -> Result<(Self, usize), Error> {
        let mut bits = BitReader::new(code, 0);
        let (lanes, precision) = (1 << bits.read(3)?, MIN_PRECISION + bits.read(2)? as u32);
        let rule = match (bits.read(3)? as u32).checked_sub(1) {
            None => None,
            Some(resolution @ ..=Rule::MAX_RESOLUTION) => {
                Some(Rule { resolution, rate: bits.read(2)? as u32 })
            }
            Some(_) => return Err(Error::Corrupt),
        };
        let (row, filter) = match fitted(bits.read_exp_golomb(0)?)? {
            0 => (None, read_filter(&mut bits)?),
            row if row > lanes && row <= MAX_ROW => (Some(row), None),
            _ => return Err(Error::Corrupt),
        };
        let (bins, mut roots) = (read_bins(1 << precision, rule.is_some(), &mut bits)?, Vec::new());
        for _ in 0..rule.map_or(1, Rule::tables) {
            match bins.len() {
                1 => roots.push(1),
                count => roots.extend(read_entries(count, &mut bits)?),
            }
        }
        roots.iter().try_for_each(|&root| fitted::<u16>(root).map(drop))?;
        Ok((Self { lanes, row, filter, rule, precision, bins, roots }, bits.finish()?))
    }
}

fn write_filter(filter: Option<&Filter>, bits: &mut BitWriter) {
    bits.write_exp_golomb(filter.map_or(0, |filter| filter.weights.len() as u64), 0);
    if let Some(Filter { weights, shift }) = filter {
        bits.write((*shift).into(), 4);
        weights.iter().for_each(|&weight| bits.write_exp_golomb(zigzag(weight.into()), LARGE));
    }
}

fn read_filter(bits: &mut BitReader<'_>) -> Result<Option<Filter>, Error> {
    let taps = match fitted(bits.read_exp_golomb(0)?)? {
        0 => return Ok(None),
        taps @ ..=MAX_TAPS => taps,
        _ => return Err(Error::Corrupt),
    };
    let shift = bits.read(4)? as u32;
    let weights = (0..taps).map(|_| fitted(unzigzag(bits.read_exp_golomb(LARGE)?)));
    Ok(Some(Filter { shift, weights: weights.collect::<Result<_, _>>()? }))
}

/// A bin that ends at zero, as if it came before the first.
const NO_BIN: Bin = Bin { base: -1, width: 0, level: 0 };

fn write_bins(bins: &[Bin], has_levels: bool, bits: &mut BitWriter) {
    bits.write_exp_golomb(bins.len() as u64 - 1, SMALL);
    let step = |from: u32, to: u32| zigzag(i64::from(to) - i64::from(from));
    for (before, bin) in [&NO_BIN].into_iter().chain(bins).zip(bins) {
        let gap = bin.base.wrapping_sub(before.end());
        bits.write((gap != 0).into(), 1);
        if gap != 0 {
            // Bins lie on powers of two, so most of a gap is zeros.
            bits.write(gap.trailing_zeros().into(), 5);
            bits.write_exp_golomb(zigzag((gap >> gap.trailing_zeros() >> 1).into()), 0);
        }
        bits.write_exp_golomb(step(before.width, bin.width), 0);
        if has_levels {
            bits.write_exp_golomb(step(before.level, bin.level), 0);
        }
    }
}

fn read_bins(most: u64, has_levels: bool, bits: &mut BitReader<'_>) -> Result<Vec<Bin>, Error> {
    let step = |from: u32, bits: &mut BitReader<'_>| match i64::from(from)
        + unzigzag(bits.read_exp_golomb(0)?)
    {
        to @ 0..32 => Ok(to as u32),
        _ => Err(Error::Corrupt),
    };
    let (count, mut bin) = (bits.read_exp_golomb(SMALL)? + 1, NO_BIN);
    if count > most {
        return Err(Error::Corrupt);
    }
    let next = |_| {
        bin.base = bin.end();
        if bits.read(1)? == 1 {
            let zeros = bits.read(5)?;
            let odd = 2 * unzigzag(bits.read_exp_golomb(0)?) + 1;
            bin.base = bin.base.wrapping_add((odd as i32) << zeros);
        }
        bin.width = step(bin.width, bits)?;
        bin.level = if has_levels { step(bin.level, bits)? } else { 0 };
        Ok(bin)
    };
    (0..count).map(next).collect()
}
