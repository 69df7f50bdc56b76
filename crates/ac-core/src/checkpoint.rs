/// A point between two symbols, from which [`Decoder::resume`](crate::Decoder::resume) can start.
///
/// It costs the code nothing, and is plain data to store as you like. It does not hold the state
/// of an adaptive model: clone that at the same point.
///
/// ```
/// use ac_core::{Decode, Decoder, Encode, Encoder, format::Standard};
///
/// let mut encoder = Encoder::new(ac_io::BufferCarry::new(Vec::new()));
/// encoder.encode_bits(123_456_789, 60)?;
/// let checkpoint = encoder.checkpoint();
/// encoder.encode_bits(42, 8)?;
/// let code = encoder.finish()?;
///
/// let mut decoder = Decoder::resume(ac_io::SliceSource::new(&code), Standard::new(), checkpoint)?;
/// assert_eq!(decoder.decode_bits(8)?, 42);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Checkpoint {
    /// How many digits had left the register.
    pub position: u64,
    /// The base of the interval: the digits still in the register.
    pub base: u64,
    /// The length of the interval, in units of the register's last digit.
    pub length: u64,
}
