use alloc::vec::Vec;

use ac_core::{Error, Format};

use crate::{Buffer, Store, digit};

macro_rules! vec_stores {
    ($($vec:ty),*) => {$(
        impl Store for $vec {
            type Output = Self;

            #[inline]
            fn push_digit<F: Format>(&mut self, digit: u32) -> Result<(), Error> {
                self.extend_from_slice(&digit.to_be_bytes()[4 - digit::width::<F>()..]);
                Ok(())
            }

            fn finish(self) -> Result<Self, Error> {
                Ok(self)
            }
        }

        impl Buffer for $vec {
            #[inline]
            fn carry_and_push<F: Format>(&mut self, carry: bool, digit: u32) -> Result<(), Error> {
                digit::add_carry::<F>(self, carry);
                self.push_digit::<F>(digit)
            }
        }
    )*};
}
vec_stores!(Vec<u8>, &mut Vec<u8>);
