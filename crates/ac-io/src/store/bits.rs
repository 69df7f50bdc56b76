use ac_core::{Error, Format};
use bitvec::prelude::{BitOrder, BitStore, BitVec};

use crate::{Buffer, Store, digit};

impl<T: BitStore, O: BitOrder> Store for BitVec<T, O> {
    type Output = Self;

    fn push_digit<F: Format>(&mut self, digit: u32) -> Result<(), Error> {
        self.extend((0..digit::bits::<F>()).rev().map(|place| digit >> place & 1 == 1));
        Ok(())
    }

    fn finish(self) -> Result<Self, Error> {
        Ok(self)
    }
}

impl<T: BitStore, O: BitOrder> Buffer for BitVec<T, O> {
    fn carry_and_push<F: Format>(&mut self, carry: bool, digit: u32) -> Result<(), Error> {
        if carry {
            for place in self.rchunks_exact_mut(digit::bits::<F>()) {
                let old = digit::read_bits(place);
                let new = if old >= digit::largest::<F>() { 0 } else { old + 1 };
                for (shift, mut bit) in place.iter_mut().rev().enumerate() {
                    *bit = new >> shift & 1 == 1;
                }
                if new != 0 {
                    break;
                }
            }
        }
        self.push_digit::<F>(digit)
    }
}
