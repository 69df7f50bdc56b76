//! The coders. A decoder is cheap to copy for each call; an encoder is not, and rolls back instead.

use std::ops::Range;
use std::sync::Arc;

use ac_lanes::{Decoder, Encoder, Kernel};
use numpy::{PyReadwriteArrayDyn, PyUntypedArrayMethods};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use super::limits;
use super::models::code_under;
use super::pass::{Decoding, Encoding, LaneCall, PIECE};
use crate::array::{Array, Shape, Whole, fill_symbols};
use crate::bytes_ahead::copy;
use crate::failure::{Fault, from_coder};
use crate::model::Base;
use crate::pieces::{cut, in_pieces};
use crate::turns::Turns;

/// The names of the kernels that this processor can run, fastest first.
#[pyfunction]
pub fn kernels() -> Vec<&'static str> {
    Kernel::available().map(Kernel::name).collect()
}

enum State {
    Open(Box<Encoder>),
    Finished(Py<PyBytes>),
    /// Memory ran out while the code was handed over.
    Lost,
}

#[pyclass(frozen, module = "acz._native")]
pub struct LaneEncoder {
    state: Turns<State>,
    has_tolerance: bool,
}

#[pymethods]
impl LaneEncoder {
    #[new]
    fn new(
        lanes: Option<usize>,
        check_every: Option<u32>,
        tolerance: Option<f64>,
        kernel: &str,
    ) -> PyResult<Self> {
        let make = || {
            let encoder = Encoder::new().with_kernel(kernel.parse()?);
            let encoder = check_every.into_iter().fold(encoder, Encoder::with_check_every);
            let encoder = lanes.into_iter().try_fold(encoder, Encoder::with_lanes)?;
            tolerance.into_iter().try_fold(encoder, Encoder::with_tolerance)
        };
        let state = State::Open(Box::new(make().map_err(from_coder)?));
        Ok(Self { state: Turns::new(state), has_tolerance: tolerance.is_some() })
    }

    fn copy(&self, py: Python) -> PyResult<Self> {
        let state = self.state.look(py, |state| {
            Ok(match state {
                State::Open(encoder) => State::Open(encoder.clone()),
                State::Finished(code) => State::Finished(code.clone_ref(py)),
                State::Lost => State::Lost,
            })
        })?;
        Ok(Self { state: Turns::new(state), ..*self })
    }

    fn encode(&self, model: &Bound<PyAny>, symbols: &Bound<PyAny>) -> PyResult<()> {
        let (py, model, symbols) = (model.py(), Base::of(model)?, Array::of_symbols(symbols)?);
        let (model, shape) = (model.model()?, &Shape::from_slice(symbols.shape(py)));
        model.check_fit(py, shape)?;
        limits::check(py, &model.kind, self.has_tolerance)?;
        let symbols = symbols.column(py, shape)?;
        self.all_or_nothing(py, |encoder| {
            code_under(model, LaneCall { py, shape, pass: Encoding { encoder, symbols } })
        })
    }

    /// Takes arrays of integers from 0 on. The widths are at most 64, and broadcast to the values.
    fn encode_bits(&self, values: &Bound<PyAny>, widths: &Bound<PyAny>) -> PyResult<()> {
        let py = values.py();
        let (values, widths) =
            (Array::of_reals(values, "value")?, Array::of_reals(widths, "count")?);
        let shape = Shape::from_slice(values.shape(py));
        let mut values = values.column::<Whole<u64>>(py, &shape)?;
        let mut widths = widths.column::<Whole<u8>>(py, &shape)?;
        self.all_or_nothing(py, |encoder| {
            each_run_of_bits(py, &shape, |run| {
                encoder.encode_bits(values.get(run.clone()), widths.get_or_one(run))
            })
        })
    }

