//! What is inside a block.

use ac_lanes::{Coder, Method};

use crate::frame::{BlockInfo, Entry};
use crate::options::Settings;
use crate::{Error, Kernel};

/// The types of block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Lanes(Method),
}

impl Kind {
    pub(crate) fn from_byte(byte: u8) -> Option<Self> {
        Method::try_from(byte).ok().map(Self::Lanes)
    }

    pub(crate) fn to_byte(self) -> u8 {
        match self {
            Self::Lanes(method) => method.into(),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Lanes(method) => method.name(),
        }
    }

    /// The most that decoding a block of `size` bytes allocates, beside its input and output.
    pub(crate) fn working_memory(self, size: u32) -> u64 {
        match self {
            Self::Lanes(Method::Stored | Method::Run) => 0,
            Self::Lanes(Method::Static | Method::Adaptive) => 32 << 10,
            Self::Lanes(Method::Order1) => 1 << 20,
            Self::Lanes(_) => u64::from(size) + (1 << 20),
        }
    }
}

/// How the blocks of a frame are made.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Recipe {
    Lanes(ac_lanes::Model),
}

/// Turns blocks into payloads and back, keeping its working memory between them.
#[derive(Debug)]
pub(crate) struct Codec {
    lanes: Coder,
}

impl Codec {
    pub(crate) fn new(kernel: Kernel) -> Self {
        Self { lanes: Coder::new().with_kernel(kernel) }
    }

    /// Appends the payload for `data`, which is not empty, to `output`.
    pub(crate) fn encode(
        &mut self,
        settings: Settings,
        data: &[u8],
        output: &mut Vec<u8>,
    ) -> Entry {
        if let Some(stride) = settings.stride {
            self.lanes = std::mem::take(&mut self.lanes).with_stride(stride).unwrap_or_default();
        }
        let start = output.len();
        let kind = match settings.recipe {
            Recipe::Lanes(model) => Kind::Lanes(self.lanes.compress(model, data, output)),
        };
        let payload_size = (output.len() - start) as u32;
        Entry { kind, size: data.len() as u32, payload_size, checksum: crc32fast::hash(data) }
    }

    /// Fills `data`, which has the block's size, and checks it.
    pub(crate) fn decode(
        &mut self,
        block: &BlockInfo,
        payload: &[u8],
        data: &mut [u8],
    ) -> Result<(), Error> {
        let damaged = |what| Err(Error::Damaged { offset: block.offset, what });
        let used = match block.entry.kind {
            Kind::Lanes(method) => self.lanes.decompress(method, payload, data).ok(),
        };
        if used != Some(payload.len()) {
            return damaged("a block's contents do not decode");
        }
        if crc32fast::hash(data) != block.entry.checksum {
            return damaged("a block's contents fail their checksum");
        }
        Ok(())
    }
}
