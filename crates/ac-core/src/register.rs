//! The arithmetic that encoder and decoder must do alike.
//!
//! Between symbols, `top_place() <= length <= largest()`. A total is at most `top_place()`, so
//! every count is worth at least one unit of length and no interval is ever empty.

use core::hint::{black_box, cold_path, select_unpredictable};
use core::ops::Range;

use num_traits::{One, WrappingAdd, WrappingMul, WrappingSub, Zero};

use crate::cumulative::Cumulative;
use crate::format::{Convert, Multiply};
use crate::{Error, Format};

/// Arithmetic modulo `RADIX^DIGITS`, which need not fill the word.
pub(crate) trait Register: Format {
    const TOP_PLACE: u64 = Self::RADIX.pow(Self::DIGITS - 1);
    const LARGEST: u64 = Self::TOP_PLACE.wrapping_mul(Self::RADIX).wrapping_sub(1);
    const FILLS_WORD: bool = Self::LARGEST == u64::MAX >> (64 - Self::Word::BITS);

    /// The weight of the leading digit, and so the length below which the coder renormalizes.
    #[inline]
    fn top_place() -> Self::Word {
        Self::Word::narrow(Self::TOP_PLACE)
    }

    /// The largest value of a register, and the first length.
    #[inline]
    fn largest() -> Self::Word {
        Self::Word::narrow(Self::LARGEST)
    }

    #[inline]
    fn radix() -> Self::Word {
        Self::Word::narrow(Self::RADIX)
    }

    #[inline]
    fn add(left: Self::Word, right: Self::Word) -> Self::Word {
        let room = Self::largest() - left;
        if Self::FILLS_WORD || right <= room {
            left.wrapping_add(&right)
        } else {
            right - room - One::one()
        }
    }

    #[inline]
    fn subtract(left: Self::Word, right: Self::Word) -> Self::Word {
        if Self::FILLS_WORD || right <= left {
            left.wrapping_sub(&right)
        } else {
            Self::largest() - right + left + One::one()
        }
    }

    /// Splits off the leading digit and moves the others up one place.
    #[inline]
    fn shift(value: Self::Word) -> (u32, Self::Word) {
        ((value / Self::top_place()).widen() as u32, (value % Self::top_place()) * Self::radix())
    }

    /// The length of the part that stands for `false`, which has `probability` in 65,536.
    #[inline]
    fn split(length: Self::Word, probability: u16) -> Self::Word {
        let (length, mut probability) = (length.widen(), u64::from(probability));
        if probability == 0 {
            // As a branch, this stays out of the chain of dependent steps.
            cold_path();
            probability = black_box(1);
        }
        Self::Word::narrow(if Self::TOP_PLACE < 1 << 16 {
            // Too short for 16-bit probabilities: keep both parts from vanishing.
            ((length * probability) >> 16).max(length.min(1))
        } else if Self::Multiply::IS_EXACT {
            (length >> 16) * probability + (((length & 0xFFFF) * probability) >> 16)
        } else {
            (length >> 16) * probability
        })
    }

    /// How to end a code: what to add to the base, and how many of its digits to write.
    ///
    /// These are the fewest digits after which any continuation stays inside the interval. For a
    /// renormalized length two always do, since it spans at least two units of the second place.
    /// The paper's Algorithm 26 always writes two, and fails for two-digit registers and odd radixes.
    fn ending(base: Self::Word, length: Self::Word) -> (Self::Word, u32) {
        let mut place = Self::top_place();
        for digits in 1..Self::DIGITS {
            let offset = (place - base % place) % place;
            if place <= length && offset <= length - place {
                return (offset, digits);
            }
            place = place / Self::radix();
        }
        (Zero::zero(), Self::DIGITS)
    }
}

impl<F: Format> Register for F {}

/// Refuses a total that a coder with this `limit` cannot take.
#[inline]
pub(crate) fn check_total(total: u32, limit: u32) -> Result<(), Error> {
    match total {
        0 => Err(Error::InvalidInterval),
        _ if total > limit => Err(Error::TotalTooLarge { total, limit }),
        _ => Ok(()),
    }
}

/// Refuses an interval that is empty or passes the total.
#[inline]
pub(crate) fn check_interval(counts: &Range<u32>, total: u32) -> Result<(), Error> {
    if counts.start < counts.end && counts.end <= total {
        Ok(())
    } else {
        Err(Error::InvalidInterval)
    }
}

/// The map between counts out of a total and offsets within a length.
pub(crate) struct Scale<F: Format> {
    length: F::Word,
    total: u32,
    /// The length per count, under the truncated rule.
    unit: F::Word,
    /// What that leaves over, for the last symbol.
    remainder: F::Word,
}

