//! The integers that a field is computed in: 64 bits for fields of eight bytes, and else 32.

use std::fmt::Debug;

/// The numbers that go through all steps at once. They stay in the first-level cache.
pub(super) const CHUNK: usize = 1024;

/// All arithmetic wraps. The compiler narrows what is written for 64 bits.
pub(super) trait Word: Copy + Default + Ord + Debug + 'static {
    const BITS: u32;

    /// The low bits of `value`.
    fn new(value: i64) -> Self;
    fn get(self) -> i64;

    /// The float of these bits. What is not normal counts as zero, so no processor flag matters.
    fn to_float(self) -> f64;
    /// The bits of the nearest float.
    fn from_float(value: f64) -> Self;
    /// The low 52 bits as a signed number, which a float holds exactly.
    fn to_whole_float(self) -> f64;

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self::new(self.get().wrapping_add(other.get()))
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self::new(self.get().wrapping_sub(other.get()))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self::new(self.get() & other.get())
    }

    /// The nearest multiple of `2^shift`.
    #[inline(always)]
    fn rounded(self, shift: u32) -> Self {
        self.plus(Self::new(1 << shift >> 1)).and(Self::new(-1 << shift))
    }

    /// The signed number of the low `bits`.
    fn sign_extended(self, bits: u32) -> Self;

    /// Turns the bits of a float into an integer in the order of the floats, or back.
    #[inline(always)]
    fn ordered(self) -> Self {
        Self::new(self.get() ^ (self.get() >> 63 & i64::MAX >> (64 - Self::BITS)))
    }
}

/// Adding it to a float below 2⁵¹ leaves the nearest integer in the low bits. AVX2 has no other
/// way to convert 64-bit integers.
pub(super) const ROUNDER: f64 = (3_u64 << 51) as f64;

macro_rules! word {
    ($integer:ty, $float:ty, $to_whole_float:expr) => {
        impl Word for $integer {
            const BITS: u32 = <$integer>::BITS;

            #[inline(always)]
            fn new(value: i64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn get(self) -> i64 {
                self.into()
            }

            #[inline(always)]
            fn to_float(self) -> f64 {
                let normal =
                    <$float>::MIN_POSITIVE.to_bits() as Self..=<$float>::MAX.to_bits() as Self;
                let bits = if normal.contains(&(self & Self::MAX)) { self } else { 0 };
                <$float>::from_bits(bits.cast_unsigned()).into()
            }

            #[inline(always)]
            fn from_float(value: f64) -> Self {
                (value as $float).to_bits().cast_signed()
            }

            #[inline(always)]
            fn to_whole_float(self) -> f64 {
                $to_whole_float(self)
            }

            #[inline(always)]
            fn sign_extended(self, bits: u32) -> Self {
                self << (Self::BITS - bits) >> (Self::BITS - bits)
            }
        }
    };
}

word!(i32, f32, f64::from);
word!(i64, f64, |value: i64| {
    f64::from_bits(ROUNDER.to_bits() ^ (value as u64 & u64::MAX >> 12)) - ROUNDER
});
