//! Raw bits in lanes: each lane is a stack of bits, and all share one stream of 16-bit digits.
//!
//! It is rANS (Duda) for equally likely values, where the division is a shift. A lane holds from 16
//! to 31 bits under a leading one. It gives at most 16 at once, so wider bins have two streams.

use super::{entry, vectors};
use crate::simd::{Ints, Mask, Simd, Task};

/// What each lane holds after the last integer.
pub(super) const EMPTY: i32 = 1 << 16;

/// How many of an offset's bits go to the stream of its low half, or of its high half.
#[inline(always)]
fn widths<S: Simd>(entries: Ints<S>, is_high: bool) -> Ints<S> {
    let widths = entry::widths(entries);
    if is_high { (widths - 16).max(0) } else { widths.min(16) }
}

/// Pushes half of each offset, the last first. Returns where in `digits` the stream starts.
pub(super) struct Push<'a> {
    pub(super) is_high: bool,
    pub(super) entries: &'a [i32],
    pub(super) offsets: &'a [i32],
    pub(super) stacks: &'a mut [i32],
    /// Two bytes an integer, and the slack.
    pub(super) digits: &'a mut [u8],
}

impl Task for Push<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let Self { is_high, entries, offsets, stacks, digits } = self;
        let (lanes, mut start) = (stacks.len(), digits.len());
        stacks.fill(EMPTY);
        for (entries, offsets) in entries.rchunks_exact(lanes).zip(offsets.rchunks_exact(lanes)) {
            for lane in vectors::<S>(lanes).rev() {
                let widths = widths(Ints::load(simd, entries, lane), is_high);
                let (stack, offsets) =
                    (Ints::load(simd, stacks, lane), Ints::load(simd, offsets, lane));
                let overflows = ((stack >> 16) << widths >> 16).is_above(0);
                simd.put_digits(overflows.1, stack.1, digits, &mut start);
                let bits = if is_high { offsets >> 16 } else { offsets & 0xFFFF };
                (stack.unless(overflows, stack >> 16) << widths | bits).store(stacks, lane);
            }
        }
        start
    }
}

/// Pops half of each offset. Returns that, the stacks, and which of them need a digit.
#[inline(always)]
pub(super) fn pop<S: Simd>(
    stacks: Ints<S>,
    entries: Ints<S>,
    is_high: bool,
) -> (Ints<S>, Ints<S>, Mask<S>) {
    let widths = widths(entries, is_high);
    let rest = stacks >> widths;
    (stacks - (rest << widths), rest, (rest >> 16).equals(0))
}
