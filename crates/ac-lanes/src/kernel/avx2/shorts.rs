//! Sixteen lanes of 16 bits.

use std::arch::x86_64::*;
use std::ops::{Add, BitAnd, Sub};

use crate::internal::{Row, Shorts, ShortsTask};
use crate::kernel::cast;

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn with_shorts<T: ShortsTask>(task: T) -> T::Output {
    task.run(Register(_mm256_setzero_si256()))
}

#[derive(Clone, Copy)]
struct Register(__m256i);

macro_rules! operators {
    ($($operator:ident::$name:ident = $intrinsic:ident,)*) => {$(
        impl $operator for Register {
            type Output = Self;

            with_intrinsics! {
                fn $name(self, other: Self) -> Self { Self($intrinsic(self.0, other.0)) }
            }
        }
    )*};
}

operators! {
    Add::add = _mm256_adds_epi16,
    Sub::sub = _mm256_subs_epi16,
    BitAnd::bitand = _mm256_and_si256,
}

impl Shorts for Register {
    with_intrinsics! {
        fn splat(self, number: i16) -> Self { Self(_mm256_set1_epi16(number)) }
        fn times(self, other: Self) -> Self { Self(_mm256_mulhrs_epi16(self.0, other.0)) }
        fn times_sign(self, other: Self) -> Self { Self(_mm256_sign_epi16(self.0, other.0)) }
        fn look_up(self, table: &[u8; 16]) -> Self {
            // The top bit of each high byte has the shuffle clear it.
            let places = _mm256_or_si256((self & self.splat(15)).0, self.splat(i16::MIN).0);
            let table = _mm256_broadcastsi128_si256(cast(*table));
            Self(_mm256_slli_epi16::<7>(_mm256_shuffle_epi8(table, places)))
        }
    }
    inlined! {
        fn load(self, row: &Row) -> Self { Self(cast(row.0)) }
        fn row(self) -> Row { Row(cast(self.0)) }
    }
}
