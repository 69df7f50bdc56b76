//! What is known of the numbers in a block. It guides the encoder, and is no part of the format.

#![allow(dead_code)]

mod dtype;
mod header;
mod scanner;
mod span;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

pub use dtype::Dtype;
pub use scanner::Scanner;

/// Where a block holds arrays, and of what.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    /// In order, apart from one another, and within the block.
    pub(crate) arrays: Vec<Array>,
}

/// The part of one array that lies in a block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Array {
    /// Whole records, and at least one.
    pub(crate) bytes: Range<usize>,
    /// The fields of a record, which fill it. A plain number is a record of one.
    pub(crate) fields: Arc<[Field]>,
    /// The lengths of the last axes in records, the fastest first. The slowest axis is left out,
    /// as are those of length one, so a series has none. They may be wrong, but are not zero.
    pub(crate) axes: Vec<usize>,
}

/// One number of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Field {
    pub(crate) kind: Kind,
    /// In bytes: 1, 2, 4 or 8.
    pub(crate) size: usize,
    pub(crate) is_big_endian: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// Booleans, characters and padding too.
    Unsigned,
    /// Datetimes too.
    Signed,
    /// IEEE 754, of 2, 4 or 8 bytes.
    Float,
    /// The upper half of an `f32`.
    BrainFloat,
}
