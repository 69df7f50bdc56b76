use crate::{Error, Format};

/// Takes the digits of a code, and resolves carries into the digits that it already has.
///
/// A carry never runs past the first digit of a code, and never reaches a digit twice.
pub trait Sink<F: Format> {
    /// What [`finish`](Self::finish) gives back.
    type Output;

    /// How many zero digits the encoder must append to each code for this sink.
    const GUARD_DIGITS: u32 = 0;

    /// Adds one to the number written so far if `carry` is set, then appends `digit`.
    ///
    /// # Errors
    ///
    /// If the storage is full or fails. The digit may be lost by then, so the encoder makes the
    /// error [final](Error::into_final) and repeats it for ever.
    fn push(&mut self, carry: bool, digit: u32) -> Result<(), Error>;

    /// Called after the last digit of a code: no carry will reach any digit pushed so far.
    ///
    /// # Errors
    ///
    /// If the storage cannot take the digits that were held back.
    fn settle(&mut self) -> Result<(), Error>;

    /// Flushes and gives the storage back.
    ///
    /// # Errors
    ///
    /// If the flush fails.
    fn finish(self) -> Result<Self::Output, Error>;
}

/// Supplies the digits of a code.
pub trait Source<F: Format> {
    /// The matching sink's [`GUARD_DIGITS`](Sink::GUARD_DIGITS).
    const GUARD_DIGITS: u32 = 0;

    /// The next digit, or `None` at the end of the input.
    ///
    /// A source that learns of a carry late may add it to the digit, giving at most `F::RADIX`.
    ///
    /// # Errors
    ///
    /// If the input cannot be read. Its end is not an error.
    fn next_digit(&mut self) -> Result<Option<u64>, Error>;

    /// Steps back over the last `digits` digits, which the decoder read ahead of its code.
    fn rewind(&mut self, digits: u32);

    /// Steps forward over `digits` digits.
    ///
    /// # Errors
    ///
    /// [`Error::Truncated`] if there are fewer, or an error of [`next_digit`](Self::next_digit).
    /// Some digits may have been skipped by then, so it is [final](Error::into_final).
    fn skip(&mut self, digits: u64) -> Result<(), Error> {
        (0..digits)
            .try_for_each(|_| self.next_digit()?.map(drop).ok_or(Error::Truncated))
            .map_err(Error::into_final)
    }
}
