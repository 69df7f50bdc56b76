//! The portable kernel's vectors: arrays, which the compiler keeps in vector registers if it can.

#![forbid(unsafe_code)]

use std::array::from_fn;

use super::cast;
use crate::bits::padded;
use crate::simd::Simd;

#[derive(Clone, Copy)]
pub(crate) struct Arrays<const N: usize>;

/// Vectors of one lane.
pub(crate) const SCALAR: Arrays<1> = Arrays;

/// Defines each operation by what it does to one lane of each register.
macro_rules! lane_by_lane {
    ($($name:ident($($argument:ident: $number:ty),*) = $result:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: [u32; N]),*) -> [u32; N] {
            let mut results = [0; N];
            for lane in 0..N {
                $(let $argument: $number = cast($argument[lane]);)*
                results[lane] = cast($result);
            }
            results
        }
    )*};
}

impl<const N: usize> Simd for Arrays<N> {
    const WIDTH: usize = N;
    type Register = [u32; N];
    /// All ones or all zeros.
    type Mask = [u32; N];

    lane_by_lane! {
        add(left: u32, right: u32) = left.wrapping_add(right);
        subtract(left: u32, right: u32) = left.wrapping_sub(right);
        multiply(left: u32, right: u32) = left.wrapping_mul(right);
        and(left: u32, right: u32) = left & right;
        or(left: u32, right: u32) = left | right;
        xor(left: u32, right: u32) = left ^ right;
        shift_left(left: u32, right: u32) = left.wrapping_shl(right);
        shift_right(left: u32, right: u32) = left.wrapping_shr(right);
        min(left: i32, right: i32) = left.min(right);
        max(left: i32, right: i32) = left.max(right);
        add_floats(left: f32, right: f32) = left + right;
        subtract_floats(left: f32, right: f32) = left - right;
        multiply_floats(left: f32, right: f32) = left * right;
        divide_floats(left: f32, right: f32) = left / right;
        min_floats(left: f32, right: f32) = if left < right { left } else { right };
        max_floats(left: f32, right: f32) = if left > right { left } else { right };
        square_root(floats: f32) = floats.sqrt();
        signed_to_floats(integers: i32) = integers as f32;
        unsigned_to_floats(integers: u32) = integers as f32;
        truncate(floats: f32) = floats as i32;
        less(left: i32, right: i32) = -i32::from(left < right);
        equal(left: u32, right: u32) = -i32::from(left == right);
        either(left: u32, right: u32) = left | right;
        select(mask: u32, yes: u32, no: u32) = mask & yes | !mask & no;
    }
    inlined! {
        fn splat(self, word: u32) -> [u32; N] { [word; N] }
        fn load(self, words: &[u32]) -> [u32; N] { words[..N].as_chunks().0[0] }
        fn store(self, register: [u32; N], words: &mut [u32]) { words[..N].copy_from_slice(&register) }
        fn gather(self, table: &[u32], places: [u32; N]) -> [u32; N] { entries(table, places) }
        fn gather_pairs(self, table: &[[u32; 2]], places: [u32; N]) -> [[u32; N]; 2] {
            let pairs = entries(table, places);
            [from_fn(|lane| pairs[lane][0]), from_fn(|lane| pairs[lane][1])]
        }
        fn mask_bits(self, mask: [u32; N]) -> u32 {
            (0..N).fold(0, |bits, lane| bits | mask[lane] & 1 << lane)
        }
        fn mask(self, bits: u32) -> [u32; N] {
            let each = from_fn(|lane| 1 << lane);
            self.equal(self.and([bits; N], each), each)
        }
        fn take_digits(self, mask: [u32; N], digits: &[u8], taken: &mut usize) -> [u32; N] {
            let mut words = [0; N];
            for lane in 0..N {
                words[lane] = u32::from(u16::from_le(padded(digits, *taken))) & mask[lane];
                *taken += mask[lane] as usize & 2;
            }
            words
        }
        fn put_digits(self, mask: [u32; N], words: [u32; N], digits: &mut [u8], start: &mut usize) {
            for lane in (0..N).rev() {
                digits[*start - 2..*start].copy_from_slice(&(words[lane] as u16).to_le_bytes());
                *start -= mask[lane] as usize & 2;
            }
        }
    }
}

#[inline(always)]
fn entries<T: Copy, const N: usize>(table: &[T], places: [u32; N]) -> [T; N] {
    from_fn(|lane| table[(places[lane] as usize).min(table.len() - 1)])
}
