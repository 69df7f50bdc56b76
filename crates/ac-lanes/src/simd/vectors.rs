//! Registers with a type and operators, so that vector code reads as scalar code does.

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Shl, Shr, Sub};

use bytemuck::{Pod, must_cast_slice, must_cast_slice_mut};

use super::{MAX_WIDTH, Simd, read_ahead};

/// Integers of 32 bits. They are signed, unless a method says otherwise.
#[derive(Clone, Copy)]
pub(crate) struct Ints<S: Simd>(pub(crate) S, pub(crate) S::Register);

/// Floats of 32 bits.
#[derive(Clone, Copy)]
pub(crate) struct Floats<S: Simd>(S, S::Register);

/// A yes or no for each lane.
#[derive(Clone, Copy)]
pub(crate) struct Mask<S: Simd>(pub(crate) S, pub(crate) S::Mask);

/// A vector `V`, or one number for all its lanes.
pub(crate) trait Operand<S: Simd, V>: Copy {
    fn register(self, simd: S) -> S::Register;
}

macro_rules! vector {
    ($vector:ident of $number:ty: $($operator:ident $method:ident $operation:ident),*) => {
        impl<S: Simd> Operand<S, Self> for $vector<S> {
            #[inline(always)]
            fn register(self, _: S) -> S::Register {
                self.1
            }
        }

        impl<S: Simd> Operand<S, $vector<S>> for $number {
            #[inline(always)]
            fn register(self, simd: S) -> S::Register {
                simd.splat(bytemuck::must_cast(self))
            }
        }

        impl<S: Simd> $vector<S> {
            #[inline(always)]
            pub(crate) fn splat(simd: S, number: $number) -> Self {
                Self(simd, Operand::<S, Self>::register(number, simd))
            }

            #[inline(always)]
            pub(crate) fn clamp(self, min: impl Operand<S, Self>, max: impl Operand<S, Self>) -> Self {
                self.max(min).min(max)
            }
        }

        $(impl<S: Simd, R: Operand<S, Self>> $operator<R> for $vector<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, right: R) -> Self {
                Self(self.0, self.0.$operation(self.1, right.register(self.0)))
            }
        })*
    };
}

vector!(Ints of i32: Add add add, Sub sub subtract, Mul mul multiply, BitAnd bitand and,
    BitOr bitor or, BitXor bitxor xor, Shl shl shift_left, Shr shr shift_right);
vector!(Floats of f32: Add add add_floats, Sub sub subtract_floats, Mul mul multiply_floats,
    Div div divide_floats);

impl<S: Simd> Ints<S> {
    /// The bits of the items from `at` on, which have four bytes each.
    #[inline(always)]
    pub(crate) fn load<T: Pod>(simd: S, items: &[T], at: usize) -> Self {
        Self(simd, simd.load(must_cast_slice(&items[at..at + S::WIDTH])))
    }

    /// As `load`, from a caller's array, which may be far from the cache.
    #[inline(always)]
    pub(crate) fn stream<T: Pod>(simd: S, items: &[T], at: usize) -> Self {
        read_ahead(simd, &items[at..at + S::WIDTH]);
        Self::load(simd, items, at)
    }

    #[inline(always)]
    pub(crate) fn store<T: Pod>(self, items: &mut [T], at: usize) {
        self.0.store(self.1, must_cast_slice_mut(&mut items[at..at + S::WIDTH]));
    }

    /// The entries of `table` at these places.
    #[inline(always)]
    pub(crate) fn gather<T: Pod>(self, table: &[T]) -> Self {
        Self(self.0, self.0.gather(must_cast_slice(table), self.1))
    }

    #[inline(always)]
    pub(crate) fn gather_pairs(self, table: &[[u32; 2]]) -> [Self; 2] {
        let [first, second] = self.0.gather_pairs(table, self.1);
        [Self(self.0, first), Self(self.0, second)]
    }

    /// These lanes, but `other` where `mask` says so.
    #[inline(always)]
    pub(crate) fn unless(self, mask: Mask<S>, other: impl Operand<S, Self>) -> Self {
        Self(self.0, self.0.select(mask.1, other.register(self.0), self.1))
    }

    /// The lanes, followed by zeros.
    #[inline(always)]
    pub(crate) fn to_array(self) -> [i32; MAX_WIDTH] {
        let mut lanes = [0; MAX_WIDTH];
        self.store(&mut lanes, 0);
        lanes
    }

