//! Places that keep digits.

#[cfg(feature = "bitvec")]
mod bits;
mod slice;
#[cfg(feature = "alloc")]
mod vec;
#[cfg(feature = "std")]
mod write;

use ac_core::{Error, Format};

pub use slice::SliceStore;
#[cfg(feature = "std")]
pub use write::WriteStore;

/// Takes digits that will not change again. Implement it to send a code to a device of your own.
///
/// ```
/// use ac_core::{Encode, Encoder, Error, Format, format::Bytes64};
///
/// struct Hexadecimal(String);
///
/// impl ac_io::Store for Hexadecimal {
///     type Output = String;
///     fn push_digit<F: Format>(&mut self, digit: u32) -> Result<(), Error> {
///         self.0 += &format!("{digit:02X}");
///         Ok(())
///     }
///     fn finish(self) -> Result<String, Error> {
///         Ok(self.0)
///     }
/// }
///
/// let sink = ac_io::CounterCarry::new(Hexadecimal(String::new()));
/// let mut encoder = Encoder::with_format(sink, Bytes64::new());
/// encoder.encode_interval(1..2, 3)?;
/// assert_eq!(encoder.finish()?, "56");
/// # Ok::<(), ac_core::Error>(())
/// ```
pub trait Store {
    /// What [`finish`](Self::finish) gives back.
    type Output;

    /// Appends a digit below `F::RADIX`.
    ///
    /// # Errors
    ///
    /// [`Error::OutputFull`] if there is no room, or the device's failure, such as
    /// [`Error::Device`].
    fn push_digit<F: Format>(&mut self, digit: u32) -> Result<(), Error>;

    /// Flushes and gives the storage back.
    ///
    /// # Errors
    ///
    /// If the flush fails.
    fn finish(self) -> Result<Self::Output, Error>;
}

/// A store whose last digits can still be changed, as [`BufferCarry`](crate::BufferCarry) needs.
pub trait Buffer: Store {
    /// Adds one to the number stored so far if `carry` is set, then appends `digit`.
    ///
    /// # Errors
    ///
    /// As [`push_digit`](Store::push_digit).
    fn carry_and_push<F: Format>(&mut self, carry: bool, digit: u32) -> Result<(), Error>;
}

/// A [`Store`], or something that has an obvious one.
#[diagnostic::on_unimplemented(
    note = "for any `std::io::Write`, pass `ac_io::WriteStore::new(writer)`"
)]
pub trait IntoStore {
    /// The store that it becomes.
    type Store: Store;

    /// Makes the store.
    fn into_store(self) -> Self::Store;
}

impl<S: Store> IntoStore for S {
    type Store = S;

    fn into_store(self) -> S {
        self
    }
}
