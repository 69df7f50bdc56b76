//! Raw values, each with its own width. Narrow ones go to the bit stream several at a time.

use ac_core::Requirement;

use super::Column;
use crate::bits::{BitReader, BitWriter, WIDEST};
use crate::error::too_wide;
use crate::{Error, Kernel};

/// The values that are checked at once.
pub(super) const BLOCK: usize = 1024;

const WIDTH: &Requirement =
    &Requirement { name: "the width", expected: "at most 64 bits, and enough for the value" };

/// At most [`BLOCK`] values, of which the first has the index `start` in its call.
pub(super) struct Fields<'a> {
    pub(super) kernel: Kernel,
    pub(super) start: usize,
    pub(super) widths: Column<'a, u8>,
}

impl Fields<'_> {
    pub(super) fn write<T: Copy + Into<u64>>(
        &self,
        values: &[T],
        bits: &mut BitWriter,
    ) -> Result<(), Error> {
        self.with_widths(
            values.len(),
            #[inline(always)]
            |widths, widest| {
                let pairs = || values.iter().zip(widths);
                let excess = |(&value, &width): (&T, &u8)| value.into().unbounded_shr(width.into());
                if widest > u64::BITS || pairs().map(excess).fold(0, |all, one| all | one) != 0 {
                    return Err(
                        self.refusal(pairs().position(|pair| *pair.1 > 64 || excess(pair) != 0))
                    );
                }
                let done = match WIDEST / widest.max(1) {
                    4.. => write_groups::<4, T>(values, widths, bits),
                    2.. => write_groups::<2, T>(values, widths, bits),
                    _ => 0,
                };
                pairs()
                    .skip(done)
                    .for_each(|(&value, &width)| bits.write(value.into(), width.into()));
                Ok(())
            },
        )
    }

    pub(super) fn read<T: TryFrom<u64>>(
        &self,
        values: &mut [T],
        bits: &mut BitReader<'_>,
    ) -> Result<(), Error> {
        self.with_widths(
            values.len(),
            #[inline(always)]
            |widths, widest| {
                if widest > u64::BITS {
                    return Err(self.refusal(widths.iter().position(|&width| width > 64)));
                }
                let done = match WIDEST / widest.max(1) {
                    4.. => read_groups::<4, T>(values, widths, bits),
                    2.. => read_groups::<2, T>(values, widths, bits),
                    _ => 0,
                };
                for (place, (value, &width)) in values.iter_mut().zip(widths).enumerate().skip(done)
                {
                    let raw = bits.read(width.into())?;
                    *value = raw.try_into().map_err(|_| too_wide(self.start + place))?;
                }
                Ok(())
            },
        )
    }

    /// Runs `work` on a width for each of so many values, and the greatest of those.
    #[inline(always)]
    fn with_widths<R>(&self, count: usize, work: impl FnOnce(&[u8], u32) -> R) -> R {
        let shared;
        let widths = match *self.widths.0 {
            [width] => {
                shared = [width; BLOCK];
                &shared[..count]
            }
            _ => &self.widths.0[self.start..][..count],
        };
        self.kernel.run(
            #[inline(always)]
            || work(widths, widths.iter().fold(0, |max, &width| width.max(max)).into()),
        )
    }

    fn refusal(&self, place: Option<usize>) -> Error {
        Error::InvalidEntry { index: self.start + place.unwrap_or(0), requirement: WIDTH }
    }
}

/// Writes whole groups, each of which fits a word, and returns how many values those were.
#[inline(always)]
fn write_groups<const GROUP: usize, T: Copy + Into<u64>>(
    values: &[T],
    widths: &[u8],
    bits: &mut BitWriter,
) -> usize {
    let groups = values.as_chunks::<GROUP>().0;
    let join = |(values, widths): (&[T; GROUP], &[u8; GROUP])| {
        values.iter().zip(widths).rfold((0, 0), |(word, sum), (&value, &width)| {
            (word << width | value.into(), sum + u32::from(width))
        })
    };
    bits.write_all(
        WIDEST as usize * groups.len(),
        groups.iter().zip(widths.as_chunks().0).map(join),
    );
    GROUP * groups.len()
}

/// As [`write_groups`]. After any fault it returns 0, and leaves that to be found value by value.
#[inline(always)]
fn read_groups<const GROUP: usize, T: TryFrom<u64>>(
    values: &mut [T],
    widths: &[u8],
    bits: &mut BitReader<'_>,
) -> usize {
    let (groups, mut after) = (values.as_chunks_mut::<GROUP>().0, *bits);
    for (values, &widths) in groups.iter_mut().zip(widths.as_chunks::<GROUP>().0) {
        let (mut word, mut sum) = (after.peek(), 0);
        for (value, width) in values.iter_mut().zip(widths.map(u32::from)) {
            let rest = word >> width;
            let Ok(narrow) = (word ^ rest << width).try_into() else { return 0 };
            (*value, word, sum) = (narrow, rest, sum + width);
        }
        after.skip(sum);
    }
    if after.is_past_the_end() {
        return 0;
    }
    *bits = after;
    GROUP * groups.len()
}
