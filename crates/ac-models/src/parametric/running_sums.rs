//! A CDF for each symbol, read where it lies.

use core::ops::Range;

use ac_core::{Decode, Encode, Error, Model, Requirement};

use super::Normalizer;
use crate::error::check_alphabet;
use crate::{ModelError, requirement};

/// How far rounding may take a float outside 0 to 1, or below the one before: a step of `f16`.
const SLACK: f32 = 1.0 / 1024.0;
/// The longest row of floats that is gone through whole to find a symbol.
const SHORT_ROW: usize = 64;

/// A distribution over the symbols `0..n`, from `n + 1` borrowed running sums, as torchac takes them.
///
/// Making one takes a vectorized pass that checks them. The first symbol takes all below its end,
/// so the first sum need not be zero.
///
/// | sums | are |
/// |---|---|
/// | integers | Counts out of the last. A symbol with none cannot be coded. From zero, they write the code of [`Cdf`](crate::Cdf). |
/// | `u16` | The same, but a last sum that has wrapped around to 64 or less stands for 65,536. |
/// | floats | Probabilities. The last symbol takes all above its start, and every symbol can be coded. Rounding errors of up to 2⁻¹⁰ do no harm. |
///
/// ```
/// use ac_models::{cost, parametric::RunningSums};
///
/// assert_eq!(cost::of_message(&mut RunningSums::new(&[0_u16, 16_384, 0])?, [0])?, 2.0);
/// assert!((cost::of_message(&mut RunningSums::new(&[0.0, 0.25, 1.0])?, [0])? - 2.0).abs() < 1e-6);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[doc(alias = "CDF")]
pub struct RunningSums<'a, T> {
    /// All but the last.
    starts: &'a [T],
    /// Of counts. Probabilities have none.
    total: Option<u32>,
}

/// `u16`, `u32`, `i32`, `i64`, `f32` or `f64`. Equal counts, or equal floats, give the same code.
pub trait Sum: Copy + Entry {}

pub trait Entry: Copy {
    const RANGE: &'static Requirement;

    fn is_in_range(self) -> bool;
    fn follows(self, before: Self) -> bool;
    /// Its value, if it is a count in range.
    fn count(self) -> Option<u32>;
    fn real(self) -> f64;

    /// The total that this last sum stands for, if it is too large for its type.
    #[inline(always)]
    fn unwrapped(self, _before: Self) -> Option<u32> {
        None
    }
}

macro_rules! counts {
    ($($count:ty { $($more:item)* })*) => {$(
        impl Sum for $count {}
        impl Entry for $count {
            const RANGE: &'static Requirement = requirement::COUNT;

            #[inline(always)]
            fn is_in_range(self) -> bool {
                u32::try_from(self).is_ok()
            }
            #[inline(always)]
            fn follows(self, before: Self) -> bool {
                self >= before
            }
            #[inline(always)]
            fn count(self) -> Option<u32> {
                Some(self as u32)
            }
            fn real(self) -> f64 {
                self as f64
            }
            $($more)*
        }
    )*};
}

counts! {
    u16 {
        #[inline(always)]
        fn unwrapped(self, before: Self) -> Option<u32> {
            (self < before.max(1) && f32::from(self) <= SLACK * 65_536.0).then_some(1 << 16)
        }
    }
    u32 {} i32 {} i64 {}
}

macro_rules! probabilities {
    ($($float:ty),*) => {$(
        impl Sum for $float {}
        impl Entry for $float {
            const RANGE: &'static Requirement = requirement::FRACTION;

            #[inline(always)]
            fn is_in_range(self) -> bool {
                (self >= (-SLACK).into()) & (self <= (1.0 + SLACK).into())
            }
            #[inline(always)]
            fn follows(self, before: Self) -> bool {
                before - self <= SLACK.into()
            }
            #[inline(always)]
            fn count(self) -> Option<u32> {
                None
            }
            #[inline(always)]
            fn real(self) -> f64 {
                self.into()
            }
        }
    )*};
}

probabilities!(f32, f64);

impl<'a, T: Sum> RunningSums<'a, T> {
    /// The model in which symbol `s` has `sums[s]..sums[s + 1]`.
    ///
    /// # Errors
    ///
    /// [`ModelError::InvalidEntry`] for a sum that is out of range or below the one before, and
    /// [`ModelError::AllZero`] for a total of zero. Also if there are no symbols or more than
    /// [`MAX_SYMBOLS`](crate::MAX_SYMBOLS).
    #[inline(always)]
    pub fn new(sums: &'a [T]) -> Result<Self, ModelError> {
        let symbols = sums.len().saturating_sub(1);
        check_alphabet(symbols)?;
        let (starts, last) = (&sums[..symbols], sums[symbols]);
        let unwrapped = last.unwrapped(starts[symbols - 1]);
        let checked = if unwrapped.is_some() { starts } else { sums };
        if !(sums[0].is_in_range() && all_follow(checked)) {
            return Err(fault(checked));
        }
        match unwrapped.or(last.count()) {
            Some(0) => Err(ModelError::AllZero),
            total => Ok(Self { starts, total }),
        }
    }

