//! "Stored frequency tables".

use super::input::{Input, Result, require};

pub struct EntryLists<'a, 'b> {
    payload: &'a mut Input<'b>,
    /// What is left of the last byte taken, and how many bits that is.
    unread: u8,
    unread_count: u32,
    level: u64,
}

impl<'a, 'b> EntryLists<'a, 'b> {
    pub fn new(payload: &'a mut Input<'b>) -> Self {
        Self { payload, unread: 0, unread_count: 0, level: 0 }
    }

    pub fn list(&mut self, length: usize) -> Result<Vec<u64>> {
        let mut list = Vec::new();
        while list.len() < length {
            let entry = self.exp_golomb((self.level / 8 + 1).ilog2())?;
            self.level = self.level - self.level / 4 + entry;
            list.push(entry);
            if entry == 0 {
                list.extend(vec![0; self.exp_golomb(0)? as usize]);
            }
        }
        require(list.len() == length)?;
        Ok(list)
    }

    fn exp_golomb(&mut self, order: u32) -> Result<u64> {
        let mut width = order;
        while self.bit()? == 0 {
            width += 1;
            require(width <= 16)?;
        }
        let mut number = (1 << width) - (1 << order);
        for place in 0..width {
            number += self.bit()? << place;
        }
        require(number < 65_536)?;
        Ok(number)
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
