//! Bits, Exp-Golomb codes and the entries of "Stored banks", from docs/lane-format.md.

use super::input::{Input, Result, require};

pub struct Bits<'a, 'b> {
    payload: &'a mut Input<'b>,
    /// What is left of the last byte taken, and how many bits that is.
    unread: u8,
    unread_count: u32,
}

impl<'a, 'b> Bits<'a, 'b> {
    pub fn new(payload: &'a mut Input<'b>) -> Self {
        Self { payload, unread: 0, unread_count: 0 }
    }

    pub fn take(&mut self, count: u32) -> Result<u64> {
        (0..count).try_fold(0, |sum, place| Ok(sum + (self.bit()? << place)))
    }

    pub fn exp_golomb(&mut self, order: u32) -> Result<u64> {
        let mut width = order;
        while self.bit()? == 0 {
            width += 1;
            require(width <= 40)?;
        }
        Ok((1 << width) + self.take(width)? - (1 << order))
    }

    pub fn folded(&mut self, order: u32) -> Result<i64> {
        self.exp_golomb(order).map(unfold)
    }

    pub fn entries(&mut self, length: usize) -> Result<Vec<u64>> {
        let (mut list, mut entry, mut level) = (Vec::new(), 0, 0_u64);
        while list.len() < length {
            let step = self.exp_golomb((level / 8 + 1).ilog2())?;
            level = level - level / 4 + step;
            entry += unfold(step);
            require((0..65_536).contains(&entry))?;
            let more = if step == 0 && entry <= 1 { self.exp_golomb(0)? } else { 0 };
            require(more < (length - list.len()) as u64)?;
            list.extend(vec![entry as u64; 1 + more as usize]);
        }
        Ok(list)
    }

    /// The rest of the last byte must be zeros.
    pub fn finish(self) -> Result<()> {
        require(self.unread == 0)
    }

    fn bit(&mut self) -> Result<u64> {
        if self.unread_count == 0 {
            (self.unread, self.unread_count) = (self.payload.byte()?, 8);
        }
        let bit = self.unread % 2;
        (self.unread, self.unread_count) = (self.unread / 2, self.unread_count - 1);
        Ok(bit.into())
    }
}

pub fn unfold(number: u64) -> i64 {
    let half = (number / 2) as i64;
    if number.is_multiple_of(2) { half } else { -1 - half }
}
