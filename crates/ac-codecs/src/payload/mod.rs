//! The parts that payloads are made of, with one writer and one reader for all codecs.
//!
//! - A *number* is LEB128 of at most 64 bits, in as few bytes as will do. A signed one is
//!   folded first: 0, -1, 1, -2 and so on.
//! - A *sub-stream* is a block type from 1 to 6, two numbers (the count of symbols and the size of
//!   their payload), and that payload.
//! - A *bit stream* is its size as a number, and then bytes filled from their lowest bit, the last
//!   padded with zeros.
//! - An *integer code* is what [`ac_lanes::IntegerEncoder`] writes.
//!
//! A codec splits a block by kind of value: symbols worth modelling go to a sub-stream each, and
//! bits that are as good as random to a bit stream.

mod bits;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use bits::{BitReader, BitWriter};
pub(crate) use reader::PayloadReader;
pub(crate) use writer::{Coders, PayloadWriter};
