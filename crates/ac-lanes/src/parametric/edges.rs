use ac_core::{Distribution, Requirement};

use super::AnyCurve;
use crate::bits::{BitReader, BitWriter};
use crate::message::{Found, Interval, Intervals};
use crate::{Error, Kernel};

const EDGES: &Requirement = &Requirement {
    name: "the distribution",
    expected: "intervals of a total from 1 to 65,536, for symbols that fit an i32",
};

/// Edges that you compute: a function from a symbol's index in the call to its [`Distribution`].
///
/// The total is at most 65,536, and a power of two is faster. The distributions are not updated.
///
/// ```
/// use std::ops::Range;
///
/// /// The numbers below a bound, all equally likely.
/// struct Below(u32);
///
/// impl ac_core::Distribution for Below {
///     type Symbol = u32;
///     fn total(&self) -> u32 {
///         self.0
///     }
///     fn interval(&self, &number: &u32) -> Option<Range<u32>> {
///         (number < self.0).then(|| number..number + 1)
///     }
///     fn find(&self, target: u32) -> (u32, Range<u32>) {
///         (target, target..target + 1)
///     }
/// }
///
/// // A shuffle of five cards, as the place of each among those that are left.
/// let (model, places) = (ac_lanes::Edges::new(|index| Below(5 - index as u32)), [3_u8, 0, 2, 1, 0]);
/// let (mut encoder, mut decoded) = (ac_lanes::Encoder::new(), [0; 5]);
/// encoder.encode(model, &places)?;
/// ac_lanes::Decoder::new(encoder.finish())?.decode(model, &mut decoded)?;
/// assert_eq!(decoded, places);
/// # Ok::<(), ac_lanes::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Edges<F>(F);

impl<F: Fn(usize) -> D, D: Distribution<Symbol: TryFrom<i32> + TryInto<i32>>> Edges<F> {
    /// The model that codes the symbol at each index under `distribution(index)`.
    pub fn new(distribution: F) -> Self {
        Self(distribution)
    }
}

impl<F: Fn(usize) -> D, D: Distribution<Symbol: TryFrom<i32> + TryInto<i32>>> Intervals
    for Edges<F>
{
    fn check(&self, _count: usize) -> Result<(), Error> {
        Ok(())
    }

    fn to_snap(&self) -> Result<Option<AnyCurve<'_>>, Error> {
        Ok(None)
    }

    fn intervals(
        &self,
        kernel: Kernel,
        start: usize,
        symbols: &[i32],
        intervals: &mut [Interval],
        _: &mut BitWriter,
    ) -> Result<(), Error> {
        kernel.run(
            #[inline(always)]
            || {
                for (index, (&symbol, interval)) in (start..).zip(symbols.iter().zip(intervals)) {
                    let distribution = self.0(index);
                    let counts = symbol.try_into().ok().and_then(|it| distribution.interval(&it));
                    let counts = counts.filter(|counts| counts.start != counts.end);
                    let counts = counts.ok_or(Error::SymbolOutsideModel { index })?;
                    *interval = Interval::scaled(counts, distribution.total())
                        .ok_or(Error::InvalidEntry { index, requirement: EDGES })?;
                }
                Ok(())
            },
        )
    }

    fn find(
        &self,
        kernel: Kernel,
        start: usize,
        targets: &[u32],
        found: Found<'_>,
        _: &mut BitReader<'_>,
    ) -> Result<(), Error> {
        let found = found.symbols.iter_mut().zip(found.intervals);
        kernel.run(
            #[inline(always)]
            || {
                for (index, (&target, found)) in (start..).zip(targets.iter().zip(found)) {
                    (*found.0, *found.1) = find(&self.0(index), target)
                        .ok_or(Error::InvalidEntry { index, requirement: EDGES })?;
                }
                Ok(())
            },
        )
    }
}

#[inline(always)]
fn find(
    distribution: &impl Distribution<Symbol: TryInto<i32>>,
    target: u32,
) -> Option<(i32, Interval)> {
    let total = Some(distribution.total()).filter(|&total| total > 0)?;
    let target = Interval::unscale(target, total);
    let (symbol, counts) = distribution.find(target);
    counts.contains(&target).then_some(())?;
    Some((symbol.try_into().ok()?, Interval::scaled(counts, total)?))
}
