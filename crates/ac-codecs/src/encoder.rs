//! The chooser. Nothing here is part of the format.
//!
//! The lane coder goes first, since it costs next to nothing and never grows a block. The codecs
//! that the table lists for the level are its rivals, and see from its result if they should try.
//! But where a layout or a block's repeats say that it would lose, it waits for the rival that
//! *leads*, and is left out if the result is as small as that expects. So most blocks are coded once.
//! A leader's forecast lets the rivals before it pass, and they get a second turn if it is missed.

use std::cell::OnceCell;
use std::ops::RangeInclusive;

use ac_core::Requirement;
use ac_lanes::{Coder, Method, Model};

use crate::codec::{DEFAULT_BLOCK_SIZE, Job, Lead};
use crate::payload::{Coders, PayloadWriter};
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
    baseline_model: Model,
    rivals: Vec<BlockType>,
    coders: Coders,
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
            baseline_model: if level == 1 { Model::Static } else { Model::Auto },
            rivals: tried_at(level).collect(),
            coders: Coders::default(),
            candidate: Vec::new(),
        })
    }

    /// Uses the model of this name alone, instead of the level's codecs.
    ///
    /// `auto`, `static`, `adaptive` and `order1` are the lane coder's. `numeric` is for arrays. `lz`
    /// is for repeated strings, as at the nearest level from 2 to 6. `mix` is context mixing, as at
    /// level 8 unless the level is 7 or 9. A block that one of those three does not suit goes to `auto`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] if no model has that name.
    pub fn with_model(self, name: &str) -> Result<Self, Error> {
        if let Some(baseline_model) = lanes::model_named(name) {
            return Ok(Self { baseline_model, rivals: Vec::new(), ..self });
        }
        // Any other name is a rival's. Outside its levels, the row of the middle one serves.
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
        Coder::new().with_stride(stride)?;
        Ok(Self { stride: Some(stride), ..self })
    }

    /// Runs on `kernel`. The bytes do not depend on it.
    #[must_use]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { coders: Coders::new(kernel), ..self }
    }

    /// The size of block that suits its codecs. Any other works too.
    pub fn block_size(&self) -> usize {
        let wishes = self.rivals.iter().map(|rival| rival.row().codec.block_size(self.level));
        wishes.max().unwrap_or(DEFAULT_BLOCK_SIZE)
    }

    /// Appends the payload for `data` to `output`, and returns its type.
    ///
    /// The payload is never longer than the data. Data of 4 GiB or more is stored: cut it up first.
    /// Level 3 takes more time over a short input, so give the blocks of a long one their layouts.
    pub fn encode(&mut self, data: &[u8], output: &mut Vec<u8>) -> BlockType {
        self.encode_with_layout(data, &Layout::default(), output)
    }

    /// As [`encode`](Self::encode), for a block whose place and arrays are known. A wrong layout
    /// costs only size or time.
    pub fn encode_with_layout(
        &mut self,
        data: &[u8],
        layout: &Layout,
        output: &mut Vec<u8>,
    ) -> BlockType {
        let reads_layouts = self.rivals.iter().any(|rival| rival.row().codec.reads_layouts());
        let layout = match (reads_layouts, layout.arrays.is_empty()) {
            (true, false) => &layout.with_channels(self.coders.kernel, data),
            (true, true) => &layout.with_guess(self.coders.kernel, data, self.stride),
            (false, _) => &Layout { arrays: Vec::new(), ..*layout },
        };
        let survey = OnceCell::new();
        let mut job = Job { stride: self.stride, ..Job::new(data, layout, self.level, &survey) };
        let rivals =
            if u32::try_from(data.len()).is_ok() { self.rivals.clone() } else { Vec::new() };
        let lead =
            |(place, rival): (usize, &BlockType)| Some((place + 1, rival.row().codec.lead(job)?));
        let (early, Lead { settling, forecast }) =
            rivals.iter().enumerate().find_map(lead).unwrap_or_default();
        let mut best = Best { start: output.len(), block_type: None, output };
        let mut passed = Vec::new();
        for (place, &rival) in (1..).zip(&rivals[..early]) {
            if !self.try_rival(rival, Job { forecast, ..job }, &mut best) && place < early {
                passed.push(rival);
            }
        }
        job.is_settled = best.size().is_some_and(|size| settling.contains(&size));
        if !job.is_settled {
            self.try_lanes(job, &mut best);
        }
        // Those that passed may have trusted a forecast that was too low.
        if forecast.is_none_or(|size| best.size() <= Some(size)) {
            passed.clear();
        }
        for &rival in passed.iter().chain(&rivals[early..]) {
            self.try_rival(rival, job, &mut best);
        }
        best.block_type.unwrap_or(BlockType::of_lanes(Method::Stored))
    }

    fn try_lanes(&mut self, job: Job<'_>, best: &mut Best<'_>) {
        let known = job.layout.stride(job.data.len()).filter(|_| job.is_hasty());
        let stride = self.stride.or(known);
        let mut compress = |payload: &mut Vec<u8>| {
            BlockType::of_lanes(self.coders.compress(
                self.baseline_model,
                stride,
                job.data,
                payload,
            ))
        };
        if best.size().is_none() {
            // Most payloads are the lane coder's, and are spared a copy.
            best.block_type = Some(compress(best.output));
        } else {
            self.candidate.clear();
            let block_type = compress(&mut self.candidate);
            best.offer(block_type, &self.candidate, job.data.len());
        }
    }

    /// Returns whether it wrote a payload, good or not.
    fn try_rival(&mut self, rival: BlockType, job: Job<'_>, best: &mut Best<'_>) -> bool {
        let size_to_beat = best.size().unwrap_or(job.data.len());
        self.candidate.clear();
        if size_to_beat > 1 {
            let payload = &mut PayloadWriter::new(&mut self.coders, &mut self.candidate);
            rival.row().codec.encode(Job { size_to_beat, ..job }, payload);
            best.offer(rival, &self.candidate, job.data.len());
        }
        !self.candidate.is_empty()
    }
}

/// The smallest payload so far, if there is one: what `output` holds from `start` on.
struct Best<'a> {
    output: &'a mut Vec<u8>,
    start: usize,
    block_type: Option<BlockType>,
}

impl Best<'_> {
    fn size(&self) -> Option<usize> {
        self.block_type.map(|_| self.output.len() - self.start)
    }

    /// Keeps `payload` if it is not empty, and smaller than the best and than the block.
    fn offer(&mut self, block_type: BlockType, payload: &[u8], block_size: usize) {
        if (1..self.size().unwrap_or(block_size)).contains(&payload.len()) {
            self.output.truncate(self.start);
            self.output.extend_from_slice(payload);
            self.block_type = Some(block_type);
        }
    }
}

fn tried_at(level: u32) -> impl Iterator<Item = BlockType> {
    BlockType::all().filter(move |block_type| block_type.row().levels.contains(&level))
}
