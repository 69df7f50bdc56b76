use std::fmt;
use std::str::FromStr;

use ac_codecs::{Encoder, Layout, Scanner};

use crate::block::BlockDecoder;
use crate::threads::thread_count;
use crate::{Dtype, Error, Kernel};

const MIN_BLOCK_SIZE: usize = 1 << 10;
const MAX_BLOCK_SIZE: usize = 1 << 28;
/// All that can be allocated at once.
const ADDRESSABLE: u64 = isize::MAX as u64;
const KNOWN_MODELS: &str = "the model must be auto, static, adaptive, order1, numeric, lz or mix";

/// How bytes are predicted. It parses from and prints as its name in lower case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// For each block, whichever of the next three a sample favours, and the stride too unless one
    /// is set. Levels 2 to 6 take this, `Numeric` or `Lz`.
    #[default]
    Auto,
    /// One table per block, stored with it. The fastest, and level 1.
    Static,
    /// One table that follows the data, with old counts fading.
    Adaptive,
    /// A stored table for each previous byte.
    Order1,
    /// Context mixing: by far the smallest, and some hundred times slower. Levels 7 to 9 choose how
    /// hard it tries; at a lower level it works as at 8.
    Mix,
    /// Arrays of numbers, predicted from their neighbours. Levels 2 to 9 try it by themselves; a
    /// block that it does not suit goes to `Auto`.
    Numeric,
    /// Repeated strings. Levels 2 to 6 try it by themselves, and choose how hard it searches; at any
    /// other it works as at the nearest of those. A block that it does not suit goes to `Auto`.
    Lz,
}

impl Model {
    /// Every model.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Static,
        Self::Adaptive,
        Self::Order1,
        Self::Mix,
        Self::Numeric,
        Self::Lz,
    ];

    /// The name that it parses from.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Static => "static",
            Self::Adaptive => "adaptive",
            Self::Order1 => "order1",
            Self::Mix => "mix",
            Self::Numeric => "numeric",
            Self::Lz => "lz",
        }
    }
}

impl FromStr for Model {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let model = Self::ALL.iter().find(|model| model.name() == name);
        model.copied().ok_or(Error::InvalidOption(KNOWN_MODELS))
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How to compress. A decoder needs none of it. Ranges are checked when compressing starts.
///
/// ```
/// use ac_stream::{CompressOptions, Model, compress};
///
/// let samples: Vec<u8> = (0..9000_u16).flat_map(|time| (time % 16).to_le_bytes()).collect();
/// let options = CompressOptions::new().model(Model::Order1).stride(2).threads(0);
/// assert!(compress(&samples, &options)?.len() < samples.len() / 20);
/// assert!(options.level(10).check().is_err());
/// # Ok::<(), ac_stream::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct CompressOptions {
    level: u32,
    model: Option<Model>,
    stride: Option<usize>,
    dtype: Option<Dtype>,
    shape: Option<Vec<u64>>,
    block_size: Option<usize>,
    pub(crate) flush_ends_block: bool,
    pub(crate) threads: usize,
    kernel: Kernel,
}

impl CompressOptions {
    /// Level 3, on one thread and the fastest kernel.
    pub fn new() -> Self {
        Self {
            level: 3,
            model: None,
            stride: None,
            dtype: None,
            shape: None,
            block_size: None,
            flush_ends_block: true,
            threads: 1,
            kernel: Kernel::default(),
        }
    }

    /// From 1, the fastest, to 9, the smallest.
    pub fn level(self, level: u32) -> Self {
        Self { level, ..self }
    }

    /// Uses this model instead of the level's.
    pub fn model(self, model: Model) -> Self {
        Self { model: Some(model), ..self }
    }

    /// Gives a model of its own to each byte position in records of so many bytes: 1 to 256.
    ///
    /// Without it, [`Model::Auto`] looks for a stride of up to 32. [`Model::Numeric`] guesses the
    /// fields of such records, and looks for ones of up to 256; a [`dtype`](Self::dtype) says more.
    /// [`Model::Mix`] takes it as the length of a record, and looks for one of up to 4,096.
    pub fn stride(self, bytes: usize) -> Self {
        Self { stride: Some(bytes), ..self }
    }

