//! "Stored frequency tables".

use super::bits::Bits;
use super::input::{Input, Result, require};

pub struct EntryLists<'a, 'b> {
    bits: Bits<'a, 'b>,
    level: u64,
}

impl<'a, 'b> EntryLists<'a, 'b> {
    pub fn new(payload: &'a mut Input<'b>) -> Self {
        Self { bits: Bits::new(payload), level: 0 }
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

    /// The bound on the number implies that on its width.
    fn exp_golomb(&mut self, order: u32) -> Result<u64> {
        let number = self.bits.exp_golomb(order)?;
        require(number < 65_536)?;
        Ok(number)
    }
}
