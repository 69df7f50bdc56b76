use ac_core::Requirement;

use super::check::Check;
use super::draft::Draft;
use super::raw::{self, Fields};
use super::{Column, LaneModel};
use crate::error::{check_lanes, require};
use crate::tolerance::{Snapping, Tolerance};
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
#[derive(Clone, Debug, Default)]
pub struct Encoder {
    pub(super) draft: Draft,
}

impl Encoder {
    /// An encoder on the fastest kernel.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs on `kernel`. The bytes do not depend on it.
    #[must_use]
    pub fn with_kernel(mut self, kernel: Kernel) -> Self {
        self.draft.workshop.kernel = kernel;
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
        self.draft.workshop.lanes = Some(check_lanes(lanes)?);
        Ok(self)
    }

    /// Adds a 16-bit check after every so many symbols, or for 0 none, and one of 32 bits at the
    /// end. A decoder that is given the same number then notices when its models differ.
    #[must_use]
    pub fn with_check_every(mut self, symbols: u32) -> Self {
        self.draft.check = Some(Check::every(symbols));
        self
    }

    /// Lets a decoder's means and scales differ from the encoder's, as they do when a network runs
    /// on another device. [The decoder](super::Decoder::with_tolerance) is given the same number.
    ///
    /// Every symbol under a [`Gaussian`](crate::Gaussian), [`Laplace`](crate::Laplace) or
    /// [`Logistic`](crate::Logistic) then decodes rightly if, for the two sides' `a` and `b`,
    ///
    /// - each mean has `|a - b| <= tolerance`, and
    /// - each scale has `|a - b| <= tolerance * max(a, b)`.
    ///
    /// It is enough that this held before each side rounded its numbers to the nearest `f32`, or
    /// held their magnitudes within [`f32::MIN_POSITIVE`] and [`f32::MAX`]. There is no exception
    /// for any valid parameter. Greater differences may give other symbols, which
    /// [checks](Self::with_check_every) report.
    ///
    /// A Gaussian costs about 0.01 bit more at `1e-5`, and four times that for each tenfold
    /// tolerance. A mean costs as if the tolerance were greater by `6e-8` of it, for its rounding.
    /// The idea is that of PMATIC (Adler and Tang, arXiv 2601.10678).
    ///
    /// Banks, edges, raw bits and [`encode_one`](Self::encode_one) are coded as ever, so their
    /// integers must agree exactly, as must supports. [`Mixture`](crate::Mixture) and
    /// [`Bernoulli`](crate::Bernoulli) are refused.
    ///
    /// ```
    /// use ac_lanes::{Decoder, Encoder, Gaussian};
    ///
    /// let mut encoder = Encoder::new().with_tolerance(1e-3)?;
    /// encoder.encode(Gaussian::new(&[2.6, -35.0], &[0.5, 8.0]), &[3, -40])?;
    ///
    /// let mut decoder = Decoder::new(encoder.finish())?.with_tolerance(1e-3)?;
    /// let mut symbols = [0; 2];
    /// decoder.decode(Gaussian::new(&[2.6009, -35.0004], &[0.4996, 8.007]), &mut symbols)?;
    /// assert_eq!(symbols, [3, -40]);
    /// decoder.finish()?;
    /// # Ok::<(), ac_lanes::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless `0 < tolerance <= 0.1`, or if anything is encoded
    /// already.
    pub fn with_tolerance(mut self, tolerance: f64) -> Result<Self, Error> {
        const FIRST: &Requirement =
            &Requirement { name: "the tolerance", expected: "set before anything is encoded" };
        self.draft.tolerance = Some(Tolerance::new(tolerance)?);
        require(self.draft.is_empty(), FIRST).map(|()| self)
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
        let snapping = Snapping::new(&model, self.draft.tolerance)?;
        let kernel = self.draft.workshop.kernel;
        self.all_or_nothing(|Self { draft }| {
            let (mut start, mut buffer) = (0, Vec::new());
            while start < symbols.len() {
                let room = draft.room().min(BLOCK);
                let block = &symbols[start..symbols.len().min(start + room)];
                let block = castaway::cast!(block, &[i32]).unwrap_or_else(|narrow| {
                    buffer.clear();
                    kernel.run(|| buffer.extend(narrow.iter().map(|&symbol| symbol.into())));
                    &buffer
                });
                draft.append(&model, snapping.as_ref(), start, block)?;
                start += block.len();
            }
            Ok(())
        })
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
        self.all_or_nothing(|Self { draft }| {
            let mut start = 0;
            while start < values.len() {
                let end = values.len().min(start + draft.room().min(raw::BLOCK));
                let (values, kernel) = (&values[start..end], draft.workshop.kernel);
                Fields { kernel, start, widths: Column(widths) }
                    .write(values, &mut draft.segment.bits)?;
                if let Some(check) = &mut draft.check {
                    check.hash(values.iter().map(|&value| value.into()));
                }
                draft.count_items(values.len());
                start += values.len();
            }
            Ok(())
        })
    }

    /// Makes several calls count as one: if `calls` fails, the encoder is as it was before them.
    /// Adaptive models keep what they have learned.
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
        let depth = self.draft.begin();
        let result = calls(self);
        self.draft.settle(depth, result.is_ok());
        result
    }

    /// Ends the code and returns it.
    pub fn finish(self) -> Vec<u8> {
        self.draft.finish()
    }
}
