//! The coders. A decoder is cheap to copy for each call; an encoder is not, and rolls back instead.

use std::sync::Arc;

use ac_lanes::{Decoder, Encoder, Error, Kernel};
use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use super::batch::{LaneBatch, detach_if_long};
use super::numbers::{Integers, Numbers};
use super::pass::{Decoding, Encoding};
use crate::bytes_ahead::copy;
use crate::failure::{from_lanes, moved};

/// The names of the kernels that this processor can run, fastest first.
#[pyfunction]
pub fn kernels() -> Vec<&'static str> {
    Kernel::available().map(Kernel::name).collect()
}

fn refused(error: Error) -> PyErr {
    from_lanes(error, 0)
}

enum State {
    Open(Box<Encoder>),
    Finished(Py<PyBytes>),
    /// Memory ran out while the code was handed over.
    Lost,
}

#[pyclass(module = "acz._native")]
pub struct LaneEncoder {
    state: State,
    kernel: Kernel,
}

#[pymethods]
impl LaneEncoder {
    #[new]
    fn new(lanes: Option<usize>, check_every: Option<u32>, kernel: &str) -> PyResult<Self> {
        let kernel = kernel.parse().map_err(refused)?;
        let encoder = Encoder::new().with_kernel(kernel);
        let encoder = check_every.into_iter().fold(encoder, Encoder::with_check_every);
        let encoder = lanes.into_iter().try_fold(encoder, Encoder::with_lanes).map_err(refused)?;
        Ok(Self { state: State::Open(Box::new(encoder)), kernel })
    }

    fn copy(&self, py: Python) -> Self {
        let state = match &self.state {
            State::Open(encoder) => State::Open(encoder.clone()),
            State::Finished(code) => State::Finished(code.clone_ref(py)),
            State::Lost => State::Lost,
        };
        Self { state, kernel: self.kernel }
    }

    /// Encodes all of `runs`, each a batch and its symbols, or none.
    fn encode(this: &Bound<Self>, runs: &Bound<PyAny>) -> PyResult<()> {
        Self::all_or_nothing(this, runs, |encoder, kernel, run| {
            let (batch, symbols): (LaneBatch, Numbers) = run.extract()?;
            batch.run(kernel, &mut Encoding { encoder, kernel, symbols: Integers::new(&symbols)? })
        })
    }

    /// Encodes all of `runs`, each of widths and their values, or none.
    fn encode_bits(this: &Bound<Self>, runs: &Bound<PyAny>) -> PyResult<()> {
        Self::all_or_nothing(this, runs, |encoder, _, run| {
            let (widths, values): (PyReadonlyArray1<u8>, PyReadonlyArray1<u64>) = run.extract()?;
            let (widths, values) = (widths.as_slice()?, values.as_slice()?);
            detach_if_long(run.py(), values.len(), || encoder.encode_bits(values, widths))
                .map_err(refused)?;
            Ok(values.len())
        })
    }

    fn finish(&mut self, py: Python) -> PyResult<Py<PyBytes>> {
        let code = match std::mem::replace(&mut self.state, State::Lost) {
            State::Open(encoder) => into_bytes(py, encoder.finish())?.unbind(),
            State::Finished(code) => code,
            State::Lost => return Err(PyMemoryError::new_err("there was no room for the code")),
        };
        self.state = State::Finished(code.clone_ref(py));
        Ok(code)
    }
}

impl LaneEncoder {
    /// `encode` returns the length of its run. The index of a refusal counts from the first run.
    fn all_or_nothing(
        this: &Bound<Self>,
        runs: &Bound<PyAny>,
        encode: impl Fn(&mut Encoder, Kernel, Bound<PyAny>) -> PyResult<usize>,
    ) -> PyResult<()> {
        // Other threads wait their turn in the Python half, so this is a signal handler or a CDF.
        let busy = |_| PyRuntimeError::new_err("the encoder is in the middle of another call");
        let Self { state, kernel } = &mut *this.try_borrow_mut().map_err(busy)?;
        let State::Open(encoder) = state else {
            return Err(PyValueError::new_err("the encoder is finished"));
        };
        encoder.all_or_nothing(|encoder| {
            let mut done = 0;
            runs.try_iter()?.try_for_each(|run| {
                done += encode(encoder, *kernel, run?)
                    .map_err(|error| moved(this.py(), error, done))?;
                // Left to Python, Ctrl-C in the last run would raise after that had been kept.
                this.py().check_signals()
            })
        })
    }
}

/// Frees a long `code` as it is copied, so that it is never in memory twice.
fn into_bytes(py: Python, mut code: Vec<u8>) -> PyResult<Bound<PyBytes>> {
    const PIECE: usize = 1 << 23;
    if code.len() <= PIECE {
        return copy(py, &code);
    }
    // A `BytesIO` gives up its buffer with no copy. It grows at its end, where a `Vec` shrinks.
    let file = py.import("io")?.call_method0("BytesIO")?;
    code.reverse();
    while !code.is_empty() {
        let rest = code.len().saturating_sub(PIECE);
        code[rest..].reverse();
        file.call_method1("write", (copy(py, &code[rest..])?,))?;
        code.truncate(rest);
        code.shrink_to_fit();
    }
    Ok(file.call_method0("getvalue")?.cast_into()?)
}

#[derive(Clone)]
struct SharedCode(Arc<PyBackedBytes>);

impl AsRef<[u8]> for SharedCode {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

#[pyclass(module = "acz._native")]
pub struct LaneDecoder {
    /// Python does not align its objects as this needs.
    decoder: Box<Decoder<SharedCode>>,
    kernel: Kernel,
}

#[pymethods]
impl LaneDecoder {
    #[new]
    fn new(code: PyBackedBytes, check_every: Option<u32>, kernel: &str) -> PyResult<Self> {
        let kernel = kernel.parse().map_err(refused)?;
        let decoder = Decoder::new(SharedCode(Arc::new(code))).map_err(refused)?;
        let decoder = check_every.into_iter().fold(decoder, Decoder::with_check_every);
        Ok(Self { decoder: Box::new(decoder.with_kernel(kernel)), kernel })
    }

    fn copy(&self) -> Self {
        Self { decoder: self.decoder.clone(), kernel: self.kernel }
    }

    fn decode(&mut self, batch: LaneBatch, mut symbols: PyReadwriteArray1<i32>) -> PyResult<usize> {
        let symbols = symbols.as_slice_mut()?;
        batch.run(self.kernel, &mut Decoding { decoder: &mut self.decoder, symbols })
    }

    fn decode_bits(
        &mut self,
        widths: PyReadonlyArray1<u8>,
        mut values: PyReadwriteArray1<u64>,
    ) -> PyResult<()> {
        let (py, widths, values) = (values.py(), widths.as_slice()?, values.as_slice_mut()?);
        detach_if_long(py, values.len(), || self.decoder.decode_bits(values, widths))
            .map_err(refused)
    }

    /// The length of the code, if it ends here.
    fn ending(&self) -> PyResult<usize> {
        self.decoder.finish().map_err(refused)
    }
}
