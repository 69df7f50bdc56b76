//! The parts that payloads are made of, with one writer and one reader for all codecs.
//!
//! - A *number* is LEB128 of at most 64 bits, in as few bytes as will do.
//! - A *sub-stream* is a block type from 1 to 6, two numbers (the count of symbols and the size of
//!   their payload), and that payload.
//! - A *bit stream* is its size as a number, and then bytes filled from their lowest bit, the last
//!   padded with zeros.
//!
//! A codec splits a block by kind of value: symbols worth modelling go to a sub-stream each, and
//! bits that are as good as random to a bit stream. Types 1 to 9 use none of the three, so these
//! layouts are frozen only by the first released type that does.

#![allow(dead_code, reason = "a toolbox, of which a codec takes what it needs")]

mod bits;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use bits::{BitReader, BitWriter};
pub(crate) use reader::PayloadReader;
pub(crate) use writer::PayloadWriter;
