use std::io::{self, Read};
use std::mem;

use ac_codecs::{Encoder, Layout};

use crate::Error;
use crate::block::{self, BlockDecoder};
use crate::frame::{BlockInfo, Entry};
use crate::huge_pages::HugePages;

/// The buffers of default blocks lie below this, and are quickest to reuse from the heap.
const LARGE: usize = 2 << 20;

/// All that one block needs. It travels to a thread and back, and then serves another block.
#[derive(Debug)]
pub(crate) struct Workspace<Coder> {
    coder: Coder,
    pub(crate) data: Vec<u8>,
    pub(crate) payload: Vec<u8>,
    /// Takes the place of both, for a large block that is decoded.
    pages: Option<HugePages>,
}

impl<Coder> Workspace<Coder> {
    pub(crate) fn new(coder: Coder) -> Self {
        Self { coder, data: Vec::new(), payload: Vec::new(), pages: None }
    }

    /// Frees the buffers in a way that returns large ones to the system.
    ///
    /// Once glibc has freed a mapping of up to 32 MiB, it serves that size from heaps that seldom
    /// shrink, and the process outgrows its limit. It learns nothing from one that was shrunk first.
    fn release(&mut self) {
        for mut buffer in [mem::take(&mut self.data), mem::take(&mut self.payload)] {
            if buffer.capacity() > LARGE {
                buffer.clear();
                buffer.shrink_to(1);
            }
        }
    }
}

impl<Coder> Drop for Workspace<Coder> {
    fn drop(&mut self) {
        self.release();
    }
}

impl Workspace<Encoder> {
    /// Encodes `data` into the payload.
    pub(crate) fn encode(&mut self, layout: &Layout) -> Entry {
        self.payload.clear();
        block::encode(&mut self.coder, &self.data, layout, &mut self.payload)
    }
}

impl Workspace<BlockDecoder> {
    /// Gets ready for a block, and returns the most memory that it will hold for it.
    ///
    /// Buffers are kept only if they need not grow and leave the whole within `room`.
    pub(crate) fn turn_to(&mut self, entry: &Entry, room: u64) -> u64 {
        self.coder.turn_to(entry);
        self.payload.clear();
        let reused = self.pages.take().and_then(|pages| pages.reused(entry, room));
        if let Some(pages) = reused.or_else(|| HugePages::new(entry, room)) {
            self.release();
            return self.pages.insert(pages).memory() + entry.working_memory();
        }
        let idle = self.payload.capacity().checked_sub(entry.payload_size as usize);
        match idle.map(|idle| entry.memory() + idle as u64) {
            Some(memory) if memory <= room && self.data.len() == entry.size as usize => memory,
            _ => {
                self.release();
                entry.memory()
            }
        }
    }

    /// Takes what is missing of the block's payload from `input`. Memory grows only as bytes arrive.
    pub(crate) fn read_payload(
        &mut self,
        mut input: impl Read,
        block: &BlockInfo,
    ) -> Result<(), Error> {
        let (payload, size) = (&mut self.payload, block.entry.payload_size as usize);
        let cut =
            |arrived: usize| Error::Truncated { offset: block.payload_offset() + arrived as u64 };
        if let Some(pages) = &mut self.pages {
            pages.read_payload(input, size)?;
            return if pages.arrived() < size { Err(cut(pages.arrived())) } else { Ok(()) };
        }
        while payload.len() < size {
            if payload.len() == payload.capacity() {
                let more = payload.len().max(1 << 20).min(size - payload.len());
                payload.try_reserve_exact(more).map_err(io::Error::from)?;
            }
            let step = payload.capacity().min(size) - payload.len();
            if input.by_ref().take(step as u64).read_to_end(payload)? < step {
                return Err(cut(payload.len()));
            }
        }
        // Here and not in the job, so that one thread's heap holds the buffers of all.
        let missing = block.entry.size as usize - self.data.len();
        Ok(self.data.try_reserve_exact(missing).map_err(io::Error::from)?)
    }

    /// The bytes of the payload so far.
    pub(crate) fn arrived(&self) -> usize {
        self.pages.as_ref().map_or(self.payload.len(), HugePages::arrived)
    }

    pub(crate) fn decode(&mut self, block: &BlockInfo) -> Result<(), Error> {
        if let Some((data, payload)) = self.pages.as_mut().map(HugePages::data_and_payload) {
            return self.coder.decode(block, payload, data);
        }
        self.data.resize(block.entry.size as usize, 0);
        self.coder.decode(block, &self.payload, &mut self.data)
    }

    pub(crate) fn decoded(&self) -> &[u8] {
        self.pages.as_ref().map_or(&self.data, HugePages::data)
    }
}