    /// Says that the whole input is an array of this type. One that is wrong costs only size.
    ///
    /// Without it, types and shapes are read from the headers of `.npy`, `.npz`, safetensors and WAV
    /// files, and guessed for other data.
    pub fn dtype(self, dtype: Dtype) -> Self {
        Self { dtype: Some(dtype), ..self }
    }

    /// Gives the lengths of that array's axes in C order, so the last varies fastest.
    ///
    /// It needs a [`dtype`](Self::dtype). The first length is not used, and may be anything for a
    /// stream whose end is not known. A shape that does not fit the input costs only size.
    pub fn shape(self, shape: &[u64]) -> Self {
        Self { shape: Some(shape.to_vec()), ..self }
    }

    /// Cuts the input into blocks of so many bytes: 1 KiB to 256 MiB.
    ///
    /// A block is the unit of threading, of memory and of random access. No match reaches out of one.
    /// The default is 1 MiB up to level 3, then 2, 4 and 8 MiB, and for mixing 4, 8 or 16 MiB by level.
    pub fn block_size(self, bytes: usize) -> Self {
        Self { block_size: Some(bytes), ..self }
    }

    /// Whether `flush` on a [`Writer`](crate::Writer) ends the block, as it does by default.
    ///
    /// That makes all data so far decodable, but a block costs 30 bytes and starts its model afresh,
    /// so a log that is flushed line by line grows. With `false`, `flush` passes on only the blocks
    /// that are full and done, and changes no byte of the frame.
    pub fn flush_ends_block(self, flush_ends_block: bool) -> Self {
        Self { flush_ends_block, ..self }
    }

    /// Works on so many blocks at once, or for 0 on as many as there are cores; at most 256.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Runs on this kernel.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// The number of threads that [`threads`](Self::threads) comes to on this machine.
    pub fn thread_count(&self) -> usize {
        thread_count(self.threads)
    }

    /// Checks the ranges now, such as before a file is opened.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOption`] if the level, the stride or the block size is out of range, or if
    /// there is a shape and no dtype.
    pub fn check(&self) -> Result<(), Error> {
        self.settings().map(drop)
    }

    pub(crate) fn settings(&self) -> Result<Settings, Error> {
        let invalid = |text| move |_| Error::InvalidOption(text);
        let mut encoder = Encoder::new(self.level).map_err(invalid("the level must be 1 to 9"))?;
        if let Some(stride) = self.stride {
            encoder =
                encoder.with_stride(stride).map_err(invalid("the stride must be 1 to 256"))?;
        }
        if let Some(model) = self.model {
            encoder = encoder.with_model(model.name()).map_err(invalid(KNOWN_MODELS))?;
        }
        let block_size = self.block_size.unwrap_or(encoder.block_size());
        if !(MIN_BLOCK_SIZE..=MAX_BLOCK_SIZE).contains(&block_size) {
            return Err(Error::InvalidOption("the block size must be 1 KiB to 256 MiB"));
        }
        if self.shape.is_some() && self.dtype.is_none() {
            return Err(Error::InvalidOption("a shape must come with a dtype"));
        }
        let (encoder, layouts) = (encoder.with_kernel(self.kernel), self.layouts());
        Ok(Settings { encoder, layouts, block_size })
    }

    fn layouts(&self) -> Layouts {
        let sees_only_bytes = matches!(
            (self.model, self.level),
            (None, 1) | (Some(Model::Static | Model::Adaptive | Model::Order1), _)
        );
        Layouts((!sees_only_bytes).then(|| match &self.dtype {
            Some(dtype) => Scanner::of_array(dtype, self.shape.as_deref().unwrap_or_default()),
            None => Scanner::new(),
        }))
    }
}

