//! The portable kernel's 16-bit vectors, which are the rows themselves.

#![forbid(unsafe_code)]

use std::ops::{Add, BitAnd, Sub};

use crate::internal::{Row, Shorts};

impl Row {
    #[inline(always)]
    fn zip(mut self, other: Self, join: impl Fn(i16, i16) -> i16) -> Self {
        for lane in 0..self.0.len() {
            self.0[lane] = join(self.0[lane], other.0[lane]);
        }
        self
    }
}

macro_rules! operators {
    ($($operator:ident::$name:ident = $join:expr,)*) => {$(
        impl $operator for Row {
            type Output = Self;

            inlined! {
                fn $name(self, other: Self) -> Self { self.zip(other, $join) }
            }
        }
    )*};
}

operators! {
    Add::add = i16::saturating_add,
    Sub::sub = i16::saturating_sub,
    BitAnd::bitand = i16::bitand,
}

impl Shorts for Row {
    inlined! {
        fn splat(self, number: i16) -> Self { Self([number; _]) }
        fn load(self, row: &Row) -> Self { *row }
        fn row(self) -> Row { self }
        fn times(self, other: Self) -> Self {
            self.zip(other, |left, right| ((i32::from(left) * i32::from(right) + (1 << 14)) >> 15) as i16)
        }
        fn times_sign(self, other: Self) -> Self {
            self.zip(other, |number, sign| number.wrapping_mul(sign.clamp(-1, 1)))
        }
        fn look_up(self, table: &[u8; 16]) -> Self {
            self.zip(self, |place, _| i16::from(table[place as usize % 16]) << 7)
        }
    }
}
