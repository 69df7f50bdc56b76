//! "Rows".

use crate::plain::mix::functions::hash;

#[derive(Default)]
pub struct Rows {
    separator: u8,
    record: i64,
    quoted: bool,
    earlier: Vec<[i64; 2]>,
    pub start: [i64; 3],
    pub field: usize,
    pub fields: [u32; 4],
}

impl Rows {
    pub fn new(separator: u8) -> Self {
        Self { separator, earlier: vec![[0; 2]; 256], ..Self::default() }
    }

    pub fn take(&mut self, byte: u8, count: i64) {
        self.fields[0] = hash(self.fields[0], byte.into());
        if self.record != 0 {
            if count - self.start[0] == self.record {
                self.begin(0, count);
            }
        } else if byte == 10 {
            self.begin(0, count);
        } else {
            if byte == b'"' && self.separator == b',' {
                self.quoted = !self.quoted;
            }
            if byte == self.separator && !self.quoted {
                self.begin((self.field + 1).min(255), count);
            }
        }
    }

    pub fn set_record(&mut self, record: i64, count: i64) {
        self.record = record;
        self.earlier[0] = [(count - record).max(0), (count - 2 * record).max(0)];
        self.begin(0, count);
    }

    fn begin(&mut self, field: usize, count: i64) {
        let earlier = self.earlier[field];
        (self.start, self.earlier[field]) = ([count, earlier[0], earlier[1]], [count, earlier[0]]);
        self.fields = [field as u32, self.fields[0], self.fields[1], self.fields[2]];
        (self.field, self.quoted) = (field, false);
    }
}
