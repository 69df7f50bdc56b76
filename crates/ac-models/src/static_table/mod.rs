//! Static models: those that do not change.

mod cdf;
mod quantizer;
mod table;

pub use cdf::Cdf;
pub use quantizer::Quantizer;
pub use table::Static;
pub(crate) use table::cumulative;
