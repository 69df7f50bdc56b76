//! The streams of "Integer codes".

use crate::plain::bits::Bits;
use crate::plain::input::{Error, Input, Result, require};

const FIRST_LENGTH: u64 = (1 << 31) - 1;

/// Returns the registers and the digits.
fn read_stream<'a>(lanes: usize, payload: &mut Input<'a>) -> Result<(Vec<u64>, Input<'a>)> {
    let mut bits = Bits::new(payload);
    let digits = usize::try_from(2 * bits.exp_golomb(7)?).or(Err(Error::Corrupt))?;
    bits.finish()?;
    let registers = (0..lanes).map(|_| payload.integer(4)).collect::<Result<_>>()?;
    Ok((registers, Input::payload(payload.take(digits)?)))
}

/// The low stream or the high one.
pub struct RawStream<'a> {
    registers: Vec<u64>,
    digits: Input<'a>,
}

impl<'a> RawStream<'a> {
    pub fn read(lanes: usize, payload: &mut Input<'a>) -> Result<Self> {
        let (registers, digits) = read_stream(lanes, payload)?;
        require(registers.iter().all(|&register| register >= 65_536))?;
        Ok(Self { registers, digits })
    }

    pub fn take(&mut self, lane: usize, width: u32) -> Result<u64> {
        let register = &mut self.registers[lane];
        let bits = *register % (1 << width);
        *register /= 1 << width;
        if *register < 65_536 {
            *register = *register * 65_536 + self.digits.integer(2)?;
        }
        Ok(bits)
    }

    pub fn finish(self) -> Result<()> {
        require(self.digits.rest.is_empty() && self.registers.iter().all(|&it| it == 65_536))
    }
}

pub struct BinStream<'a> {
    values: Vec<u64>,
    lengths: Vec<u64>,
    digits: Input<'a>,
}

impl<'a> BinStream<'a> {
    pub fn read(lanes: usize, payload: &mut Input<'a>) -> Result<Self> {
        let (values, digits) = read_stream(lanes, payload)?;
        require(values.iter().all(|&value| value < FIRST_LENGTH))?;
        Ok(Self { values, lengths: vec![FIRST_LENGTH; lanes], digits })
    }

    pub fn bin(&mut self, lane: usize, precision: u32, ends: &[u64]) -> Result<usize> {
        let (value, length) = (&mut self.values[lane], &mut self.lengths[lane]);
        let unit = *length / (1 << precision);
        let target = *value / unit;
        require(target < 1 << precision)?;
        let bin = ends.partition_point(|&end| end <= target);
        let first = if bin == 0 { 0 } else { ends[bin - 1] };
        (*value, *length) = (*value - unit * first, unit * (ends[bin] - first));
        if *length < 1 << 15 {
            (*value, *length) = (*value * 65_536 + self.digits.integer(2)?, *length * 65_536);
        }
        Ok(bin)
    }

    pub fn finish(self) -> Result<()> {
        require(self.digits.rest.is_empty() && self.values.iter().all(|&value| value == 0))
    }
}
