use ac_core::{Error, Format};

use crate::{Buffer, IntoStore, Store, digit};

/// The store that a `&mut [u8]` becomes. [`max_bytes`](crate::max_bytes) gives a size that suffices.
#[derive(Debug)]
pub struct SliceStore<'a> {
    bytes: &'a mut [u8],
    filled: usize,
}

impl<'a> Store for SliceStore<'a> {
    type Output = &'a mut [u8];

    #[inline]
    fn push_digit<F: Format>(&mut self, digit: u32) -> Result<(), Error> {
        let end = self.filled + digit::width::<F>();
        digit::write(self.bytes.get_mut(self.filled..end).ok_or(Error::OutputFull)?, digit);
        self.filled = end;
        Ok(())
    }

    fn finish(self) -> Result<&'a mut [u8], Error> {
        Ok(&mut self.bytes[..self.filled])
    }
}

impl Buffer for SliceStore<'_> {
    #[inline]
    fn carry_and_push<F: Format>(&mut self, carry: bool, digit: u32) -> Result<(), Error> {
        digit::add_carry::<F>(&mut self.bytes[..self.filled], carry);
        self.push_digit::<F>(digit)
    }
}

impl<'a> IntoStore for &'a mut [u8] {
    type Store = SliceStore<'a>;

    fn into_store(self) -> SliceStore<'a> {
        SliceStore { bytes: self, filled: 0 }
    }
}

impl<'a, const N: usize> IntoStore for &'a mut [u8; N] {
    type Store = SliceStore<'a>;

    fn into_store(self) -> SliceStore<'a> {
        self.as_mut_slice().into_store()
    }
}
