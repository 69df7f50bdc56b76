//! What is inside a block.

use ac_lanes::{Coder, Method};

use crate::frame::{BlockInfo, Entry};
use crate::mix::{self, Effort};
use crate::options::Settings;
use crate::{Error, Kernel};

/// The types of block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Lanes(Method),
    Mix(Effort),
}

impl Kind {
    pub(crate) fn from_byte(byte: u8) -> Option<Self> {
        let mix = || Effort::from_number(byte.into()).map(Self::Mix);
        Method::try_from(byte).ok().map(Self::Lanes).or_else(mix)
    }

    pub(crate) fn to_byte(self) -> u8 {
        match self {
            Self::Lanes(method) => method.into(),
            Self::Mix(effort) => effort as u8,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Lanes(method) => method.name(),
            Self::Mix(_) => "mix",
        }
    }

    /// The most that decoding a block of `size` bytes allocates, beside its input and output.
    pub(crate) fn working_memory(self, size: u32) -> u64 {
        match self {
            Self::Lanes(Method::Stored | Method::Run) => 0,
            Self::Lanes(Method::Static | Method::Adaptive) => 32 << 10,
            Self::Lanes(Method::Order1) => 1 << 20,
            Self::Lanes(_) => u64::from(size) + (1 << 20),
            Self::Mix(effort) => effort.working_memory(size as usize) as u64,
        }
    }
}

/// How the blocks of a frame are made.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Recipe {
    Lanes(ac_lanes::Model),
    Mix(Effort),
}

/// Turns blocks into payloads and back, keeping its working memory between them.
#[derive(Debug)]
pub(crate) struct Codec {
    kernel: Kernel,
    lanes: Coder,
}

impl Codec {
    pub(crate) fn new(kernel: Kernel) -> Self {
        Self { kernel, lanes: Coder::new().with_kernel(kernel) }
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
            Recipe::Mix(effort) => self.mix_if_smaller(effort, settings.stride, data, output),
        };
        let payload_size = (output.len() - start) as u32;
        Entry { kind, size: data.len() as u32, payload_size, checksum: crc32fast::hash(data) }
    }

    /// The fast models cost next to nothing beside mixing. They go first, to show if it is worth trying.
    fn mix_if_smaller(
        &mut self,
        effort: Effort,
        stride: Option<usize>,
        data: &[u8],
        output: &mut Vec<u8>,
    ) -> Kind {
        let start = output.len();
        let method = self.lanes.compress(ac_lanes::Model::Auto, data, output);
        let is_hopeless =
            method == Method::Run || method == Method::Stored && !mix::has_copies(data);
        if !is_hopeless
            && let Ok(payload) = effort.encode(self.kernel, stride, data)
            && payload.len() < output.len() - start
        {
            output.truncate(start);
            output.extend_from_slice(&payload);
            return Kind::Mix(effort);
        }
        Kind::Lanes(method)
    }

    /// Fills `data`, which has the block's size, and checks it.
    pub(crate) fn decode(
        &mut self,
        block: &BlockInfo,
        payload: &[u8],
        data: &mut [u8],
    ) -> Result<(), Error> {
        let damaged = |what| Err(Error::Corrupt { offset: block.offset, what });
        let used = match block.entry.kind {
            Kind::Lanes(method) => self.lanes.decompress(method, payload, data).ok(),
            Kind::Mix(effort) => effort.decode(self.kernel, payload, data).ok(),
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
