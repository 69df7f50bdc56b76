//! "Lane codes".

use super::input::{Error, Input, Result, require};
use super::table::Table;

struct Lane {
    value: u64,
    length: u64,
}

pub struct Lanes<'a, 'b> {
    payload: &'a mut Input<'b>,
    lanes: Vec<Lane>,
    decoded: usize,
}

impl<'a, 'b> Lanes<'a, 'b> {
    pub fn new(payload: &'a mut Input<'b>) -> Result<Self> {
        let power = payload.byte()?;
        require(power <= 7)?;
        let mut lanes = Vec::new();
        for _ in 0..1 << power {
            let lane = Lane { value: payload.integer(4)?, length: (1 << 32) - 1 };
            require(lane.value < lane.length)?;
            lanes.push(lane);
        }
        Ok(Self { payload, lanes, decoded: 0 })
    }

    pub fn count(&self) -> usize {
        self.lanes.len()
    }

    pub fn symbol(&mut self, table: &Table) -> Result<u8> {
        let turn = self.decoded % self.count();
        self.decoded += 1;
        let Lane { value, length } = self.lanes[turn];
        let at = |count: u64| length * count / 65_536;
        let span = table
            .iter()
            .find(|span| at(span.lower) <= value && value < at(span.upper))
            .ok_or(Error::Corrupt)?;
        let (mut value, mut length) = (value - at(span.lower), at(span.upper) - at(span.lower));
        if length < 65_536 {
            (value, length) = (value * 65_536 + self.payload.integer(2)?, length * 65_536);
        }
        self.lanes[turn] = Lane { value, length };
        Ok(span.byte)
    }

    pub fn finish(self) -> Result<()> {
        require(self.lanes.iter().all(|lane| lane.value == 0))
    }
}
