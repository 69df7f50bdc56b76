//! The chooser. Nothing here is part of the format.
//!
//! The lane coder goes first, since it costs next to nothing and never grows a block. The codecs
//! that the table lists for the level are its rivals, and see from its result if they should try.

use std::ops::RangeInclusive;

use ac_core::Requirement;
use ac_lanes::{Coder, Model};

use crate::codec::{DEFAULT_BLOCK_SIZE, Job};
use crate::payload::PayloadWriter;
use crate::{BlockType, Error, Kernel, Layout, lanes};

const LEVELS: RangeInclusive<u32> = 1..=9;
const LEVEL: Requirement = Requirement { name: "the level", expected: "1 to 9" };
const MODEL: Requirement =
    Requirement { name: "the model", expected: "a known one, such as auto or mix" };

/// Turns blocks into payloads, choosing a type for each. Reuse one to reuse its working memory.
///
/// ```
/// use ac_codecs::Encoder;
///
/// let numbers: Vec<u8> = (0..5000_u32).flat_map(|number| (number % 7).to_le_bytes()).collect();
/// let mut encoder = Encoder::new(3)?.with_model("static")?.with_stride(4)?;
/// let mut payload = Vec::new();
/// assert_eq!(encoder.encode(&numbers, &mut payload).name(), "planes");
/// assert!(payload.len() < numbers.len() / 10);
/// # Ok::<(), ac_codecs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Encoder {
    level: u32,
    stride: Option<usize>,
    kernel: Kernel,
    baseline_model: Model,
    baseline: Coder,
    rivals: Vec<BlockType>,
    /// For the rivals' sub-streams, to which the stride does not apply.
    sub_streams: Coder,
    candidate: Vec<u8>,
}

impl Encoder {
    /// An encoder on the fastest kernel, for a level from 1, the fastest, to 9, the smallest.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] for any other level.
    pub fn new(level: u32) -> Result<Self, Error> {
        if !LEVELS.contains(&level) {
            return Err(Error::InvalidParameter(&LEVEL));
        }
        Ok(Self {
            level,
            stride: None,
            kernel: Kernel::default(),
            baseline_model: if level == 1 { Model::Static } else { Model::Auto },
            baseline: Coder::new(),
            rivals: tried_at(level).collect(),
            sub_streams: Coder::new(),
            candidate: Vec::new(),
        })
    }

    /// Uses the model of this name alone, instead of the level's codecs.
    ///
    /// `auto`, `static`, `adaptive` and `order1` are the lane coder's. `mix` is context mixing, as
    /// at level 8 unless the level is 7 or 9; a block that it does not suit goes to `auto`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] if no model has that name.
    pub fn with_model(self, name: &str) -> Result<Self, Error> {
        if let Some(baseline_model) = lanes::model_named(name) {
            return Ok(Self { baseline_model, rivals: Vec::new(), ..self });
        }
        // Any other name is a rival's. Outside its levels, it works as at the middle one.
        let named_at = |level| tried_at(level).filter(|rival| rival.name() == name);
        let levels: Vec<u32> = LEVELS.filter(|&level| named_at(level).next().is_some()).collect();
        let level = levels.iter().find(|&&level| level == self.level);
        let &level =
            level.or(levels.get(levels.len() / 2)).ok_or(Error::InvalidParameter(&MODEL))?;
        Ok(Self { baseline_model: Model::Auto, rivals: named_at(level).collect(), ..self })
    }

    /// Says that the data is in records of `stride` bytes, which the codecs otherwise look for.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless the stride is 1 to 256.
    pub fn with_stride(self, stride: usize) -> Result<Self, Error> {
        Ok(Self { baseline: self.baseline.with_stride(stride)?, stride: Some(stride), ..self })
    }

    /// Runs on `kernel`. The bytes do not depend on it.
    #[must_use]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        let (baseline, sub_streams) =
            (self.baseline.with_kernel(kernel), self.sub_streams.with_kernel(kernel));
        Self { kernel, baseline, sub_streams, ..self }
    }

    /// The size of block that suits its codecs. Any other works too.
    pub fn block_size(&self) -> usize {
        let wishes = self.rivals.iter().map(|rival| rival.row().codec.block_size());
        wishes.max().unwrap_or(DEFAULT_BLOCK_SIZE)
    }

    /// Appends the payload for `data` to `output`, and returns its type.
    ///
    /// The payload is never longer than the data. Data of 4 GiB or more is stored: cut it up first.
    pub fn encode(&mut self, data: &[u8], output: &mut Vec<u8>) -> BlockType {
        self.encode_with_layout(data, &Layout::default(), output)
    }

    /// As [`encode`](Self::encode), for data whose arrays are known. A wrong layout costs only size.
    pub fn encode_with_layout(
        &mut self,
        data: &[u8],
        _layout: &Layout,
        output: &mut Vec<u8>,
    ) -> BlockType {
        let start = output.len();
        let mut best =
            BlockType::of_lanes(self.baseline.compress(self.baseline_model, data, output));
        for &rival in &self.rivals {
            let size_to_beat = output.len() - start;
            if size_to_beat <= 1 || u32::try_from(data.len()).is_err() {
                break;
            }
            self.candidate.clear();
            rival.row().codec.encode(
                Job { data, stride: self.stride, size_to_beat },
                &mut PayloadWriter::new(self.kernel, &mut self.sub_streams, &mut self.candidate),
            );
            if (1..size_to_beat).contains(&self.candidate.len()) {
                output.truncate(start);
                output.extend_from_slice(&self.candidate);
                best = rival;
            }
        }
        best
    }
}

fn tried_at(level: u32) -> impl Iterator<Item = BlockType> {
    BlockType::all().filter(move |block_type| block_type.row().levels.contains(&level))
}
