//! Places that supply digits.

#[cfg(feature = "bitvec")]
mod bits;
#[cfg(feature = "std")]
mod read;
mod slice;
mod unstuffing;

#[cfg(feature = "bitvec")]
pub use bits::BitSource;
#[cfg(feature = "std")]
pub use read::ReadSource;
pub use slice::SliceSource;
pub use unstuffing::Unstuffing;

/// Where a source of `length` units stands after skipping `digits` of `width` from `position`.
fn skipped(
    position: usize,
    digits: u64,
    width: usize,
    length: usize,
) -> Result<usize, ac_core::Error> {
    let distance = usize::try_from(digits).ok().and_then(|digits| digits.checked_mul(width));
    let distance = distance.filter(|&distance| distance <= length - position);
    Ok(position + distance.ok_or(ac_core::Error::Truncated)?)
}
