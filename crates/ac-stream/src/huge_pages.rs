//! Memory for a large block that is being decoded, and for its payload.
//!
//! The first touch of each small page is a fault, and those can take as long as decoding does. Linux
//! mostly gives huge pages only to a mapping that asks for them.

use std::io::{self, ErrorKind, Read};
use std::ops::Range;

use crate::frame::Entry;

#[cfg(target_os = "linux")]
type Mapping = memmap2::MmapMut;
#[cfg(not(target_os = "linux"))]
type Mapping = Vec<u8>;

const HUGE_PAGE: usize = 2 << 20;

/// A block's data, and after it as much of its payload as has arrived.
#[derive(Debug)]
pub(crate) struct HugePages {
    mapping: Mapping,
    /// Whole huge pages. The rest of the mapping is for their alignment, and is never touched.
    pages: Range<usize>,
    size: usize,
    arrived: usize,
}

impl HugePages {
    /// `None` if the block is small, the system has no such pages, or they would take over `room`.
    pub(crate) fn new(entry: &Entry, room: u64) -> Option<Self> {
        let needed = (entry.size as usize).checked_add(entry.payload_size as usize)?;
        let length = needed.checked_next_multiple_of(HUGE_PAGE)?;
        // Clearing a huge page takes as long as the faults on a quarter of it.
        if needed < HUGE_PAGE / 4 || length as u64 + entry.working_memory() > room {
            return None;
        }
        let mapping = map(length.checked_add(HUGE_PAGE)?)?;
        let start = mapping.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        Some(Self { mapping, pages: start..start + length, size: entry.size as usize, arrived: 0 })
    }

    /// The same pages for another block, if it has need of them and they leave it within `room`.
    pub(crate) fn reused(self, entry: &Entry, room: u64) -> Option<Self> {
        let (size, needed) = (entry.size as usize, entry.memory() - entry.working_memory());
        let suits = (self.memory() / 4..=self.memory()).contains(&needed);
        (suits && self.memory() + entry.working_memory() <= room).then_some(Self {
            size,
            arrived: 0,
            ..self
        })
    }

    pub(crate) fn memory(&self) -> u64 {
        self.pages.len() as u64
    }

    /// The bytes of the payload so far.
    pub(crate) fn arrived(&self) -> usize {
        self.arrived
    }

    /// Reads until the payload has `size` bytes, or the input ends.
    pub(crate) fn read_payload(&mut self, mut input: impl Read, size: usize) -> io::Result<()> {
        let payload = &mut self.mapping[self.pages.start + self.size..][..size];
        while self.arrived < size {
            match input.read(&mut payload[self.arrived..]) {
                Ok(0) => break,
                Ok(count) => self.arrived += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    pub(crate) fn data(&self) -> &[u8] {
        &self.mapping[self.pages.start..][..self.size]
    }

    pub(crate) fn data_and_payload(&mut self) -> (&mut [u8], &[u8]) {
        let (data, payload) = self.mapping[self.pages.clone()].split_at_mut(self.size);
        (data, &payload[..self.arrived])
    }
}

#[cfg(target_os = "linux")]
fn map(length: usize) -> Option<Mapping> {
    let mapping = Mapping::map_anon(length).ok()?;
    mapping.advise(memmap2::Advice::HugePage).ok().map(|()| mapping)
}

#[cfg(not(target_os = "linux"))]
fn map(_: usize) -> Option<Mapping> {
    None
}
