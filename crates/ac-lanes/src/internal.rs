//! What the codecs of `ac-codecs` need of the processor, and safe code cannot ask for.
//!
//! This is no part of the crate's interface, and may change in any release.

use std::ops::{Add, BitAnd, Sub};

use crate::Kernel;
pub use crate::kernel::memory::{prefer_huge_pages, prefetch, prefetch_at};
pub use crate::kernel::top_bits::top_bits;

/// Sixteen numbers, as they lie in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(32))]
pub struct Row(pub [i16; 16]);

/// A [`Row`] in registers. Holding one proves that the processor has its instructions.
///
/// Sums and differences saturate.
pub trait Shorts: Copy + Add<Output = Self> + Sub<Output = Self> + BitAnd<Output = Self> {
    /// Another of its kind, with `number` in every lane.
    fn splat(self, number: i16) -> Self;
    /// Another of its kind, with the numbers of `row`.
    fn load(self, row: &Row) -> Self;
    /// Its numbers.
    fn row(self) -> Row;
    /// The product over 2¹⁵, with halves rounded up. It wraps if both factors are −2¹⁵.
    fn times(self, other: Self) -> Self;
    /// The product with the signs of `other`, which are −1, 0 or 1. It wraps.
    fn times_sign(self, other: Self) -> Self;
    /// The entries of `table` at the low four bits of each number, times 2⁷.
    fn look_up(self, table: &[u8; 16]) -> Self;
}

/// Work that [`with_shorts`] compiles for each instruction set, as far as it is inlined.
pub trait ShortsTask {
    /// What the work gives.
    type Output;

    /// Does the work, given a vector of zeros.
    fn run<S: Shorts>(self, zero: S) -> Self::Output;
}

/// Runs `task` on the vectors of `kernel`. The result does not depend on it.
#[inline]
pub fn with_shorts<T: ShortsTask>(kernel: Kernel, task: T) -> T::Output {
    kernel.with_shorts(task)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;

    #[derive(Clone, Copy)]
    struct EveryOperation(Row, Row, [u8; 16]);

    impl ShortsTask for EveryOperation {
        type Output = [Row; 7];

        fn run<S: Shorts>(self, zero: S) -> [Row; 7] {
            let (left, right) = (zero.load(&self.0), zero.load(&self.1));
            let (product, signed) = (left.times(right), left.times_sign(right));
            let (entries, first) = (left.look_up(&self.2), zero.splat(self.0.0[0]) + zero);
            [left + right, left - right, left & right, product, signed, entries, first].map(S::row)
        }
    }

    #[test]
    fn every_kernel_computes_what_the_portable_one_does() {
        let random = &mut Pcg64::seed_from_u64(1);
        for _ in 0..2000 {
            let [left, right] = [(); 2].map(|()| {
                Row(std::array::from_fn(|_| {
                    [i16::MIN, -1, 0, i16::MAX, random.random()][random.random_range(0..9).min(4)]
                }))
            });
            let task = EveryOperation(left, right, random.random());
            for kernel in Kernel::available() {
                assert_eq!(with_shorts(kernel, task), with_shorts(Kernel::PORTABLE, task));
            }
        }
    }
}
