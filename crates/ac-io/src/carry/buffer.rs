use ac_core::{Error, Format, Sink};

use crate::{Buffer, IntoStore};

/// Stores each digit at once, and adds carries to the stored digits.
///
/// A writer cannot be edited, so there it buffers the digits that a carry could reach, which may
/// be the whole code. [`CounterCarry`](crate::CounterCarry) writes the same digits in fixed memory.
///
/// ```
/// use ac_core::{Encode, Encoder};
///
/// let mut packet = [0; 16];
/// let mut encoder = Encoder::new(ac_io::BufferCarry::new(&mut packet));
/// encoder.encode_bits(0b10110, 5)?;
/// assert_eq!(encoder.finish()?.len(), 4);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BufferCarry<B> {
    buffer: B,
}

impl<B: Buffer> BufferCarry<B> {
    /// A sink that appends to `store`.
    pub fn new(store: impl IntoStore<Store = B>) -> Self {
        Self { buffer: store.into_store() }
    }
}

impl<F: Format, B: Buffer> Sink<F> for BufferCarry<B> {
    type Output = B::Output;

    #[inline]
    fn push(&mut self, carry: bool, digit: u32) -> Result<(), Error> {
        self.buffer.carry_and_push::<F>(carry, digit)
    }

    fn settle(&mut self) -> Result<(), Error> {
        Ok(())
    }

    fn finish(self) -> Result<B::Output, Error> {
        self.buffer.finish()
    }
}
