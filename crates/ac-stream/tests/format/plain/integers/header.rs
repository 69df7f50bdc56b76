//! The header of "Integer codes".

use crate::plain::bits::Bits;
use crate::plain::input::{Error, Input, Result, require};

pub struct Header {
    pub lanes: usize,
    pub precision: u32,
    /// `None` for one table.
    pub resolution: Option<u32>,
    pub rate: u32,
    pub row: usize,
    pub shift: u32,
    pub weights: Vec<i32>,
    pub bins: Vec<Bin>,
    /// For each table, where the interval of each bin ends.
    pub tables: Vec<Vec<u64>>,
}

#[derive(Clone, Copy)]
pub struct Bin {
    pub base: i32,
    pub width: u32,
    pub level: u32,
}

impl Header {
    pub fn read(payload: &mut Input) -> Result<Self> {
        let mut bits = Bits::new(payload);
        let lanes: usize = 1 << bits.take(3)?;
        let precision = 8 + bits.take(2)? as u32;
        let resolution = (bits.take(3)? as u32).checked_sub(1);
        require(resolution.is_none_or(|resolution| resolution < 6))?;
        let rate = if resolution.is_some() { bits.take(2)? as u32 } else { 0 };
        let row = bits.exp_golomb(0)?;
        require(row == 0 || (lanes as u64 + 1..=32_768).contains(&row))?;
        let (shift, weights) = if row == 0 { read_weights(&mut bits)? } else { (0, Vec::new()) };
        let bins = read_bins(precision, resolution.is_some(), &mut bits)?;
        let mut tables = Vec::new();
        if bins.len() > 1 {
            for _ in 0..resolution.map_or(1, |resolution| (1 << resolution) + 1) {
                tables.push(normalize(1 << precision, &bits.entries(bins.len())?));
            }
        }
        bits.finish()?;

        payload.note(match (row > 0, tables.len() > 1) {
            (false, false) => "series",
            (false, true) => "series with several tables",
            (true, false) => "grid",
            (true, true) => "grid with several tables",
        });
        payload.note_if(!weights.is_empty(), "weights");
        let row = row as usize;
        Ok(Self { lanes, precision, resolution, rate, row, shift, weights, bins, tables })
    }

    pub fn above(&self) -> usize {
        if self.row > 0 { self.row } else { self.lanes }
    }
}

/// Returns the shift too.
fn read_weights(bits: &mut Bits) -> Result<(u32, Vec<i32>)> {
    let count = bits.exp_golomb(0)?;
    require(count <= 32)?;
    let shift = if count > 0 { bits.take(4)? as u32 } else { 0 };
    let weights = (0..count).map(|_| i32::try_from(bits.folded(8)?).or(Err(Error::Corrupt)));
    Ok((shift, weights.collect::<Result<_>>()?))
}

fn read_bins(precision: u32, has_levels: bool, bits: &mut Bits) -> Result<Vec<Bin>> {
    let count = bits.exp_golomb(3)? + 1;
    require(count <= 1 << precision)?;
    let stepped = |number: u32, bits: &mut Bits| {
        let number = i64::from(number) + bits.folded(0)?;
        require((0..=31).contains(&number)).map(|()| number as u32)
    };
    let (mut bins, mut bin) = (Vec::new(), Bin { base: -1, width: 0, level: 0 });
    for _ in 0..count {
        bin.base = bin.base.wrapping_add(1 << bin.width);
        if bits.take(1)? == 1 {
            let zeros = bits.take(5)?;
            bin.base = bin.base.wrapping_add(((2 * bits.folded(0)? + 1) << zeros) as i32);
        }
        bin.width = stepped(bin.width, bits)?;
        if has_levels {
            bin.level = stepped(bin.level, bits)?;
        }
        bins.push(bin);
    }
    Ok(bins)
}

/// As under "Banks" in docs/lane-format.md. Returns where each interval ends.
fn normalize(units: u64, entries: &[u64]) -> Vec<u64> {
    let mut counts: Vec<u64> = entries.iter().map(|entry| entry * entry).collect();
    if counts.iter().all(|&count| count == 0) {
        counts[0] = 1;
    }
    let total: u64 = counts.iter().sum();
    let is_rare = |count: u64, (shared, sum): (u64, u64)| count != 0 && count * shared < sum;
    let mut scale = (units, total);
    loop {
        let rare = || counts.iter().filter(|&&count| is_rare(count, scale));
        let next = (units - rare().count() as u64, total - rare().sum::<u64>());
        if next == scale {
            break;
        }
        scale = next;
    }
    let (mut rare, mut others, (shared, sum)) = (0, 0, scale);
    let end = |&count: &u64| {
        if is_rare(count, scale) {
            rare += 1;
        } else {
            others += count;
        }
        rare + others * shared / sum
    };
    counts.iter().map(end).collect()
}
