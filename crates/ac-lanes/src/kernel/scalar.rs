//! The portable kernel's vectors, which have one lane.

#![forbid(unsafe_code)]

use std::hint::select_unpredictable;

use crate::simd::Simd;

#[derive(Clone, Copy)]
pub(crate) struct Scalar;

/// Defines each operation by its result for two numbers of one type.
macro_rules! operations {
    ($number:ty: $($name:ident = $result:expr,)*) => {$(
        #[inline(always)]
        fn $name(self, left: u32, right: u32) -> u32 {
            let result: fn($number, $number) -> $number = $result;
            bytemuck::must_cast(result(bytemuck::must_cast(left), bytemuck::must_cast(right)))
        }
    )*};
}

impl Simd for Scalar {
    const WIDTH: usize = 1;
    type Register = u32;
    type Mask = bool;

    operations! { u32:
        add = u32::wrapping_add,
        subtract = u32::wrapping_sub,
        multiply = u32::wrapping_mul,
        and = |left, right| left & right,
        or = |left, right| left | right,
        xor = |left, right| left ^ right,
        shift_left = u32::wrapping_shl,
        shift_right = u32::wrapping_shr,
    }
    operations! { i32:
        min = Ord::min,
        max = Ord::max,
    }
    operations! { f32:
        add_floats = |left, right| left + right,
        subtract_floats = |left, right| left - right,
        multiply_floats = |left, right| left * right,
        divide_floats = |left, right| left / right,
        min_floats = |left, right| if left < right { left } else { right },
        max_floats = |left, right| if left > right { left } else { right },
    }
    inlined! {
        fn splat(self, word: u32) -> u32 { word }
        fn load(self, words: &[u32]) -> u32 { words[0] }
        fn store(self, word: u32, words: &mut [u32]) { words[0] = word }
        fn square_root(self, float: u32) -> u32 { f32::from_bits(float).sqrt().to_bits() }
        fn signed_to_floats(self, integer: u32) -> u32 { (integer as i32 as f32).to_bits() }
        fn truncate(self, float: u32) -> u32 { f32::from_bits(float) as i32 as u32 }
        fn less(self, left: u32, right: u32) -> bool { (left as i32) < right as i32 }
        fn equal(self, left: u32, right: u32) -> bool { left == right }
        fn either(self, left: bool, right: bool) -> bool { left | right }
        fn select(self, mask: bool, yes: u32, no: u32) -> u32 { select_unpredictable(mask, yes, no) }
        fn mask_bits(self, mask: bool) -> u32 { mask.into() }
        fn mask(self, bits: u32) -> bool { bits & 1 == 1 }
        fn expand(self, mask: bool, digits: &[u8; 32]) -> u32 {
            self.select(mask, u16::from_le_bytes([digits[0], digits[1]]).into(), 0)
        }
        fn compress(self, _mask: bool, word: u32, digits: &mut [u8; 32]) {
            digits[30..].copy_from_slice(&(word as u16).to_le_bytes());
        }
    }
}