impl<F: Format> Scale<F> {
    #[inline]
    pub(crate) fn new(length: F::Word, total: u32) -> Result<Self, Error> {
        check_total(total, F::MAX_TOTAL)?;
        let divisor = F::Word::narrow(total.into());
        let shifted = |bits: u32| (length >> bits as usize, length & (divisor - One::one()));
        let (unit, remainder) = match total {
            _ if F::Multiply::IS_EXACT => (Zero::zero(), Zero::zero()),
            // The usual total, whose shift is cheaper for being known.
            0x100_0000 if F::Word::BITS > 24 => shifted(24),
            _ if total & (total - 1) == 0 => shifted(total.trailing_zeros()),
            _ => (length / divisor, length % divisor),
        };
        Ok(Self { length, total, unit, remainder })
    }

    /// The offset and length of the part that `counts` selects.
    #[inline]
    pub(crate) fn part(&self, counts: Range<u32>) -> Result<(F::Word, F::Word), Error> {
        check_interval(&counts, self.total)?;
        if F::Multiply::IS_EXACT {
            let offset = self.exact_edge(counts.start);
            return Ok((offset, self.exact_edge(counts.end) - offset));
        }
        let extra = select_unpredictable(counts.end == self.total, self.remainder, Zero::zero());
        Ok((self.times(counts.start), self.times(counts.end - counts.start) + extra))
    }

    /// Lets `find` choose the part that holds `value`. Returns its choice, and that part's offset
    /// and length.
    #[inline]
    pub(crate) fn select<T>(
        &self,
        value: F::Word,
        find: impl FnOnce(u32) -> (T, Range<u32>),
    ) -> Result<(T, F::Word, F::Word), Error> {
        self.confirm(value, find(self.target(value)))
    }

    /// As [`select`](Self::select) on a table with this total, by comparing products with `value`.
    #[inline]
    pub(crate) fn select_by_products(
        &self,
        value: F::Word,
        table: Cumulative,
    ) -> Result<(usize, F::Word, F::Word), Error> {
        if F::Multiply::IS_EXACT && !self.total.is_power_of_two() {
            // Each edge would take a division, where the target takes one in all.
            return self.select(value, |target| table.bisect(|count| target < count));
        }
        let edge = |count: u32| {
            if F::Multiply::IS_EXACT { self.exact_edge(count) } else { self.times(count) }
        };
        // The total's edge is the whole length, and a count past it must not enter a product.
        self.confirm(value, table.bisect(|count| count >= self.total || value < edge(count)))
    }

    /// Refuses a choice whose part does not hold `value`.
    #[inline]
    fn confirm<T>(
        &self,
        value: F::Word,
        (found, counts): (T, Range<u32>),
    ) -> Result<(T, F::Word, F::Word), Error> {
        let (offset, length) = self.part(counts)?;
        if value.wrapping_sub(&offset) < length {
            Ok((found, offset, length))
        } else {
            Err(Error::InvalidInterval)
        }
    }

    /// The largest count whose edge is at most `value`, which must be below the length.
    #[inline]
    fn target(&self, value: F::Word) -> u32 {
        let total = u64::from(self.total);
        if !F::Multiply::IS_EXACT {
            let quotient = (value / self.unit).widen();
            if quotient >= total {
                // The value is in the remainder that the last symbol takes.
                cold_path();
                return black_box(self.total - 1);
            }
            quotient as u32
        } else if F::Word::BITS <= 32 {
            (((value.widen() + 1) * total - 1) / self.length.widen()) as u32
        } else {
            let scaled = (u128::from(value.widen()) + 1) * u128::from(total) - 1;
            (scaled / u128::from(self.length.widen())) as u32
        }
    }

    #[inline]
    fn times(&self, count: u32) -> F::Word {
        self.unit.wrapping_mul(&F::Word::narrow(count.into()))
    }

    #[inline]
    fn exact_edge(&self, count: u32) -> F::Word {
        let (length, count, total) = (self.length.widen(), u64::from(count), u64::from(self.total));
        let divide = |dividend: u64| {
            if total.is_power_of_two() {
                dividend >> total.trailing_zeros()
            } else {
                dividend / total
            }
        };
        F::Word::narrow(if F::Word::BITS <= 32 {
            divide(length * count)
        } else {
            // Splitting the length keeps both products within 64 bits.
            let whole = divide(length);
            whole * count + divide((length - whole * total) * count)
        })
    }
}
