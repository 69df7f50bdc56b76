//! A thin layer over vector instructions, so that a step of the coder is written once for all.
//!
//! Each kernel implements [`Simd`]. What is left after the last whole vector goes through the same
//! code, on vectors of one lane. Everything here must be inlined into the kernel's
//! `vectorize`, or it is compiled without the kernel's instructions.

mod twice;
mod vectors;

use std::ops::Range;

pub(crate) use twice::Twice;
pub(crate) use vectors::{Floats, Ints, Mask};

use crate::Error;
use crate::kernel::SCALAR;

pub(crate) const MAX_WIDTH: usize = 32;
/// The bytes that one store of digits can cover.
pub(crate) const SLACK: usize = 32;

/// The operations on a register of 32-bit lanes. Holding one proves that the processor has them.
///
/// Integers wrap. Floats round as IEEE 754 says, and are never NaN.
pub(crate) trait Simd: Copy {
    /// The lanes of a register: a power of two, at most [`MAX_WIDTH`].
    const WIDTH: usize;
    type Register: Copy;
    type Mask: Copy;

    fn splat(self, word: u32) -> Self::Register;
    /// Takes the first `WIDTH` words.
    fn load(self, words: &[u32]) -> Self::Register;
    fn store(self, register: Self::Register, words: &mut [u32]);
    /// A hint that this address, which may be any, is soon read.
    #[inline(always)]
    fn prefetch(self, _address: *const u8) {}
    /// The entries at these places. The last entry stands for any place outside the table.
    fn gather(self, table: &[u32], places: Self::Register) -> Self::Register;
    fn gather_pairs(self, table: &[[u32; 2]], places: Self::Register) -> [Self::Register; 2];

    fn add(self, left: Self::Register, right: Self::Register) -> Self::Register;
    fn subtract(self, left: Self::Register, right: Self::Register) -> Self::Register;
    fn multiply(self, left: Self::Register, right: Self::Register) -> Self::Register;
    fn and(self, left: Self::Register, right: Self::Register) -> Self::Register;
    fn or(self, left: Self::Register, right: Self::Register) -> Self::Register;
    fn xor(self, left: Self::Register, right: Self::Register) -> Self::Register;
    /// Shifts are by 0 to 31, and bring in zeros.
    fn shift_left(self, left: Self::Register, right: Self::Register) -> Self::Register;
    fn shift_right(self, left: Self::Register, right: Self::Register) -> Self::Register;
    /// Signed, as are `max` and `less`.
    fn min(self, left: Self::Register, right: Self::Register) -> Self::Register;
    fn max(self, left: Self::Register, right: Self::Register) -> Self::Register;

    fn add_floats(self, left: Self::Register, right: Self::Register) -> Self::Register;
    fn subtract_floats(self, left: Self::Register, right: Self::Register) -> Self::Register;
    fn multiply_floats(self, left: Self::Register, right: Self::Register) -> Self::Register;
    fn divide_floats(self, left: Self::Register, right: Self::Register) -> Self::Register;
    fn min_floats(self, left: Self::Register, right: Self::Register) -> Self::Register;
    fn max_floats(self, left: Self::Register, right: Self::Register) -> Self::Register;
    fn square_root(self, floats: Self::Register) -> Self::Register;
    fn signed_to_floats(self, integers: Self::Register) -> Self::Register;
    fn unsigned_to_floats(self, integers: Self::Register) -> Self::Register;
    /// Rounds towards zero. The result must fit an `i32`.
    fn truncate(self, floats: Self::Register) -> Self::Register;

    fn less(self, left: Self::Register, right: Self::Register) -> Self::Mask;
    fn equal(self, left: Self::Register, right: Self::Register) -> Self::Mask;
    fn either(self, left: Self::Mask, right: Self::Mask) -> Self::Mask;
    fn select(self, mask: Self::Mask, yes: Self::Register, no: Self::Register) -> Self::Register;
    /// A bit for each lane, the first lowest.
    fn mask_bits(self, mask: Self::Mask) -> u32;
    /// The inverse of `mask_bits`. It ignores the bits from `WIDTH` on.
    fn mask(self, bits: u32) -> Self::Mask;

    /// Deals the 16-bit digits from the byte `taken` on to the mask's lanes, and counts their
    /// bytes. Other lanes get zero, as do those that find the digits used up.
    fn take_digits(self, mask: Self::Mask, digits: &[u8], taken: &mut usize) -> Self::Register;
    /// Puts the low halves of the mask's lanes just before `start`, and moves that back over them.
    /// It may overwrite any of the [`SLACK`] bytes before `start`.
    fn put_digits(
        self,
        mask: Self::Mask,
        words: Self::Register,
        digits: &mut [u8],
        start: &mut usize,
    );
}

/// Asks for the bytes some way past `items`. The processor's own prefetching stops at each page.
#[inline(always)]
pub(crate) fn read_ahead<S: Simd, T>(simd: S, items: &[T]) {
    const DISTANCE: usize = 2048;
    for line in (0..size_of_val(items)).step_by(64) {
        simd.prefetch(items.as_ptr().cast::<u8>().wrapping_add(DISTANCE + line));
    }
}

/// Work that [`Kernel::vectorize`](crate::Kernel::vectorize) compiles for each instruction set.
pub(crate) trait Task {
    type Output;

    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// [`read_ahead`] as a task.
pub(crate) struct ReadAhead<'a, T>(pub(crate) &'a [T]);

impl<T> Task for ReadAhead<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        read_ahead(simd, self.0);
    }
}

/// Work on each of a range of places, which does not depend on how many are taken at once.
pub(crate) trait Step {
    /// Takes the `S::WIDTH` places from `at` on. It finds an invalid entry before it changes anything.
    fn take<S: Simd>(&mut self, simd: S, at: usize) -> Result<(), Error>;
}

/// A [`Step`] over a range: two vectors at a time, then one, and then place by place.
pub(crate) struct Each<T>(pub(crate) Range<usize>, pub(crate) T);

impl<T: Step> Each<T> {
    #[inline(always)]
    fn take_whole<S: Simd>(&mut self, simd: S) -> Result<(), Error> {
        let Self(places, step) = self;
        while places.len() >= S::WIDTH {
            match step.take(simd, places.start) {
                // Place by place, every kernel names the same fault first.
                Err(Error::InvalidEntry { .. }) if S::WIDTH > 1 => break,
                result => result?,
            }
            places.start += S::WIDTH;
        }
        Ok(())
    }
}

impl<T: Step> Task for Each<T> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) -> Result<(), Error> {
        self.take_whole(Twice(simd))?;
        self.take_whole(simd)?;
        self.take_whole(SCALAR)
    }
}
