//! One module per instruction set, each with the same functions, and the choice among them.
//!
//! `portable` is the plain version and says what each function must do.

#[macro_use]
mod macros;

mod arrays;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
pub(crate) mod memory;
#[cfg(target_arch = "x86_64")]
mod pipeline;
mod portable;
mod rows;
pub(crate) mod top_bits;

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use bytemuck::must_cast as cast;

pub(crate) use arrays::SCALAR;

use crate::Error;
use crate::decoder::{Digits, Registers};
use crate::encoder::Symbols;
use crate::internal::ShortsTask;
use crate::lookup::Lookup;
use crate::message::Interval;
use crate::simd::{Each, ReadAhead, Step, Task};

// SAFETY: an `Interval` is a transparent `u32`, and no unsafe code relies on its value.
unsafe impl bytemuck::Zeroable for Interval {}
// SAFETY: as above.
unsafe impl bytemuck::Pod for Interval {}

/// The side of the squares that kernels transpose.
pub(crate) const TILE: usize = 32;

/// Code for one instruction set. Holding one proves that this processor can run it.
///
/// It parses from and prints as `avx512`, `avx2` or `portable`; `auto` parses as the fastest.
///
/// ```
/// use ac_lanes::Kernel;
///
/// assert_eq!("auto".parse(), Ok(Kernel::default()));
/// assert_eq!(Kernel::available().last(), Some("portable".parse()?));
/// # Ok::<(), ac_lanes::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kernel(Set);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Set {
    Avx512,
    Avx2,
    Portable,
}

impl Set {
    const FASTEST_FIRST: [Self; 3] = [Self::Avx512, Self::Avx2, Self::Portable];

    fn is_available(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => avx2::is_available() && avx512::is_available(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => avx2::is_available(),
            _ => self == Self::Portable,
        }
    }
}

/// Calls the function of this name in the kernel's own module.
macro_rules! dispatch {
    ($kernel:expr, $function:ident($($argument:expr),*)) => {
        match $kernel.0 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: a `Kernel` is only made for a set that `is_available`.
            Set::Avx512 => unsafe { avx512::$function($($argument),*) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            Set::Avx2 => unsafe { avx2::$function($($argument),*) },
            _ => portable::$function($($argument),*),
        }
    };
}

impl Kernel {
    /// The kernel in safe Rust that runs everywhere.
    pub const PORTABLE: Self = Self(Set::Portable);

    /// The kernels that this processor can run, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Set::FASTEST_FIRST.into_iter().filter(|set| set.is_available()).map(Self)
    }

    /// The name that it parses from.
    pub const fn name(self) -> &'static str {
        match self.0 {
            Set::Avx512 => "avx512",
            Set::Avx2 => "avx2",
            Set::Portable => "portable",
        }
    }

    /// Runs plain code with this instruction set, so that the compiler can vectorize it further.
    ///
    /// That reaches only what is inlined into `work`, so mark it `#[inline(always)]`. The result
    /// is the same on every kernel: Rust never fuses or reorders floating-point steps.
    #[inline]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        dispatch!(self, run(work))
    }

    /// Hints that memory is being read in order, and that `items` are next.
    ///
    /// It asks the processor for as many bytes from some way past them, and changes no result.
    #[inline(always)]
    pub fn read_ahead<T>(self, items: &[T]) {
        dispatch!(self, vectorize(ReadAhead(items)));
    }

    /// Takes a step at each of these places.
    #[inline]
    pub(crate) fn for_each(self, places: Range<usize>, step: impl Step) -> Result<(), Error> {
        self.vectorize(places.len(), Each(places, step))
    }

    /// Runs a task on this kernel's vectors, or on narrower ones of at most `width` lanes.
    #[inline]
    pub(crate) fn vectorize<T: Task>(self, width: usize, task: T) -> T::Output {
        match (self.0, width) {
            (_, ..8) => task.run(SCALAR),
            (Set::Avx512, ..16) => dispatch!(Self(Set::Avx2), vectorize(task)),
            _ => dispatch!(self, vectorize(task)),
        }
    }

    #[inline]
    pub(crate) fn with_shorts<T: ShortsTask>(self, task: T) -> T::Output {
        dispatch!(self, with_shorts(task))
    }

    /// This kernel, or a narrower one if there are too few lanes to fill its vectors.
    pub(crate) fn for_lanes(self, lanes: usize) -> Self {
        match (self.0, lanes) {
            (_, ..8) => Self::PORTABLE,
            (Set::Avx512, ..64) => Self(Set::Avx2),
            _ => self,
        }
    }

    pub(crate) fn narrow(
        self,
        lengths: &mut [u32],
        symbols: Symbols<'_>,
        offsets: &mut [u32],
        masks: &mut [u8],
    ) {
        dispatch!(self, narrow(lengths, symbols, offsets, masks));
    }

    pub(crate) fn emit(
        self,
        values: &mut [u32],
        offsets: &[u32],
        masks: &[u8],
        digits: &mut [u8],
    ) -> usize {
        dispatch!(self, emit(values, offsets, masks, digits))
    }

    pub(crate) fn decode<const CONTEXTS: usize, const BUCKETS: usize>(
        self,
        registers: &mut Registers,
        digits: &mut Digits<'_>,
        lookup: &Lookup<CONTEXTS, BUCKETS>,
        symbols: &mut [u8],
    ) -> Result<(), Error> {
        dispatch!(self, decode(registers, digits, lookup, symbols))
    }

    pub(crate) fn count_some(
        self,
        lines: &[[u8; 64]],
        is_wanted: &[bool; 256],
        counts: &mut [u32; 256],
    ) {
        dispatch!(self, count_some(lines, is_wanted, counts));
    }

    pub(crate) fn transpose_tile(
        self,
        source: &[u8],
        source_step: usize,
        target: &mut [u8],
        target_step: usize,
    ) {
        dispatch!(self, transpose_tile(source, source_step, target, target_step));
    }

    pub(crate) fn transpose_words(self, source: &[i32], rows: usize, target: &mut [i32]) {
        dispatch!(self, transpose_words(source, rows, target));
    }
}

/// The fastest kernel that this processor can run.
impl Default for Kernel {
    fn default() -> Self {
        Self::available().next().unwrap_or(Self::PORTABLE)
    }
}

impl FromStr for Kernel {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match Set::FASTEST_FIRST.into_iter().find(|&set| Self(set).name() == name) {
            Some(set) if set.is_available() => Ok(Self(set)),
            Some(_) => Err(Error::UnsupportedKernel),
            None if name == "auto" => Ok(Self::default()),
            None => Err(Error::UnknownKernel),
        }
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The places of the ones in `mask`.
#[inline]
pub(crate) fn set_bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        place
    })
}
