//! What is known of the numbers in a block. It guides the encoder, and is no part of the format.

mod dtype;
mod guess;
mod header;
mod scanner;
mod span;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

pub use dtype::Dtype;
pub use scanner::Scanner;

use crate::Kernel;

/// Where a block lies in its stream, where it holds arrays, and of what.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    /// In order, apart from one another, and within the block.
    pub(crate) arrays: Vec<Array>,
    /// Whether only the look of the bytes says so.
    pub(crate) is_guess: bool,
    /// Of the block in its stream.
    pub(crate) position: u64,
}

impl Layout {
    /// The same, with what `data` seems to hold. `stride` is the size of a record, if that is known.
    pub(crate) fn with_guess(&self, kernel: Kernel, data: &[u8], stride: Option<usize>) -> Self {
        Self { arrays: guess::arrays(kernel, data, stride), is_guess: true, ..*self }
    }

    /// The same, but that a series which takes turns among channels has an axis for those.
    pub(crate) fn with_channels(&self, kernel: Kernel, data: &[u8]) -> Self {
        let mut layout = self.clone();
        for array in layout.arrays.iter_mut().filter(|array| array.axes.is_empty()) {
            if let ([field], Some(numbers)) = (&array.fields[..], data.get(array.bytes.clone())) {
                array.axes.extend(guess::channels(kernel, numbers, *field));
            }
        }
        layout
    }

    /// The stride for byte planes, if so many `bytes` are all but filled by plain numbers of one
    /// size and alignment. It spares the lane coder its own search.
    pub(crate) fn stride(&self, bytes: usize) -> Option<usize> {
        let first = self.arrays.iter().max_by_key(|array| array.bytes.len())?;
        let size = first.fields[0].size;
        let is_alike = |array: &&Array| match array.fields[..] {
            [field] if field.size == size && (!self.is_guess || field.kind == Kind::Float) => {
                let has_channels =
                    array.axes.first().is_some_and(|&length| length <= guess::MAX_CHANNELS);
                !has_channels && array.bytes.start % size == first.bytes.start % size
            }
            _ => false,
        };
        let filled: usize =
            self.arrays.iter().filter(is_alike).map(|array| array.bytes.len()).sum();
        (size > 1 && filled >= bytes - bytes / 16).then_some(size)
    }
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
