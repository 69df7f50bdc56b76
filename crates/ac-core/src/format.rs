//! Formats: the register word, the radix, the digits in a register and the multiplication rule.
//!
//! Encoder and decoder must use the same format. The aliases name the good ones, and
//! [`Registers`] builds any other.

use core::fmt::Debug;
use core::marker::PhantomData;

use num_traits::{PrimInt, Unsigned, WrappingAdd, WrappingMul, WrappingSub};

/// The default, and the fastest: 32-bit digits in 64-bit registers. Takes any `u32` total.
pub type Standard = Registers<u64, { 1 << 32 }, 2, Truncated>;
/// Byte digits in 64-bit registers: the shortest codes. Takes any `u32` total.
pub type Bytes64 = Registers<u64, 256, 8, Truncated>;
/// Byte digits in 32-bit registers, as FastAC writes them. Takes totals up to 2²⁴.
pub type Bytes32 = Registers<u32, 256, 4, Truncated>;
/// Binary digits in 32-bit registers. Takes totals up to 2³¹.
///
/// Store them in a `BitVec`: in bytes, each digit takes a whole one.
pub type Binary32 = Registers<u32, 2, 32, Exact>;

mod sealed {
    pub trait Sealed {}

    /// Conversions that the coder needs and that num-traits offers only with a check.
    pub trait Convert: Copy {
        const BITS: u32;
        fn narrow(value: u64) -> Self;
        fn widen(self) -> u64;
    }
}
pub(crate) use sealed::Convert;

/// An unsigned integer that serves as a register: `u8`, `u16`, `u32` or `u64`.
pub trait Word:
    PrimInt + Unsigned + WrappingAdd + WrappingSub + WrappingMul + Debug + Convert
{
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Word for $word {}
        impl Convert for $word {
            const BITS: u32 = <$word>::BITS;
            #[inline]
            fn narrow(value: u64) -> Self {
                value as $word
            }
            #[inline]
            fn widen(self) -> u64 {
                self.into()
            }
        }
    )*};
}
words!(u8, u16, u32, u64);

/// How a cumulative count becomes an edge within the interval: [`Exact`] or [`Truncated`].
pub trait Multiply: sealed::Sealed + Copy + Debug {
    /// Whether this is [`Exact`].
    const IS_EXACT: bool;
}

/// `edge = floor(length · count / total)`, as in the paper's appendix. It loses least.
#[derive(Clone, Copy, Debug)]
pub enum Exact {}

/// `edge = floor(length / total) · count`, and the last symbol takes the remainder, as in the
/// paper's Algorithm 11 and in Moffat, Neal and Witten's coder. It needs no double-width product.
#[derive(Clone, Copy, Debug)]
pub enum Truncated {}

impl sealed::Sealed for Exact {}
impl Multiply for Exact {
    const IS_EXACT: bool = true;
}
impl sealed::Sealed for Truncated {}
impl Multiply for Truncated {
    const IS_EXACT: bool = false;
}

/// What a coder, sink or source needs to know of a format. Only [`Registers`] implements it.
pub trait Format: sealed::Sealed + Copy + Debug + Default {
    /// The type of the registers.
    type Word: Word;
    /// The multiplication rule.
    type Multiply: Multiply;
    /// The number of values that a digit of the code takes.
    const RADIX: u64;
    /// The number of digits in a register.
    const DIGITS: u32;
    /// The largest total that a model may have: `RADIX^(DIGITS - 1)`, or `u32::MAX` if less.
    const MAX_TOTAL: u32;

    /// The most digits that a code of `intervals` steps takes, none with a total above `total`.
    ///
    /// A [`Distribution`](crate::Distribution) takes one step per symbol, and a bit is a step with
    /// a total of 65,536. Trees, escapes and raw bits take several. Stuffed digits come on top.
    fn max_digits(intervals: usize, total: u32) -> usize {
        // Rounding can halve the narrowest interval, hence one bit more than its ideal cost.
        let bits_per_interval = u64::from(total).next_power_of_two().ilog2() + 1;
        let bits = intervals as u128 * u128::from(bits_per_interval);
        usize::try_from(bits / u128::from(Self::RADIX.ilog2()) + 3).unwrap_or(usize::MAX)
    }
}

/// The format whose registers are of type `W` and hold `DIGITS` digits in base `RADIX`.
///
/// `RADIX` is 2 to 2³², `DIGITS` is 2 or more, and `RADIX^DIGITS` is at most `2^W::BITS`.
///
/// ```
/// use ac_core::{Encode, Encoder, format::{Exact, Registers}};
/// type Decimal = Registers<u32, 10, 9, Exact>;
/// let mut encoder = Encoder::with_format(ac_io::CounterCarry::new(Vec::new()), Decimal::new());
/// encoder.encode_interval(1..2, 3)?;
/// assert_eq!(encoder.finish()?, [4]); // All of 0.4 to 0.5 is in the middle third.
/// # Ok::<(), ac_core::Error>(())
/// ```
///
/// Any other choice fails to compile, with a message that says which rule it breaks:
///
/// ```compile_fail,E0080
/// use ac_core::{Encoder, format::{Exact, Registers}};
/// type TooWide = Registers<u32, 10, 10, Exact>;
/// Encoder::with_format(ac_io::CounterCarry::new(Vec::new()), TooWide::new());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Registers<W, const RADIX: u64, const DIGITS: u32, M = Truncated>(PhantomData<(W, M)>);

impl<W: Word, const RADIX: u64, const DIGITS: u32, M> Registers<W, RADIX, DIGITS, M> {
    /// `RADIX^(DIGITS - 1)`. Evaluating it is what rejects an illegal format.
    const TOP_PLACE: u64 = {
        assert!(RADIX >= 2 && RADIX <= 1 << 32, "illegal format: RADIX must be 2 to 2^32");
        assert!(DIGITS >= 2, "illegal format: a register needs at least two DIGITS");
        assert!(
            matches!((RADIX as u128).checked_pow(DIGITS), Some(span) if span <= 1 << W::BITS),
            "illegal format: RADIX^DIGITS does not fit the register word"
        );
        RADIX.pow(DIGITS - 1)
    };

    /// The value that stands for this format in `with_format`.
    pub const fn new() -> Self {
        let _ = Self::TOP_PLACE;
        Self(PhantomData)
    }
}

impl<W: Word, const RADIX: u64, const DIGITS: u32, M> Default for Registers<W, RADIX, DIGITS, M> {
    fn default() -> Self {
        Self::new()
    }
}

impl<W, const RADIX: u64, const DIGITS: u32, M> sealed::Sealed for Registers<W, RADIX, DIGITS, M> {}

impl<W: Word, const RADIX: u64, const DIGITS: u32, M: Multiply> Format
    for Registers<W, RADIX, DIGITS, M>
{
    type Word = W;
    type Multiply = M;
    const RADIX: u64 = RADIX;
    const DIGITS: u32 = DIGITS;
    const MAX_TOTAL: u32 =
        if Self::TOP_PLACE > u32::MAX as u64 { u32::MAX } else { Self::TOP_PLACE as u32 };
}
