//! Long calls, in pieces between which Python gets its turn.

use std::ops::Range;

use pyo3::prelude::*;

use crate::failure::Fault;

/// Below this many nanoseconds, another thread could gain less than it costs to get the GIL back.
const LONG_CALL: usize = 1 << 16;
/// The nanoseconds for which Ctrl-C may have to wait.
const PIECE: usize = 1 << 24;

/// Does `work` in so many steps of some `nanoseconds` each, roughly, for symbols of `shape`.
///
/// The work is on trial: if this fails, the caller drops what it did.
#[inline]
pub fn in_pieces(
    py: Python,
    shape: &[usize],
    count: usize,
    nanoseconds: usize,
    mut work: impl FnMut(Range<usize>) -> Result<(), Fault> + Send,
) -> PyResult<()> {
    if count.saturating_mul(nanoseconds) < LONG_CALL {
        return if count == 0 { Ok(()) } else { work(0..count).map_err(|it| it.within(py, shape)) };
    }
    cut(0..count, (PIECE / nanoseconds).next_power_of_two()).try_for_each(|piece| {
        py.detach(|| work(piece)).map_err(|fault| fault.within(py, shape))?;
        // Left to Python, Ctrl-C in the last piece would raise after the work had been kept.
        py.check_signals()
    })
}

/// `range` in runs of at most `length`.
#[inline]
pub fn cut(mut range: Range<usize>, length: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let run = range.start..range.start + range.len().min(length);
        range.start = run.end;
        (!run.is_empty()).then_some(run)
    })
}
