use ac_core::Requirement;

use super::check::Check;
use super::place::Place;
use super::raw::Fields;
use super::{Column, LaneModel};
use crate::error::{require, too_wide};
use crate::tolerance::{Snapping, Tolerance};
use crate::{Error, Kernel};

/// The symbols that are found before any are converted to the caller's type.
const BLOCK: usize = 512;

/// Decodes what an [`Encoder`](super::Encoder) wrote, given the same models in the same order.
///
/// Its calls need not be the encoder's. It can take a row of an image, compute the next row's
/// contexts from that, and go on. A call that fails leaves it as it was, but not the slice that it
/// was filling. Under other models it may return other symbols, unless both sides have checks.
///
/// It borrows or owns the code, as `C` says, and allocates nothing.
#[derive(Clone, Debug)]
pub struct Decoder<C> {
    code: C,
    kernel: Kernel,
    tolerance: Option<Tolerance>,
    pub(super) place: Place,
}

impl<C: AsRef<[u8]>> Decoder<C> {
    /// A decoder on the fastest kernel. Whatever follows the code is left alone.
    ///
    /// # Errors
    ///
    /// [`Error::Truncated`] or [`Error::Corrupt`] if its start shows that it is cut or no code.
    pub fn new(code: C) -> Result<Self, Error> {
        let place = Place::new(code.as_ref(), 0, None)?;
        Ok(Self { code, kernel: Kernel::default(), tolerance: None, place })
    }

    /// Runs on `kernel`. The symbols do not depend on it.
    #[must_use]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Makes the checks of [`Encoder::with_check_every`](super::Encoder::with_check_every). A code
    /// that is damaged, or fails one, then gives [`Error::Drifted`].
    #[must_use]
    pub fn with_check_every(mut self, symbols: u32) -> Self {
        self.place.check = Some(Check::every(symbols));
        self
    }

    /// Decodes a code that was made [with this tolerance](super::Encoder::with_tolerance), where
    /// the guarantee is stated. Without it, [`decode`](Self::decode) and [`finish`](Self::finish)
    /// refuse such a code.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless `0 < tolerance <= 0.1`, or if the code has no tolerance
    /// or another. Two that are so close that they make the same codes count as one.
    pub fn with_tolerance(mut self, tolerance: f64) -> Result<Self, Error> {
        self.tolerance = Some(Tolerance::new(tolerance)?);
        self.check_tolerance().map(|()| self)
    }

    /// Fills `symbols`, which may be `u8`, `u16`, `i32` or any other type of integer.
    ///
    /// # Errors
    ///
    /// [`Error::Truncated`] if the code has fewer symbols, and [`Error::Corrupt`] if it does not fit
    /// the model. [`Error::InvalidEntry`] names a symbol whose parameters are wrong, or that does
    /// not fit its type. [`Error::InvalidParameter`] if the model does not fit the call.
    pub fn decode<T: Copy + TryFrom<i32>>(
        &mut self,
        model: impl LaneModel,
        symbols: &mut [T],
    ) -> Result<(), Error> {
        model.check(symbols.len())?;
        self.check_tolerance()?;
        let snapping = Snapping::new(&model, self.tolerance)?;
        let (kernel, snapping) = (self.kernel, snapping.as_ref());
        self.all_or_nothing(|place, code| {
            let symbols = match castaway::cast!(symbols, &mut [i32]) {
                Ok(symbols) => return place.decode(kernel, code, &model, snapping, 0, symbols),
                Err(others) => others,
            };
            let mut buffer = [0; BLOCK];
            for (start, symbols) in (0..).step_by(BLOCK).zip(symbols.chunks_mut(BLOCK)) {
                let found = &mut buffer[..symbols.len()];
                place.decode(kernel, code, &model, snapping, start, found)?;
                if !kernel.run(|| convert(found, symbols)) {
                    let fits = found.iter().take_while(|&&symbol| T::try_from(symbol).is_ok());
                    return Err(too_wide(start + fits.count()));
                }
            }
            Ok(())
        })
    }

    /// Fills `values` with what [`encode_bits`](super::Encoder::encode_bits) wrote.
    ///
    /// # Errors
    ///
    /// As [`decode`](Self::decode), with the widths as the parameters.
    pub fn decode_bits<T: TryFrom<u64>>(
        &mut self,
        values: &mut [T],
        widths: &[u8],
    ) -> Result<(), Error> {
        Column(widths).check(values.len())?;
        let kernel = self.kernel;
        self.all_or_nothing(|place, code| {
            let mut start = 0;
            while start < values.len() {
                let fields = Fields { kernel, start, widths: Column(widths) };
                start += place.decode_bits(code, &fields, &mut values[start..])?;
            }
            Ok(())
        })
    }

    /// Call it after the last symbol. It returns the length of the code in bytes.
    ///
    /// # Errors
    ///
    /// [`Error::Corrupt`] unless the code ends just here. Most damage to the lanes and most wrong
    /// models show in that way, but only checks cover the raw bits and escapes.
    pub fn finish(&self) -> Result<usize, Error> {
        self.check_tolerance()?;
        let (mut place, code) = (self.place.clone(), self.code.as_ref());
        place.finish(code).map_err(|error| place.explain(error))
    }

    #[inline]
    fn check_tolerance(&self) -> Result<(), Error> {
        const SAME: &Requirement = &Requirement {
            name: "the tolerance",
            expected: "the one that the code was made with, or none if it has none",
        };
        require(self.tolerance == self.place.tolerance(), SAME)
    }

    #[inline]
    fn all_or_nothing(
        &mut self,
        call: impl FnOnce(&mut Place, &[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let before = self.place.clone();
        call(&mut self.place, self.code.as_ref())
            .map_err(|error| std::mem::replace(&mut self.place, before).explain(error))
    }

    #[inline]
    pub(super) fn parts(&mut self) -> (&mut Place, &[u8]) {
        (&mut self.place, self.code.as_ref())
    }
}

/// Whether all fit. It has no early exit, so that it becomes vector code.
#[inline(always)]
fn convert<T: Copy + TryFrom<i32>>(found: &[i32], symbols: &mut [T]) -> bool {
    found.iter().zip(symbols).fold(true, |all_fit, (&found, symbol)| {
        let converted = T::try_from(found).ok();
        *symbol = converted.unwrap_or(*symbol);
        all_fit & converted.is_some()
    })
}
