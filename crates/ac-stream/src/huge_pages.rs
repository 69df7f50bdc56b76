//! Memory for a large block that is being decoded.
//!
//! The first touch of each small page is a fault, and those can take as long as decoding does. Linux
//! mostly gives huge pages only to a mapping that asks for them.

use std::ops::Range;

#[cfg(target_os = "linux")]
type Mapping = memmap2::MmapMut;
#[cfg(not(target_os = "linux"))]
type Mapping = Vec<u8>;

const HUGE_PAGE: usize = 2 << 20;

/// Zeroed bytes that start on a huge page.
#[derive(Debug)]
pub(crate) struct HugePages {
    mapping: Mapping,
    bytes: Range<usize>,
}

impl HugePages {
    /// What they would hold beyond `size` bytes, if a buffer of that size is worth them.
    pub(crate) fn excess(size: u32) -> Option<u64> {
        let (size, page) = (u64::from(size), HUGE_PAGE as u64);
        // Clearing a huge page takes as long as the faults on a quarter of it.
        (cfg!(target_os = "linux") && size >= page / 4).then(|| size.next_multiple_of(page) - size)
    }

    /// `None` if the system has no such pages to give.
    pub(crate) fn new(size: usize) -> Option<Self> {
        // The page to spare is for alignment, and is never touched.
        let mapping = map(size.checked_next_multiple_of(HUGE_PAGE)?.checked_add(HUGE_PAGE)?)?;
        let start = mapping.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        Some(Self { mapping, bytes: start..start + size })
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.mapping[self.bytes.clone()]
    }

    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.mapping[self.bytes.clone()]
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
