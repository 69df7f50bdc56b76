//! Two registers as one.
//!
//! A CDF is a long chain of dependent steps, and a processor does not look far enough ahead to
//! find the next chain by itself. This puts two side by side.

use super::Simd;

#[derive(Clone, Copy)]
pub(crate) struct Twice<S>(pub(crate) S);

/// Operations that take each half by itself.
macro_rules! by_halves {
    ($($result:ident: $($name:ident($($argument:ident: $kind:ident),*)),*;)*) => {$($(
        #[inline(always)]
        fn $name(self, $($argument: Self::$kind),*) -> Self::$result {
            [self.0.$name($($argument[0]),*), self.0.$name($($argument[1]),*)]
        }
    )*)*};
    ($result:ident from two registers: $($name:ident),*) => {
        by_halves!($result: $($name(left: Register, right: Register)),*;);
    };
}

impl<S: Simd> Simd for Twice<S> {
    const WIDTH: usize = 2 * S::WIDTH;
    type Register = [S::Register; 2];
    type Mask = [S::Mask; 2];

    by_halves!(Register from two registers: add, subtract, multiply, and, or, xor, shift_left,
        shift_right, min, max, add_floats, subtract_floats, multiply_floats, divide_floats,
        min_floats, max_floats);
    by_halves!(Mask from two registers: less, equal);
    by_halves! {
        Register: square_root(floats: Register), signed_to_floats(integers: Register),
            unsigned_to_floats(integers: Register),
            truncate(floats: Register), select(mask: Mask, yes: Register, no: Register);
        Mask: either(left: Mask, right: Mask);
    }

    #[inline(always)]
    fn splat(self, word: u32) -> Self::Register {
        [self.0.splat(word); 2]
    }

    #[inline(always)]
    fn load(self, words: &[u32]) -> Self::Register {
        [self.0.load(words), self.0.load(&words[S::WIDTH..])]
    }

    #[inline(always)]
    fn store(self, [first, second]: Self::Register, words: &mut [u32]) {
        self.0.store(first, words);
        self.0.store(second, &mut words[S::WIDTH..]);
    }

    #[inline(always)]
    fn prefetch(self, address: *const u8) {
        self.0.prefetch(address);
    }

    #[inline(always)]
    fn gather(self, table: &[u32], [first, second]: Self::Register) -> Self::Register {
        [self.0.gather(table, first), self.0.gather(table, second)]
    }

    #[inline(always)]
    fn gather_pairs(self, table: &[[u32; 2]], places: Self::Register) -> [Self::Register; 2] {
        let first = self.0.gather_pairs(table, places[0]);
        let second = self.0.gather_pairs(table, places[1]);
        [[first[0], second[0]], [first[1], second[1]]]
    }

    #[inline(always)]
    fn mask_bits(self, [first, second]: Self::Mask) -> u32 {
        self.0.mask_bits(first) | self.0.mask_bits(second) << S::WIDTH
    }

    #[inline(always)]
    fn mask(self, bits: u32) -> Self::Mask {
        [self.0.mask(bits), self.0.mask(bits >> S::WIDTH)]
    }

    #[inline(always)]
    fn take_digits(self, mask: Self::Mask, digits: &[u8], taken: &mut usize) -> Self::Register {
        [self.0.take_digits(mask[0], digits, taken), self.0.take_digits(mask[1], digits, taken)]
    }

    #[inline(always)]
    fn put_digits(
        self,
        mask: Self::Mask,
        words: Self::Register,
        digits: &mut [u8],
        start: &mut usize,
    ) {
        self.0.put_digits(mask[1], words[1], digits, start);
        self.0.put_digits(mask[0], words[0], digits, start);
    }
}
