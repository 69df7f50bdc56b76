//! The decoded bytes of a Python file, with room to put back those of a read that has failed.

use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::blocks::Blocks;

pub struct BytesAhead {
    blocks: Blocks,
    /// Pieces that come before the blocks, last first, and how much of each has been taken.
    unread: Vec<(Py<PyBytes>, usize)>,
    /// How many bytes are left in those.
    unread_size: usize,
    pub position: u64,
}

impl BytesAhead {
    pub fn new(blocks: Blocks) -> Self {
        Self { blocks, unread: Vec::new(), unread_size: 0, position: 0 }
    }

    /// How many bytes can be had without the file.
    pub fn ready(&self) -> usize {
        self.unread_size + self.blocks.ready()
    }

    /// Some bytes, or none at the end.
    pub fn fill<'a>(&'a mut self, py: Python) -> PyResult<&'a [u8]> {
        match self.unread.last() {
            Some((piece, taken)) => Ok(&piece.as_bytes(py)[*taken..]),
            None => self.blocks.fill(py),
        }
    }

    /// Takes so many of the bytes that `fill` gave.
    pub fn consume(&mut self, py: Python, count: usize) {
        self.position += count as u64;
        let Some((piece, taken)) = self.unread.last_mut() else {
            return self.blocks.consume(count);
        };
        (*taken, self.unread_size) = (*taken + count, self.unread_size - count);
        if *taken == piece.as_bytes(py).len() {
            self.unread.pop();
        }
    }

    /// Puts back the `piece` that was last taken.
    pub fn unread(&mut self, piece: Bound<PyBytes>) {
        let size = piece.as_bytes().len();
        if size > 0 {
            self.unread.push((piece.unbind(), 0));
            self.unread_size += size;
            self.position = self.position.saturating_sub(size as u64);
        }
    }

    pub fn seek(&mut self, py: Python, offset: i128, from_end: bool) -> PyResult<()> {
        let distance = offset - i128::from(self.position);
        if !from_end && self.unread.is_empty() && self.blocks.step(distance) {
            self.position = offset as u64;
        } else if from_end || distance != 0 {
            self.position = self.blocks.seek(py, offset, from_end)?;
            (self.unread, self.unread_size) = (Vec::new(), 0);
        }
        Ok(())
    }

    /// Takes `size` bytes, or fewer if the data ends or `find_end` finds an end in a piece of it.
    pub fn gather<'py>(
        &mut self,
        py: Python<'py>,
        mut size: usize,
        find_end: impl Fn(&[u8]) -> Option<usize>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let mut pieces = Vec::new();
        let mut gather = || {
            while size > 0 {
                let bytes = self.fill(py)?;
                let count = size.min(bytes.len());
                let end = find_end(&bytes[..count]).or((count == 0).then_some(0));
                if end != Some(0) {
                    pieces.push(self.take(py, end.unwrap_or(count))?);
                }
                size = if end.is_some() { 0 } else { size - count };
            }
            if let [piece] = &pieces[..] {
                return Ok(piece.clone());
            }
            let joined = PyBytes::new(py, b"").call_method1("join", (&pieces,))?.cast_into()?;
            // A long copy is the last place where Ctrl-C is likely to fall.
            py.check_signals().map(|()| joined)
        };
        gather().inspect_err(|_| pieces.into_iter().rev().for_each(|piece| self.unread(piece)))
    }

    /// As `consume`. A piece that was put back is not copied again, however often a read fails.
    fn take<'py>(&mut self, py: Python<'py>, count: usize) -> PyResult<Bound<'py, PyBytes>> {
        let piece = match self.unread.last() {
            Some((piece, 0)) if piece.as_bytes(py).len() == count => piece.bind(py).clone(),
            _ => copy(py, &self.fill(py)?[..count])?,
        };
        self.consume(py, count);
        Ok(piece)
    }
}

/// Unlike `PyBytes::new`, it does not panic when memory runs out.
pub fn copy<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, bytes.len(), |copy| {
        copy.copy_from_slice(bytes);
        Ok(())
    })
}