    #[inline(always)]
    fn counts(&self, symbol: usize, total: u32) -> Range<u32> {
        let start = |symbol: usize| self.starts.get(symbol).and_then(|start| start.count());
        start(symbol).filter(|_| symbol > 0).unwrap_or(0)..start(symbol + 1).unwrap_or(total)
    }

    /// The counts of a symbol under probabilities.
    #[inline(always)]
    fn rounded(&self, normalizer: Normalizer, symbol: usize) -> Range<u32> {
        self.bisect(normalizer, |middle, _| symbol < middle as usize).1
    }

    /// The symbol whose rounded counts hold `target`, and those counts.
    #[inline(always)]
    fn find(&self, normalizer: Normalizer, target: u32) -> (usize, Range<u32>) {
        // Counting takes no step that waits for another, and misses only right beside an edge.
        if self.starts.len() <= SHORT_ROW {
            let fraction = f64::from(target) * f64::from(normalizer.total).recip();
            let guess = self.starts[1..].iter().filter(|start| start.real() <= fraction).count();
            let counts = self.rounded(normalizer, guess);
            if counts.contains(&target) {
                return (guess, counts);
            }
        }
        self.bisect(normalizer, |_, edge| target < edge)
    }

    /// For probabilities, which may fall a little.
    #[inline(always)]
    fn bisect(
        &self,
        normalizer: Normalizer,
        is_below: impl Fn(u32, u32) -> bool,
    ) -> (usize, Range<u32>) {
        let edge = |symbol| normalizer.edge(symbol as usize, self.starts[symbol as usize].real());
        let (symbol, counts) = normalizer.bisect(self.starts.len() as u32, edge, is_below);
        (symbol as usize, counts)
    }
}

/// Whether each sum after the first is in range and follows the one before.
#[inline(always)]
fn all_follow<T: Sum>(sums: &[T]) -> bool {
    match sums.len() {
        65.. => follow_in_blocks::<64, T>(sums),
        17.. => follow_in_blocks::<16, T>(sums),
        _ => follow(sums),
    }
}

/// A fixed length becomes vector code. The last block overlaps the one before, which leaves no rest.
#[inline(always)]
fn follow_in_blocks<const BLOCK: usize, T: Sum>(sums: &[T]) -> bool {
    let last = sums.len() - 1 - BLOCK;
    for block in 0..(sums.len() - 1).div_ceil(BLOCK) {
        if !follow(&sums[last.min(block * BLOCK)..][..BLOCK + 1]) {
            return false;
        }
    }
    true
}

#[inline(always)]
fn follow<T: Sum>(sums: &[T]) -> bool {
    let pairs = sums[1..].iter().zip(sums);
    pairs.fold(true, |all, (&sum, &before)| all & sum.is_in_range() & sum.follows(before))
}

#[cold]
fn fault<T: Sum>(sums: &[T]) -> ModelError {
    match sums.iter().position(|sum| !sum.is_in_range()) {
        Some(index) => ModelError::at(index, T::RANGE),
        None => {
            let rising = sums.windows(2).take_while(|pair| pair[1].follows(pair[0]));
            ModelError::at(rising.count() + 1, requirement::NEVER_FALLS)
        }
    }
}

impl<T: Sum> Model for RunningSums<'_, T> {
    type Symbol = usize;

    #[inline(always)]
    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: usize) -> Result<(), Error> {
        if symbol >= self.starts.len() {
            return Err(Error::SymbolOutsideModel);
        }
        let Some(total) = self.total else {
            let normalizer = Normalizer::new(self.starts.len() as u32, E::MAX_TOTAL)?;
            return encoder.encode_interval(self.rounded(normalizer, symbol), normalizer.total);
        };
        let counts = Some(self.counts(symbol, total)).filter(|counts| !counts.is_empty());
        encoder.encode_interval(counts.ok_or(Error::SymbolOutsideModel)?, total)
    }

    #[inline(always)]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<usize, Error> {
        let Some(total) = self.total else {
            let normalizer = Normalizer::new(self.starts.len() as u32, D::MAX_TOTAL)?;
            return decoder.decode_interval(
                normalizer.total,
                #[inline(always)]
                |target| self.find(normalizer, target),
            );
        };
        decoder.decode_interval(total, |target| {
            let symbol = self.starts[1..].partition_point(|start| start.count() <= Some(target));
            (symbol, self.counts(symbol, total))
        })
    }

    fn probability(&self, &symbol: &usize) -> Option<f64> {
        let start = self.starts.get(symbol).filter(|_| self.total.is_none())?;
        let end = self.starts.get(symbol + 1).map_or(1.0, |end| end.real());
        Some((end - if symbol == 0 { 0.0 } else { start.real() }).max(0.0))
    }

    fn alphabet_size(&self) -> Option<usize> {
        Some(self.starts.len())
    }
}
