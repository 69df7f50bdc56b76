//! "The tree": the binary decisions that single out a byte.

use super::code::Code;
use crate::plain::input::{Result, require};

pub enum Tree {
    Leaf(u8),
    Question { key: u8, below: Box<Tree>, at_least: Box<Tree> },
}

impl Tree {
    pub fn read(code: &mut Code, first: u8, last: u8, depth: u32) -> Result<Self> {
        let spread = u64::from(last - first);
        if first == last {
            return Ok(Self::Leaf(first));
        }
        if code.raw_bits(1)? == 1 {
            return Ok(Self::Leaf(first + code.number_below(spread + 1)? as u8));
        }
        require(depth < 24)?;
        let key = first + 1 + code.number_below(spread)? as u8;
        let below = Box::new(Self::read(code, first, key - 1, depth + 1)?);
        let at_least = Box::new(Self::read(code, key, last, depth + 1)?);
        Ok(Self::Question { key, below, at_least })
    }

    pub fn walk(&self, mut is_at_least: impl FnMut(u8) -> Result<bool>) -> Result<u8> {
        match self {
            Self::Leaf(byte) => Ok(*byte),
            Self::Question { key, below, at_least } => {
                let branch = if is_at_least(*key)? { at_least } else { below };
                branch.walk(is_at_least)
            }
        }
    }
}