    fn finish(&self, py: Python) -> PyResult<Py<PyBytes>> {
        self.state.change(py, |state| {
            let code = match std::mem::replace(state, State::Lost) {
                State::Open(encoder) => into_bytes(py, encoder.finish())?.unbind(),
                State::Finished(code) => code,
                State::Lost => {
                    return Err(PyMemoryError::new_err("there was no room for the code"));
                }
            };
            *state = State::Finished(code.clone_ref(py));
            Ok(code)
        })
    }
}

impl LaneEncoder {
    fn all_or_nothing(
        &self,
        py: Python,
        work: impl FnOnce(&mut Encoder) -> PyResult<()>,
    ) -> PyResult<()> {
        self.state.change(py, |state| match state {
            State::Open(encoder) => encoder.all_or_nothing(work),
            _ => Err(PyValueError::new_err("the encoder is finished")),
        })
    }
}

fn each_run_of_bits(
    py: Python,
    shape: &[usize],
    mut code: impl FnMut(Range<usize>) -> Result<(), ac_lanes::Error> + Send,
) -> PyResult<()> {
    in_pieces(py, shape, shape.iter().product(), 2, |piece| {
        cut(piece, PIECE)
            .try_for_each(|run| code(run.clone()).map_err(|it| Fault::of_lanes(it, run.start)))
    })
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

#[pyclass(frozen, module = "acz._native")]
pub struct LaneDecoder {
    /// Python does not align its objects as this needs.
    decoder: Turns<Box<Decoder<SharedCode>>>,
    has_tolerance: bool,
}

#[pymethods]
impl LaneDecoder {
    #[new]
    fn new(
        code: PyBackedBytes,
        check_every: Option<u32>,
        tolerance: Option<f64>,
        kernel: &str,
    ) -> PyResult<Self> {
        let make = || {
            let decoder = Decoder::new(SharedCode(Arc::new(code)))?.with_kernel(kernel.parse()?);
            let decoder = check_every.into_iter().fold(decoder, Decoder::with_check_every);
            tolerance.into_iter().try_fold(decoder, Decoder::with_tolerance)
        };
        let decoder = Turns::new(Box::new(make().map_err(from_coder)?));
        Ok(Self { decoder, has_tolerance: tolerance.is_some() })
    }

    fn copy(&self, py: Python) -> PyResult<Self> {
        let decoder = self.decoder.look(py, |decoder| Ok(decoder.clone()))?;
        Ok(Self { decoder: Turns::new(decoder), ..*self })
    }

    fn decode<'py>(
        &self,
        model: &Bound<'py, PyAny>,
        shape: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, model) = (model.py(), Base::of(model)?);
        let model = model.model()?;
        limits::check(py, &model.kind, self.has_tolerance)?;
        fill_symbols(py, model, shape, |shape, symbols| {
            self.read(py, |decoder| {
                code_under(model, LaneCall { py, shape, pass: Decoding { decoder, symbols } })
            })
        })
    }

    /// The widths are as for `encode_bits`.
    fn decode_bits(
        &self,
        widths: &Bound<PyAny>,
        mut values: PyReadwriteArrayDyn<u64>,
    ) -> PyResult<()> {
        let (py, widths) = (widths.py(), Array::of_reals(widths, "count")?);
        let shape = Shape::from_slice(values.shape());
        let (mut widths, values) =
            (widths.column::<Whole<u8>>(py, &shape)?, values.as_slice_mut()?);
        self.read(py, |decoder| {
            each_run_of_bits(py, &shape, |run| {
                decoder.decode_bits(&mut values[run.clone()], widths.get_or_one(run))
            })
        })
    }

    /// The length of the code, if it ends here.
    fn finish(&self, py: Python) -> PyResult<usize> {
        self.decoder.look(py, |decoder| decoder.finish().map_err(from_coder))
    }
}

impl LaneDecoder {
    fn read(
        &self,
        py: Python,
        work: impl FnOnce(&mut Decoder<SharedCode>) -> PyResult<()>,
    ) -> PyResult<()> {
        let keep = |decoder: &mut Box<_>, trial| **decoder = trial;
        self.decoder.attempt(py, |decoder| Ok(Decoder::clone(decoder)), work, keep)
    }
}
