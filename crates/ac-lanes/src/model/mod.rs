//! The models that travel in a code. `docs/format.md` specifies each.

pub(crate) mod fixed;
mod roots;

/// How [`Coder::compress`](crate::Coder::compress) predicts bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// One table, counted from the data and stored before it. The fastest.
    Static,
}
