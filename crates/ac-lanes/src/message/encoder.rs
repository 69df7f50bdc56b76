use super::check::Check;
use super::raw::{self, Fields};
use super::segment::{CHUNK, Extent, OpenChunk, Segment, Workshop};
use super::{Column, Interval, LaneModel};
use crate::error::check_lanes;
use crate::{Error, Kernel};

/// The symbols that a model gets at once. They stay in the first-level cache.
const BLOCK: usize = 1024;

/// Encodes a message in lanes, under a model that comes with each call.
///
/// The calls make one code, whose bytes do not depend on where one ends and the next begins. So a
/// [`Decoder`](super::Decoder) may take it in other pieces. A call that fails leaves the encoder as
/// it was. Beside the code, it holds under 64 MiB however long the message is.
///
/// ```
/// use ac_lanes::{Bank, Decoder, Encoder, Gaussian};
///
/// let (contexts, residuals) = ([0_u8, 1, 1, 0], [0_i32, -7, 9, 1]);
/// let (latents, means, scales) = ([3, -40], [2.6, -35.0], [0.5, 8.0]);
/// let bank = Bank::from_symbols(2, &contexts, &residuals)?;
///
/// let mut encoder = Encoder::new();
/// encoder.encode(bank.select(&contexts), &residuals)?;
/// encoder.encode(Gaussian::new(&means, &scales), &latents)?;
/// encoder.encode_bits(&[5_u16, 1000], &[3, 10])?;
/// let code = encoder.finish();
///
/// let (mut decoder, mut symbols, mut raw) = (Decoder::new(&code)?, [0; 6], [0_u16; 2]);
/// decoder.decode(bank.select(&contexts[..1]), &mut symbols[..1])?;
/// decoder.decode(bank.select(&contexts[1..]), &mut symbols[1..4])?;
/// decoder.decode(Gaussian::new(&means, &scales), &mut symbols[4..])?;
/// decoder.decode_bits(&mut raw, &[3, 10])?;
/// assert_eq!((symbols, raw), ([0, -7, 9, 1, 3, -40], [5, 1000]));
/// assert_eq!(decoder.finish()?, code.len());
/// # Ok::<(), ac_lanes::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Encoder {
    /// The segments that have ended.
    code: Vec<u8>,
    segment: Segment,
    chunk: OpenChunk,
    pub(super) check: Option<Check>,
    workshop: Workshop,
    /// One for each call of `all_or_nothing` that is under way.
    checkpoints: Vec<Checkpoint>,
}

