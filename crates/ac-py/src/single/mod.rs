//! The coders of a single stream, and of a batch of such streams.
//!
//! A [`Call`] cuts its symbols into runs. [`Models`] makes a model for each symbol of a run, and
//! hands it to a [`Pass`], which encodes or decodes. So each kind of model is written once.

mod call;
mod code;
mod custom;
mod decoder;
mod encoder;
mod guards;
mod interleaved;
mod models;
mod pass;
mod rows;
mod step;
mod tabulated;

pub use call::Call;
pub use decoder::Decoder;
pub use encoder::{Encoder, Snapshot};
pub use models::{Models, check_tolerates, code_under, each};
pub use pass::{Pass, Value};
