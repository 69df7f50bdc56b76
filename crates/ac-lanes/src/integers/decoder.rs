use super::TILE;
use super::filter::Filtering;
use super::header::Header;
use super::lanes::{Lanes, Rows};
use crate::{Error, Kernel};

/// Decodes what an [`IntegerEncoder`](super::IntegerEncoder) wrote, in pieces of any size.
///
/// It holds under 2 MiB, whatever the code. Once a call has failed, what it gives is undefined.
#[derive(Clone, Debug)]
pub struct IntegerDecoder<'a> {
    kernel: Kernel,
    lanes: Box<Lanes<'a>>,
    size: usize,
    /// The integers that the lanes have yet to give.
    left: usize,
    /// A tile in the order of the lanes.
    transposed: Vec<i32>,
    /// A tile of which a call took only a part, and how much of it that left.
    ready: Vec<i32>,
    unread: usize,
}

impl<'a> IntegerDecoder<'a> {
    /// A decoder of `count` integers, on the fastest kernel. Whatever follows the code is left alone.
    ///
    /// # Errors
    ///
    /// [`Error::Truncated`] if the code is cut, and [`Error::Corrupt`] if its model is damaged.
    pub fn new(code: &'a [u8], count: usize) -> Result<Self, Error> {
        let (header, size) = Header::read(code)?;
        let mut unread = &code[size..];
        let lanes = Box::new(Lanes::new(header, &mut unread)?);
        let (transposed, ready, size) = (Vec::new(), Vec::new(), code.len() - unread.len());
        Ok(Self {
            kernel: Kernel::default(),
            lanes,
            size,
            left: count,
            transposed,
            ready,
            unread: 0,
        })
    }

    /// Runs on `kernel`. The integers do not depend on it.
    #[must_use]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// The length of the code in bytes.
    pub fn code_size(&self) -> usize {
        self.size
    }

    /// Fills `values` with the next integers.
    ///
    /// # Errors
    ///
    /// [`Error::Truncated`] if there are fewer. [`Error::Corrupt`] if the code is damaged, which may
    /// show only with the last integer, and in raw bits not at all.
    pub fn decode(&mut self, mut values: &mut [i32]) -> Result<(), Error> {
        while !values.is_empty() {
            let Header { lanes, row, .. } = self.lanes.header;
            // A grid has no tiles, and can stop after any whole turn of the lanes.
            let count = self.left.min(row.map_or(TILE, |_| (values.len() / lanes).max(1) * lanes));
            let padded = count.next_multiple_of(lanes);
            if self.unread > 0 {
                let ready = &self.ready[self.ready.len() - self.unread..];
                let (now, later) = values.split_at_mut(ready.len().min(values.len()));
                now.copy_from_slice(&ready[..now.len()]);
                (self.unread, values) = (self.unread - now.len(), later);
            } else if count == 0 {
                return Err(Error::Truncated);
            } else if values.len() >= padded {
                self.decode_tile(&mut values[..padded])?;
                values = &mut values[count..];
            } else {
                let mut ready = std::mem::take(&mut self.ready);
                ready.resize(padded, 0);
                self.decode_tile(&mut ready)?;
                ready.truncate(count);
                (self.ready, self.unread) = (ready, count);
            }
        }
        Ok(())
    }

    fn decode_tile(&mut self, tile: &mut [i32]) -> Result<(), Error> {
        let (kernel, lanes) = (self.kernel, &mut *self.lanes);
        let (width, is_series) = (lanes.header.lanes, lanes.header.row.is_none());
        self.left = self.left.saturating_sub(tile.len());
        if is_series {
            self.transposed.resize(tile.len(), 0);
            kernel.vectorize(width, Rows(lanes, &mut self.transposed))?;
            if let Some(filter) = &lanes.header.filter {
                let tile = &mut self.transposed[..];
                kernel.vectorize(width, Filtering { filter, lanes: width, tile, is_inverse: true });
            }
            kernel.transpose_words(&self.transposed, tile.len() / width, tile);
        } else {
            kernel.vectorize(width, Rows(lanes, tile))?;
        }
        if self.left > 0 || lanes.are_at_the_end() { Ok(()) } else { Err(Error::Corrupt) }
    }
}