    #[inline(always)]
    pub(crate) fn min(self, other: impl Operand<S, Self>) -> Self {
        Self(self.0, self.0.min(self.1, other.register(self.0)))
    }

    #[inline(always)]
    pub(crate) fn max(self, other: impl Operand<S, Self>) -> Self {
        Self(self.0, self.0.max(self.1, other.register(self.0)))
    }

    #[inline(always)]
    pub(crate) fn equals(self, other: impl Operand<S, Self>) -> Mask<S> {
        Mask(self.0, self.0.equal(self.1, other.register(self.0)))
    }

    #[inline(always)]
    pub(crate) fn is_below(self, other: impl Operand<S, Self>) -> Mask<S> {
        Mask(self.0, self.0.less(self.1, other.register(self.0)))
    }

    #[inline(always)]
    pub(crate) fn is_above(self, other: impl Operand<S, Self>) -> Mask<S> {
        Mask(self.0, self.0.less(other.register(self.0), self.1))
    }

    #[inline(always)]
    pub(crate) fn is_above_unsigned(self, other: impl Operand<S, Self>) -> Mask<S> {
        (self ^ i32::MIN).is_above(Self(self.0, other.register(self.0)) ^ i32::MIN)
    }

    #[inline(always)]
    pub(crate) fn to_floats(self) -> Floats<S> {
        Floats(self.0, self.0.signed_to_floats(self.1))
    }

    #[inline(always)]
    pub(crate) fn unsigned_to_floats(self) -> Floats<S> {
        Floats(self.0, self.0.unsigned_to_floats(self.1))
    }
}

impl<S: Simd> Floats<S> {
    #[inline(always)]
    pub(crate) fn from_bits(bits: Ints<S>) -> Self {
        Self(bits.0, bits.1)
    }

    #[inline(always)]
    pub(crate) fn to_bits(self) -> Ints<S> {
        Ints(self.0, self.1)
    }

    /// As many lanes of another number.
    #[inline(always)]
    pub(crate) fn filled(self, number: f32) -> Self {
        Self::splat(self.0, number)
    }

    #[inline(always)]
    pub(crate) fn min(self, other: impl Operand<S, Self>) -> Self {
        Self(self.0, self.0.min_floats(self.1, other.register(self.0)))
    }

    #[inline(always)]
    pub(crate) fn max(self, other: impl Operand<S, Self>) -> Self {
        Self(self.0, self.0.max_floats(self.1, other.register(self.0)))
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        Self::from_bits(self.to_bits() & i32::MAX)
    }

    /// Negates the lanes in which `other` is negative.
    #[inline(always)]
    pub(crate) fn times_sign_of(self, other: Self) -> Self {
        Self::from_bits(self.to_bits() ^ (other.to_bits() & i32::MIN))
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        Self(self.0, self.0.square_root(self.1))
    }

    /// `floor(log2(self))`, for positive normal numbers.
    #[inline(always)]
    pub(crate) fn exponent(self) -> Ints<S> {
        (self.to_bits() >> 23) - 127
    }

    /// Rounds towards zero. The result must fit.
    #[inline(always)]
    pub(crate) fn truncate(self) -> Ints<S> {
        Ints(self.0, self.0.truncate(self.1))
    }

    /// Horner's rule, with the constant term first.
    #[inline(always)]
    pub(crate) fn polynomial<const TERMS: usize>(self, coefficients: [f32; TERMS]) -> Self {
        let mut sum = self.filled(coefficients[TERMS - 1]);
        for &coefficient in coefficients[..TERMS - 1].iter().rev() {
            sum = sum * self + coefficient;
        }
        sum
    }
}

impl<S: Simd> Mask<S> {
    /// A bit for each lane, the first lowest.
    #[inline(always)]
    pub(crate) fn bits(self) -> u32 {
        self.0.mask_bits(self.1)
    }

    #[inline(always)]
    pub(crate) fn any(self) -> bool {
        self.bits() != 0
    }

    /// The lanes that say yes.
    #[inline(always)]
    pub(crate) fn lanes(self) -> impl Iterator<Item = usize> {
        crate::kernel::set_bits(self.bits().into()).map(|lane| lane % MAX_WIDTH)
    }
}

impl<S: Simd> BitOr for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0, self.0.either(self.1, other.1))
    }
}
