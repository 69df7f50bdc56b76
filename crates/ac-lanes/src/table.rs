use crate::Error;
use crate::histogram::histogram;
use crate::span::{Tables, apportion};

/// A fixed distribution over bytes, in 16-bit counts that add up to 65,535.
#[derive(Clone, Debug)]
pub struct Table {
    /// With 2¹⁴ guesses the table stays in the first-level cache, and few of them are wrong.
    pub(crate) tables: Tables<1, { 1 << 14 }>,
}

impl Table {
    /// The table nearest to `counts`, the first of which is for byte 0.
    ///
    /// A byte with no count cannot be encoded. Counts that add up to 65,535 are kept as they are.
    pub fn from_counts(counts: &[u32]) -> Result<Self, Error> {
        if counts.len() > 256 || counts.iter().all(|&count| count == 0) {
            return Err(Error::InvalidCounts);
        }
        let mut weights = [0; 256];
        weights[..counts.len()].copy_from_slice(counts);
        Ok(Self::from_weights(&weights))
    }

    /// The table of the bytes in `data`.
    pub fn from_data(data: &[u8]) -> Result<Self, Error> {
        Self::from_counts(&histogram(data))
    }

    /// The count of each byte. [`from_counts`](Self::from_counts) makes the same table from them.
    pub fn counts(&self) -> [u32; 256] {
        self.tables.spans()[0].map(|span| span.upper() - span.lower())
    }

    pub(crate) fn from_weights(weights: &[u32; 256]) -> Self {
        let mut tables = Tables::new();
        apportion(weights, &mut tables.spans_mut()[0]);
        Self { tables }
    }
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.tables.spans() == other.tables.spans()
    }
}

impl Eq for Table {}
