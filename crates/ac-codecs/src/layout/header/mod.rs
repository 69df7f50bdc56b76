//! The headers of files that hold arrays, a format to a file.
//!
//! A reader is given the bytes from its header's start, as many as have arrived. If they are too few
//! it says how many it needs, and starts again once they are there. It checks no more than it must
//! to find the arrays, since a wrong answer costs only size.

mod literal;
mod npy;
mod safetensors;
mod wav;
mod zip;

use super::span::Span;

/// The kind of header that comes next.
#[derive(Clone, Debug)]
pub(super) enum Expected {
    /// The start of a file in any of the formats.
    File,
    /// The next member of a zip file, here or further on.
    ZipMember,
    WavChunk(wav::Wav),
}

/// What a header says. Offsets count from its start.
pub(super) struct Header {
    /// In order and apart, after the bytes that were read and within `length`.
    pub(super) spans: Vec<Span>,
    /// The distance to the next header, which is not zero.
    pub(super) length: u64,
    pub(super) next: Expected,
}

pub(super) enum Halt {
    /// This many bytes in all, which is more than it was given.
    Needs(usize),
    /// It is damaged, too large, or of another format.
    Unknown,
}

impl Expected {
    pub(super) fn read(&self, bytes: &[u8]) -> Result<Header, Halt> {
        let input = &mut Input { bytes, position: 0 };
        match self {
            Self::File => match &input.clone().array()? {
                b"\x93NUM" => npy::read(input),
                zip::SIGNATURE => zip::read(input),
                b"RIFF" | b"RIFX" | b"RF64" | b"BW64" => wav::read(input),
                _ => safetensors::read(input),
            },
            Self::ZipMember => zip::find(input),
            Self::WavChunk(wav) => wav.clone().read_chunk(input),
        }
    }
}

#[derive(Clone)]
struct Input<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Input<'a> {
    /// The caller bounds `count`, since the scanner will hold that much.
    fn take(&mut self, count: usize) -> Result<&'a [u8], Halt> {
        let end = self.position + count;
        let taken = self.bytes.get(self.position..end).ok_or(Halt::Needs(end))?;
        self.position = end;
        Ok(taken)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Halt> {
        self.take(N)?.try_into().map_err(|_| Halt::Unknown)
    }

    fn u16(&mut self) -> Result<u16, Halt> {
        self.array().map(u16::from_le_bytes)
    }

    fn u32(&mut self) -> Result<u32, Halt> {
        self.array().map(u32::from_le_bytes)
    }

    fn u64(&mut self) -> Result<u64, Halt> {
        self.array().map(u64::from_le_bytes)
    }

    /// The offset that lies `distance` past what has been read.
    fn ahead(&self, distance: u64) -> u64 {
        distance.saturating_add(self.position as u64)
    }
}
