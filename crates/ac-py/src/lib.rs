//! The module `acz._native`. The Python half has the names, the docs and the wording of errors.

mod array;
mod blocks;
mod buffer;
mod bytes_ahead;
mod container;
mod failure;
mod lanes;
mod model;
mod pieces;
mod reader;
mod single;
mod sink;
mod slot;
mod source;
mod turns;
mod writer;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::array::relabel_bfloat16;
    #[pymodule_export]
    use crate::container::{Compressor, Decompressor, Dtype};
    #[pymodule_export]
    use crate::failure::{DecodeError, DriftError, Refusal};
    #[pymodule_export]
    use crate::lanes::{LaneDecoder, LaneEncoder, kernels};
    #[pymodule_export]
    use crate::model::{
        Adaptive, Base, Bernoulli, Categorical, Cauchy, Gaussian, Laplace, Logistic, Tables,
        quantize,
    };
    #[pymodule_export]
    use crate::reader::Reader;
    #[pymodule_export]
    use crate::single::{Decoder, Encoder, Snapshot};
    #[pymodule_export]
    use crate::writer::Writer;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
