//! Follows the rows of a block: records of one length, or else lines, which may have fields.

use ac_models::mix::hash;

use super::context::{Feature, Values};

pub(super) struct Rows {
    /// The length of a record, or 0 if the rows are lines.
    record: usize,
    separator: u8,
    /// Between quotation marks, a comma separates nothing.
    is_quoted: bool,
    field: u8,
    /// Where this field starts, and where it did in the two rows before.
    starts: [u32; 3],
    /// The first two of those for every field, as of its last start.
    last_starts: [[u32; 2]; 256],
    /// The hashes of this field so far, and of the three before it.
    hashes: [u32; 4],
}

impl Rows {
    pub(super) fn new(separator: u8) -> Self {
        let (starts, last_starts, hashes) = ([0; _], [[0; _]; _], [0; _]);
        Self { record: 0, separator, is_quoted: false, field: 0, starts, last_starts, hashes }
    }

    /// Starts a row at `position`, and takes those before it to have been of this length too.
    pub(super) fn set_record(&mut self, record: usize, position: usize) {
        self.last_starts[0] = [1, 2].map(|rows| position.saturating_sub(rows * record) as u32);
        self.record = record;
        self.start_field(0, position);
    }

    #[inline(always)]
    pub(super) fn describe(&self, data: &[u8], is_lean: bool, values: &mut Values) {
        let column = data.len() - self.starts[0] as usize;
        let at = |place: usize| u32::from(*data.get(place).unwrap_or(&0));
        let above = self.starts[1] as usize + column;
        values[Feature::Column as usize] = (column as u32) << 8 | u32::from(self.field);
        values[Feature::Above as usize] = at(above);
        values[Feature::AbovePair as usize] = at(above) << 8 | at(above + 1);
        if !is_lean {
            values[Feature::AboveLeft as usize] = at(above.wrapping_sub(1));
            values[Feature::TwoAbove as usize] = at(self.starts[2] as usize + column);
            values[Feature::FieldNumber as usize] = self.field.into();
            values[Feature::Field as usize..][..4].copy_from_slice(&self.hashes);
        }
    }

    /// Takes the `byte` before `position`.
    #[inline(always)]
    pub(super) fn update(&mut self, byte: u8, position: usize, is_lean: bool) {
        if !is_lean {
            self.hashes[0] = hash(self.hashes[0], byte.into());
        }
        if self.record != 0 {
            if position - self.starts[0] as usize == self.record {
                self.start_field(0, position);
            }
        } else if byte == b'\n' {
            self.start_field(0, position);
        } else if self.separator != b'\n' {
            self.is_quoted ^= byte == b'"' && self.separator == b',';
            if byte == self.separator && !self.is_quoted {
                self.start_field(self.field.saturating_add(1), position);
            }
        }
    }

    #[inline(always)]
    fn start_field(&mut self, field: u8, position: usize) {
        let last = &mut self.last_starts[usize::from(field)];
        self.starts = [position as u32, last[0], last[1]];
        *last = [position as u32, last[0]];
        self.hashes = [field.into(), self.hashes[0], self.hashes[1], self.hashes[2]];
        (self.field, self.is_quoted) = (field, false);
    }
}