/// The way back to an earlier state. Most of it only grows; the rest is copied before it is lost.
#[derive(Clone, Debug)]
struct Checkpoint {
    code: usize,
    extent: Extent,
    intervals: usize,
    check: Option<Check>,
    chunk: Option<Box<OpenChunk>>,
    segment: Option<Box<Segment>>,
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Encoder {
    /// An encoder on the fastest kernel.
    pub fn new() -> Self {
        Self {
            code: Vec::new(),
            segment: Segment::default(),
            chunk: OpenChunk::new(),
            check: None,
            workshop: Workshop::default(),
            checkpoints: Vec::new(),
        }
    }

    /// Runs on `kernel`. The bytes do not depend on it.
    #[must_use]
    pub fn with_kernel(mut self, kernel: Kernel) -> Self {
        self.workshop.kernel = kernel;
        self
    }

    /// Encodes in so many lanes: a power of two, at most 128. A decoder need not be told.
    ///
    /// A lane costs three or four bytes. By default a message gets more the longer it is, and all
    /// 128 from 65,536 symbols on. AVX2 needs 8 or more, and AVX-512 needs 16.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidLanes`] for any other number.
    pub fn with_lanes(mut self, lanes: usize) -> Result<Self, Error> {
        self.workshop.lanes = Some(check_lanes(lanes)?);
        Ok(self)
    }

    /// Adds a 16-bit check after every so many symbols, or for 0 none, and one of 32 bits at the
    /// end. A decoder that is given the same number then notices when its models differ.
    #[must_use]
    pub fn with_check_every(self, symbols: u32) -> Self {
        Self { check: Some(Check::every(symbols)), ..self }
    }

    /// Encodes `symbols`, which may be `u8`, `u16`, `i32` or any other type that fits an `i32`.
    ///
    /// # Errors
    ///
    /// [`Error::SymbolOutsideModel`] or [`Error::InvalidEntry`] with the index of a symbol that
    /// cannot be coded, and [`Error::InvalidParameter`] if the model does not fit the call.
    pub fn encode<T: Copy + Into<i32>>(
        &mut self,
        model: impl LaneModel,
        symbols: &[T],
    ) -> Result<(), Error> {
        model.check(symbols.len())?;
        let kernel = self.workshop.kernel;
        self.all_or_nothing(|encoder| {
            let (mut start, mut buffer) = (0, Vec::new());
            while start < symbols.len() {
                let room = encoder.room().min(CHUNK - encoder.chunk.intervals.len()).min(BLOCK);
                let block = &symbols[start..symbols.len().min(start + room)];
                let block = castaway::cast!(block, &[i32]).unwrap_or_else(|narrow| {
                    buffer.clear();
                    kernel.run(|| buffer.extend(narrow.iter().map(|&symbol| symbol.into())));
                    &buffer
                });
                encoder.encode_block(&model, start, block)?;
                start += block.len();
            }
            Ok(())
        })
    }

    fn encode_block(
        &mut self,
        model: &dyn LaneModel,
        start: usize,
        symbols: &[i32],
    ) -> Result<(), Error> {
        let (kernel, open) = (self.workshop.kernel, self.chunk.intervals.len());
        self.chunk.intervals.resize(open + symbols.len(), Interval(0));
        let (intervals, segment) = (&mut self.chunk.intervals[open..], &mut self.segment);
        model.intervals(kernel, start, symbols, intervals, &mut segment.bits)?;
        if let Some(check) = &mut self.check {
            kernel.run(
                #[inline(always)]
                || check.watch(symbols, intervals, |bytes| append(&mut segment.checks, bytes)),
            )?;
        }
        self.count_items(symbols.len());
        Ok(())
    }

    /// Encodes each of `values` as so many equally likely bits, at most 64. There is a width for
    /// each value, or one for all. The bits go beside the lanes, and cost just their number.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidEntry`] with the index of a width that is too large, or of a value that does
    /// not fit its width, and [`Error::InvalidParameter`] for another number of widths.
    pub fn encode_bits<T: Copy + Into<u64>>(
        &mut self,
        values: &[T],
        widths: &[u8],
    ) -> Result<(), Error> {
        Column(widths).check(values.len())?;
        self.all_or_nothing(|encoder| {
            let mut start = 0;
            while start < values.len() {
                let end = values.len().min(start + encoder.room().min(raw::BLOCK));
                let (values, kernel) = (&values[start..end], encoder.workshop.kernel);
                Fields { kernel, start, widths: Column(widths) }
                    .write(values, &mut encoder.segment.bits)?;
                if let Some(check) = &mut encoder.check {
                    check.hash(values.iter().map(|&value| value.into()));
                }
                encoder.count_items(values.len());
                start += values.len();
            }
            Ok(())
        })
    }

    /// Makes several calls count as one: if `calls` fails, the encoder is as it was before them.
    ///
    /// ```
    /// use ac_lanes::{Encoder, Laplace};
    ///
    /// let mut encoder = Encoder::new();
    /// let result = encoder.all_or_nothing(|encoder| {
    ///     encoder.encode(Laplace::new(&[0.0], &[1.0]), &[1, 2, 3])?;
    ///     encoder.encode(Laplace::new(&[0.0], &[f32::NAN]), &[4])
    /// });
    /// assert!(result.is_err());
    /// assert_eq!(encoder.finish(), Encoder::new().finish());
    /// ```
    ///
    /// # Errors
    ///
    /// That of `calls`.
    #[inline]
    pub fn all_or_nothing<T, E>(
        &mut self,
        calls: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let depth = self.checkpoints.len();
        self.checkpoints.push(Checkpoint {
            code: self.code.len(),
            extent: self.segment.extent(),
            intervals: self.chunk.intervals.len(),
            check: self.check,
            chunk: None,
            segment: None,
        });
        let result = calls(self);
        if result.is_err() {
            self.roll_back(depth);
        }
        self.checkpoints.truncate(depth);
        result
    }

    #[cold]
    fn roll_back(&mut self, depth: usize) {
        let Some(checkpoint) = self.checkpoints.get_mut(depth) else { return };
        if let Some(chunk) = checkpoint.chunk.take() {
            self.chunk = *chunk;
        }
        if let Some(segment) = checkpoint.segment.take() {
            self.segment = *segment;
        }
        self.code.truncate(checkpoint.code);
        self.segment.truncate(checkpoint.extent);
        self.chunk.intervals.truncate(checkpoint.intervals);
        self.check = checkpoint.check;
    }

    /// Ends the code and returns it.
    pub fn finish(mut self) -> Vec<u8> {
        self.segment.checks.extend(self.check.iter().flat_map(Check::ending));
        self.end_segment(true);
        self.code
    }

    /// The items up to the next place where the segment can end.
    #[inline]
    fn room(&self) -> usize {
        CHUNK - self.segment.items % CHUNK
    }

    #[inline]
    pub(super) fn push(&mut self, interval: Interval) {
        self.chunk.intervals.push(interval);
        self.count_items(1);
    }

    /// Counts a symbol whose steps were hashed.
    #[inline]
    pub(super) fn count_symbol(&mut self) -> Result<(), Error> {
        let Some(check) = &mut self.check else { return Ok(()) };
        check.count(1, |bytes| append(&mut self.segment.checks, bytes))
    }

    #[inline]
    fn count_items(&mut self, count: usize) {
        self.segment.items += count;
        if self.chunk.intervals.len() == CHUNK {
            self.close_chunk();
        }
        if self.segment.is_full() {
            self.end_segment(false);
        }
    }

    fn close_chunk(&mut self) {
        for Checkpoint { chunk, intervals, .. } in &mut self.checkpoints {
            chunk.get_or_insert_with(|| Box::new(self.chunk.earlier(*intervals)));
        }
        self.segment.close(&mut self.chunk, &mut self.workshop);
    }

    fn end_segment(&mut self, is_last: bool) {
        self.close_chunk();
        for Checkpoint { segment, .. } in &mut self.checkpoints {
            segment.get_or_insert_with(|| Box::new(self.segment.clone()));
        }
        self.segment.end(&mut self.chunk, is_last, &mut self.code);
    }
}

fn append(checks: &mut Vec<u8>, bytes: &[u8]) -> Result<(), Error> {
    checks.extend_from_slice(bytes);
    Ok(())
}
