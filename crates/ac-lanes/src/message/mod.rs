//! Messages under any model, coded call by call. `docs/lane-format.md` specifies their bytes.
//!
//! A model turns symbols into [`Interval`]s, and the decoder's targets back into symbols. The lanes
//! see intervals alone. What a model cannot fit into 16-bit counts goes to plain bits beside them.

mod check;
mod decoder;
mod draft;
mod encoder;
mod header;
mod interval;
mod model;
mod passes;
mod place;
mod raw;
mod registers;
mod segment;
mod steps;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub(crate) use interval::{Interval, TOTAL, pack, unpack};
pub use model::LaneModel;
pub(crate) use model::{Column, Found, Intervals};
