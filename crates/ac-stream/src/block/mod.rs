//! What is inside a block.

use ac_lanes::Coder;

use crate::frame::{BlockInfo, Entry};
use crate::options::Settings;
use crate::{Error, Kernel, Model};

/// The types of block, by their numbers in the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Stored = 1,
    Run = 2,
    Static = 3,
}

impl Kind {
    pub(crate) fn from_byte(byte: u8) -> Option<Self> {
        [Self::Stored, Self::Run, Self::Static].into_iter().find(|&kind| kind as u8 == byte)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Stored => "stored",
            Self::Run => "run",
            Self::Static => "static",
        }
    }

    /// The most that decoding a block of `size` bytes allocates, beside its input and output.
    pub(crate) fn working_memory(self, _size: u32) -> u64 {
        match self {
            Self::Stored | Self::Run => 0,
            Self::Static => 32 << 10,
        }
    }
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
        let start = output.len();
        let kind = self.encode_as(settings.model, data, output);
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
        let damaged = |what| Error::Damaged { offset: block.offset, what };
        self.decode_as(block.entry.kind, payload, data)
            .ok_or(damaged("a block's contents do not decode"))?;
        if crc32fast::hash(data) != block.entry.checksum {
            return Err(damaged("a block's contents fail their checksum"));
        }
        Ok(())
    }

    fn encode_as(&mut self, model: Model, data: &[u8], output: &mut Vec<u8>) -> Kind {
        if data[1..] == data[..data.len() - 1] {
            output.push(data[0]);
            return Kind::Run;
        }
        let start = output.len();
        let kind = match model {
            Model::Static => {
                self.lanes.compress(ac_lanes::Model::Static, data, output);
                Kind::Static
            }
        };
        if output.len() - start < data.len() {
            return kind;
        }
        output.truncate(start);
        output.extend_from_slice(data);
        Kind::Stored
    }

    fn decode_as(&mut self, kind: Kind, payload: &[u8], data: &mut [u8]) -> Option<()> {
        let used = match kind {
            Kind::Stored => {
                data.copy_from_slice(payload.get(..data.len())?);
                data.len()
            }
            Kind::Run => {
                data.fill(*payload.first()?);
                1
            }
            Kind::Static => self.lanes.decompress(ac_lanes::Model::Static, payload, data).ok()?,
        };
        (used == payload.len()).then_some(())
    }
}
