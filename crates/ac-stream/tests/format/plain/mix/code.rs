//! "The code": the arithmetic decoder under the mix types.

use crate::plain::input::{Input, Result, require};

const RADIX: u64 = 1 << 32;

pub struct Code<'a, 'b> {
    payload: &'a mut Input<'b>,
    value: u64,
    length: u64,
    last_two_digits: u64,
    made_up: bool,
}

impl<'a, 'b> Code<'a, 'b> {
    pub fn new(payload: &'a mut Input<'b>) -> Result<Self> {
        let mut code =
            Self { payload, value: 0, length: u64::MAX, last_two_digits: 0, made_up: false };
        code.take_digit()?;
        code.take_digit()?;
        require(code.value < code.length)?;
        Ok(code)
    }

    pub fn raw_bits(&mut self, count: u32) -> Result<u64> {
        self.number_below(1 << count)
    }

    pub fn number_below(&mut self, total: u64) -> Result<u64> {
        let unit = self.length / total;
        let number = (self.value / unit).min(total - 1);
        let length = if number == total - 1 { self.length - unit * number } else { unit };
        self.narrow(unit * number, length)?;
        Ok(number)
    }

    pub fn bit(&mut self, probability: i64) -> Result<bool> {
        let split = self.length / 65_536 * probability.max(1) as u64;
        let bit = self.value >= split;
        let (start, length) = if bit { (split, self.length - split) } else { (0, split) };
        self.narrow(start, length)?;
        Ok(bit)
    }

    pub fn finish(self) -> Result<()> {
        // An encoder leaves out the last digit just when any digit in its place would do.
        let base = self.last_two_digits.wrapping_sub(self.value);
        require(!self.made_up || self.length - self.value >= RADIX)?;
        require(self.made_up == (base.wrapping_neg() % RADIX + RADIX <= self.length))
    }

    fn narrow(&mut self, start: u64, length: u64) -> Result<()> {
        (self.value, self.length) = (self.value - start, length);
        if self.length < RADIX {
            self.length *= RADIX;
            self.take_digit()?;
        }
        Ok(())
    }

    fn take_digit(&mut self) -> Result<()> {
        let digit = if self.payload.rest.is_empty() && !self.made_up {
            self.made_up = true;
            0
        } else {
            u64::from(u32::from_be_bytes(self.payload.take(4)?.try_into().unwrap()))
        };
        self.value = self.value * RADIX + digit;
        self.last_two_digits = self.last_two_digits % RADIX * RADIX + digit;
        Ok(())
    }
}
