//! What a codec must do, and its row in the table.

use std::cell::OnceCell;
use std::ops::Range;

use crate::lz::Survey;
use crate::payload::{PayloadReader, PayloadWriter};
use crate::{Error, Layout};

/// The block size for codecs that have no wish of their own.
pub(crate) const DEFAULT_BLOCK_SIZE: usize = 1 << 20;

/// One way to turn a block into a payload and back.
pub(crate) trait Codec {
    /// Writes a payload for the job's data, or nothing if this codec does not suit it.
    ///
    /// The bytes must not depend on the kernel or the platform.
    fn encode(&self, job: Job<'_>, payload: &mut PayloadWriter<'_>);

    /// Whether it looks at a job's layout, which is then guessed if nothing is known.
    fn reads_layouts(&self) -> bool {
        false
    }

    /// `Some` if the job is so plainly this codec's that the lane coder should wait for its turn.
    fn lead(&self, _job: Job<'_>) -> Option<Lead> {
        None
    }

    /// Writes every byte of `data`, which has the block's size and may hold anything.
    ///
    /// The size may be any from 0 up, and the payload any bytes at all: fail on those that make no
    /// sense, an empty one among them, and never panic. The caller checks that no payload is left.
    fn decode(&self, payload: &mut PayloadReader<'_>, data: &mut [u8]) -> Result<(), Error>;

    /// The most that `decode` allocates for a block of `size` bytes, whatever the payload.
    fn working_memory(&self, size: usize) -> u64;

    /// The size of block that this codec works best on, at this level.
    fn block_size(&self, _level: u32) -> usize {
        DEFAULT_BLOCK_SIZE
    }
}

/// What a codec expects of a block that it leads on.
#[derive(Default)]
pub(crate) struct Lead {
    /// The sizes of payload after which the lane coder need not be tried at all.
    pub(crate) settling: Range<usize>,
    /// A size that it or the lane coder is likely to reach, if it can tell.
    pub(crate) forecast: Option<usize>,
}

/// A block to encode, and what is known of it.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    /// At least two bytes, and under 4 GiB.
    pub(crate) data: &'a [u8],
    pub(crate) layout: &'a Layout,
    /// From 1 to 9. With a named model, it may be none of the codec's own.
    pub(crate) level: u32,
    /// The length of a record, if the user gave it.
    pub(crate) stride: Option<usize>,
    /// The size of the best payload so far. Only a smaller one is kept.
    pub(crate) size_to_beat: usize,
    /// Whether that size is one with which a [leader](Codec::lead) settles the block.
    pub(crate) is_settled: bool,
    /// The [forecast](Lead::forecast) of the leader, for the rivals that come before it.
    pub(crate) forecast: Option<usize>,
    /// The block's repeats, once a codec has looked for them.
    pub(crate) survey: &'a OnceCell<Survey>,
}

impl<'a> Job<'a> {
    /// A job for which no codec has been tried.
    pub(crate) fn new(
        data: &'a [u8],
        layout: &'a Layout,
        level: u32,
        survey: &'a OnceCell<Survey>,
    ) -> Self {
        Self {
            data,
            layout,
            level,
            stride: None,
            size_to_beat: data.len(),
            is_settled: false,
            forecast: None,
            survey,
        }
    }

    /// Whether a layout may spare the lane coder its turn, or its search for a stride.
    pub(crate) fn is_hasty(self) -> bool {
        self.level <= 3
    }
}

/// A block type.
pub(crate) struct Row {
    pub(crate) number: u8,
    pub(crate) name: &'static str,
    pub(crate) codec: &'static dyn Codec,
    pub(crate) levels: &'static [u32],
}

pub(crate) const fn row(
    number: u8,
    name: &'static str,
    codec: &'static dyn Codec,
    levels: &'static [u32],
) -> Row {
    Row { number, name, codec, levels }
}
