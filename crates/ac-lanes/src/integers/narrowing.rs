//! The arithmetic coder's steps, under the truncated rule.
//!
//! A length is at least 2¹⁵ and below 2³¹, so that it converts to a float as a signed number. The
//! encoder makes the two passes that `chunks.rs` explains.

use super::{entry, vectors};
use crate::simd::{Ints, Mask, Simd, Task};

pub(super) const FIRST_LENGTH: i32 = i32::MAX;
const LEAST_LENGTH: i32 = 1 << 15;

/// The part of each length that its entry has: the offset, the next length, and who takes a digit.
#[inline(always)]
pub(super) fn narrow<S: Simd>(entries: Ints<S>, units: Ints<S>) -> (Ints<S>, Ints<S>, Mask<S>) {
    let (offsets, lengths) = entry::part(entries, units);
    let takes_digit = (lengths >> LEAST_LENGTH.ilog2() as i32).equals(0);
    (offsets, lengths.unless(takes_digit, lengths << 16), takes_digit)
}

/// `values / units`, rounded down. Floats miss it by far less than a half, and integers decide.
#[inline(always)]
pub(super) fn targets<S: Simd>(values: Ints<S>, units: Ints<S>) -> Ints<S> {
    let nearest = (values.to_floats() / units.to_floats() + 0.5).truncate();
    nearest - ((values - nearest * units) >> 31)
}

/// Codes the `entries`, and overwrites them. Returns where in `digits` the stream starts.
pub(super) struct Encode<'a> {
    pub(super) precision: u32,
    pub(super) entries: &'a mut [i32],
    /// They end as the decoder's first values.
    pub(super) registers: &'a mut [i32],
    /// Two bytes an integer, and the slack.
    pub(super) digits: &'a mut [u8],
}

impl Task for Encode<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let Self { precision, entries, registers, digits } = self;
        let (lanes, mut start) = (registers.len(), digits.len());
        registers.fill(FIRST_LENGTH);
        for row in entries.chunks_exact_mut(lanes) {
            for lane in vectors::<S>(lanes) {
                let units = Ints::load(simd, registers, lane) >> precision as i32;
                let (offsets, lengths, takes_digit) = narrow(Ints::load(simd, row, lane), units);
                lengths.store(registers, lane);
                // An offset leaves its sign free for the renormalization mask.
                offsets.unless(takes_digit, offsets | i32::MIN).store(row, lane);
            }
        }
        registers.fill(0);
        for row in entries.rchunks_exact(lanes) {
            for lane in vectors::<S>(lanes).rev() {
                let (offsets, values) =
                    (Ints::load(simd, row, lane), Ints::load(simd, registers, lane));
                let took_digit = offsets.is_below(0);
                simd.put_digits(took_digit.1, values.1, digits, &mut start);
                (values.unless(took_digit, values >> 16) + (offsets & i32::MAX))
                    .store(registers, lane);
            }
        }
        start
    }
}
