//! The module `acz._native`. It takes flat arrays of one type; the Python half makes them so.

#![forbid(unsafe_code)]

mod batch;
mod blocks;
mod buffer;
mod bytes_ahead;
mod coder;
mod column;
mod container;
mod failure;
mod lanes;
mod models;
mod pass;
mod reader;
mod sink;
mod slot;
mod source;
mod writer;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::coder::{Decoder, Encoder};
    #[pymodule_export]
    use crate::container::{Compressor, Decompressor};
    #[pymodule_export]
    use crate::failure::{DecodeError, DriftError, Refusal};
    #[pymodule_export]
    use crate::lanes::{LaneDecoder, LaneEncoder, kernels};
    #[pymodule_export]
    use crate::models::{Adaptive, Bank, Support, Tables};
    #[pymodule_export]
    use crate::reader::Reader;
    #[pymodule_export]
    use crate::writer::Writer;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
