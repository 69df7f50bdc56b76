//! The decoder's lanes.

use std::ops::Range;

use super::Interval;
use super::interval::{edge, part};
use crate::kernel::SCALAR;
use crate::simd::{Ints, Simd, Step};
use crate::{Error, Kernel, MAX_LANES};

/// In each lane `value < length` and `length >= 2¹⁶`.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(super) struct Registers {
    values: [u32; MAX_LANES],
    lengths: [u32; MAX_LANES],
    /// The count that each value points at.
    pub(super) targets: [u32; MAX_LANES],
}

impl Registers {
    /// Starts a lane for each four bytes.
    pub(super) fn new(initial_values: &[u8]) -> Result<Self, Error> {
        let (mut values, mut targets) = ([0; MAX_LANES], [0; MAX_LANES]);
        for (lane, &bytes) in initial_values.as_chunks().0.iter().enumerate() {
            values[lane] = u32::from_le_bytes(bytes);
            if values[lane] == u32::MAX {
                return Err(Error::Corrupt);
            }
            target(Ints(SCALAR, [values[lane]]), Ints(SCALAR, [u32::MAX]))
                .store(&mut targets, lane);
        }
        Ok(Self { values, lengths: [u32::MAX; MAX_LANES], targets })
    }

    /// Whether each lane stands on its base, as the encoder left it.
    pub(super) fn are_at_the_end(&self) -> bool {
        self.values == [0; MAX_LANES]
    }

    /// Narrows each of `lanes` to its interval, which holds its target. `taken` counts the bytes
    /// of `digits` that are used up.
    #[inline]
    pub(super) fn narrow(
        &mut self,
        kernel: Kernel,
        lanes: Range<usize>,
        intervals: &[Interval],
        digits: &[u8],
        taken: &mut usize,
    ) -> Result<(), Error> {
        let step = Narrow { registers: self, first_lane: lanes.start, intervals, digits, taken };
        kernel.for_each(lanes, step)?;
        if *taken > digits.len() { Err(Error::Truncated) } else { Ok(()) }
    }
}

struct Narrow<'a> {
    registers: &'a mut Registers,
    first_lane: usize,
    intervals: &'a [Interval],
    digits: &'a [u8],
    taken: &'a mut usize,
}

impl Step for Narrow<'_> {
    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, lane: usize) -> Result<(), Error> {
        let Registers { values, lengths, targets } = self.registers;
        let intervals = Ints::load(simd, self.intervals, lane - self.first_lane);
        let (offset, length) = part(intervals, Ints::load(simd, lengths, lane));
        let value = Ints::load(simd, values, lane) - offset;

        let takes_digit = (length >> 16).equals(0);
        let digits = Ints(simd, simd.take_digits(takes_digit.1, self.digits, self.taken));
        let value = value.unless(takes_digit, value << 16) | digits;
        let length = length.unless(takes_digit, length << 16);

        value.store(values, lane);
        length.store(lengths, lane);
        target(value, length).store(targets, lane);
        Ok(())
    }
}

/// The last count whose edge is not above `value`.
///
/// That is the last below `2¹⁶ · (value + 1) / length`. Floats miss the quotient by far less than a
/// half, so the integer nearest to it is the count or the next. Integers decide which.
#[inline(always)]
fn target<S: Simd>(value: Ints<S>, length: Ints<S>) -> Ints<S> {
    let fraction = (value + 1).unsigned_to_floats() / length.unsigned_to_floats();
    let nearest = (fraction * 65536.0 + 0.5).truncate();
    nearest.unless(edge(length, nearest).is_above_unsigned(value), nearest - 1)
}