impl Default for CompressOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// The options, checked and with defaults filled in.
#[derive(Debug)]
pub(crate) struct Settings {
    /// Still without working memory, so a copy for another thread costs little.
    pub(crate) encoder: Encoder,
    pub(crate) layouts: Layouts,
    pub(crate) block_size: usize,
}

/// Follows the input's arrays, if the encoder has a use for them.
#[derive(Debug)]
pub(crate) struct Layouts(Option<Scanner>);

impl Layouts {
    /// It must be given every block once, in order.
    pub(crate) fn of_next(&mut self, block: &[u8]) -> Layout {
        self.0.as_mut().map(|scanner| scanner.scan(block)).unwrap_or_default()
    }
}

/// How to decompress, and how much an input may ask for.
///
/// Past a limit the result is [`Error::OverLimit`], before anything is allocated for it.
///
/// ```
/// use ac_stream::{CompressOptions, DecompressOptions, Error, Limit, compress, decompress};
///
/// let packed = compress(&[0; 5000], &CompressOptions::new())?;
/// let outcome = decompress(&packed, &DecompressOptions::new().max_output(1000));
/// assert!(matches!(outcome, Err(Error::OverLimit { limit: Limit::Output, .. })));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct DecompressOptions {
    pub(crate) max_block_size: u64,
    pub(crate) max_output: u64,
    pub(crate) max_memory: u64,
    pub(crate) single_frame: bool,
    pub(crate) threads: usize,
    kernel: Kernel,
}

impl DecompressOptions {
    /// The default limits, on one thread and the fastest kernel.
    pub fn new() -> Self {
        Self {
            max_block_size: MAX_BLOCK_SIZE as u64,
            max_output: u64::MAX,
            max_memory: ADDRESSABLE.min(16 << 30),
            single_frame: false,
            threads: 1,
            kernel: Kernel::default(),
        }
    }

    /// Refuses larger blocks. The default is 256 MiB, the most that this crate writes.
    pub fn max_block_size(self, bytes: u64) -> Self {
        Self { max_block_size: bytes, ..self }
    }

    /// Refuses an input that decodes to more in all, however little of it a
    /// [`SeekReader`](crate::SeekReader) is asked for. By default there is no limit.
    pub fn max_output(self, bytes: u64) -> Self {
        Self { max_output: bytes, ..self }
    }

    /// Refuses to need more memory, and works on fewer blocks at once to stay within it.
    ///
    /// All that is held counts, but for a few KiB a thread: buffers in use or idle, the index of a
    /// [`SeekReader`](crate::SeekReader), and the result of [`decompress`](crate::decompress). The
    /// default is 16 GiB.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: bytes.min(ADDRESSABLE), ..self }
    }

    /// Whether to stop after the first frame, and leave alone whatever follows it.
    ///
    /// A [`Reader`](crate::Reader) at its end has then taken the frame from its input and not a byte
    /// more. [`measure`](crate::measure) and
    /// [`SeekReader::compressed_size`](crate::SeekReader::compressed_size) give the frame's length.
    ///
    /// ```
    /// use ac_stream::{CompressOptions, DecompressOptions, Reader, compress};
    ///
    /// let file = [compress(b"inside", &CompressOptions::new())?, b"after".to_vec()].concat();
    /// let mut rest = &file[..];
    /// let reader = Reader::new(&mut rest, &DecompressOptions::new().single_frame(true));
    /// assert_eq!(std::io::read_to_string(reader)?, "inside");
    /// assert_eq!(rest, b"after");
    /// # Ok::<(), ac_stream::Error>(())
    /// ```
    pub fn single_frame(self, single_frame: bool) -> Self {
        Self { single_frame, ..self }
    }

    /// Works on so many blocks at once, or for 0 on as many as there are cores.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Runs on this kernel.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    pub(crate) fn decoder(&self) -> BlockDecoder {
        BlockDecoder::new(self.kernel)
    }
}

impl Default for DecompressOptions {
    fn default() -> Self {
        Self::new()
    }
}
