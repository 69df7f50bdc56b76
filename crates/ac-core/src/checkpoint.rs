/// A point between two symbols, from which [`Decoder::resume`](crate::Decoder::resume) can start.
///
/// It costs the code nothing, and is plain data to store as you like. It does not hold the state
/// of an adaptive model: clone that at the same point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Checkpoint {
    /// How many digits had left the register.
    pub position: u64,
    /// The base of the interval: the digits still in the register.
    pub base: u64,
    /// The length of the interval, in units of the register's last digit.
    pub length: u64,
}
