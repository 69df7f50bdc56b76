//! The coders. They are cheap to copy, so a call works on a copy and a failed one changes nothing.

use std::sync::Arc;

use ac_core::format::Standard;
use ac_core::{Decode, Encode, Error, Source};
use ac_io::CounterCarry;
use ac_models::DriftCheck;
use ac_models::cost::Metered;
use numpy::PyReadwriteArray1;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::batch::Batch;
use crate::column::Column;
use crate::failure::from_coder;
use crate::pass::{Checked, Decoding, Encoding, Pass};

/// Codes `count` symbols, and returns that number.
fn run(
    batch: &Batch,
    count: usize,
    check: &mut Option<DriftCheck>,
    mut pass: impl Pass + Send,
) -> PyResult<usize> {
    match check {
        Some(check) => batch.run(count, &mut Checked(check, pass)),
        None => batch.run(count, &mut pass),
    }?;
    Ok(count)
}

#[pyclass(module = "acz._native")]
#[derive(Clone)]
pub struct Encoder {
    encoder: Metered<ac_core::Encoder<CounterCarry<Vec<u8>>>>,
    is_metered: bool,
    check: Option<DriftCheck>,
}

#[pymethods]
impl Encoder {
    #[new]
    fn new(check_every: Option<u32>, is_metered: bool) -> Self {
        let encoder = Metered::new(ac_core::Encoder::new(CounterCarry::new(Vec::new())));
        Self { encoder, is_metered, check: check_every.map(DriftCheck::every) }
    }

    fn copy(&self) -> Self {
        self.clone()
    }

    fn encode(&mut self, batch: Batch, symbols: Column<i64>) -> PyResult<usize> {
        let (symbols, encoder) = (symbols.as_slice()?, &mut self.encoder);
        if self.is_metered {
            run(&batch, symbols.len(), &mut self.check, Encoding::<_, true> { encoder, symbols })
        } else {
            run(
                &batch,
                symbols.len(),
                &mut self.check,
                Encoding::<_, false> { encoder: encoder.get_mut(), symbols },
            )
        }
    }

    fn encode_bits(&mut self, value: u64, count: u32) -> PyResult<()> {
        self.encoder.encode_bits(value, count).map_err(from_coder)
    }

    /// Takes out the bytes that are final.
    fn drain(&mut self) -> Vec<u8> {
        std::mem::take(self.encoder.get_mut().sink_mut().store_mut())
    }

    /// The bytes that would end the code now, and the parts of its report.
    fn ending(&self) -> PyResult<(Vec<u8>, [f64; 4])> {
        let Self { mut encoder, check, .. } = self.clone();
        check.map_or(Ok(()), |check| check.encode_end(&mut encoder)).map_err(from_coder)?;
        let report = encoder.report();
        let bytes = encoder.into_inner().finish().map_err(from_coder)?;
        Ok((bytes, [report.model, report.quantization, report.leakage, report.ending]))
    }
}

/// The digits of a Python `bytes` object.
#[derive(Clone)]
struct SharedSource {
    bytes: Arc<PyBackedBytes>,
    position: usize,
}

impl Source<Standard> for SharedSource {
    #[inline]
    fn next_digit(&mut self) -> Result<Option<u64>, Error> {
        let digit =
            self.bytes[self.position..].first_chunk().inspect(|digit| self.position += digit.len());
        Ok(digit.map(|&digit| u32::from_be_bytes(digit).into()))
    }

    fn rewind(&mut self, digits: u32) {
        self.position = self.position.saturating_sub(size_of::<u32>() * digits as usize);
    }
}

#[pyclass(module = "acz._native")]
#[derive(Clone)]
pub struct Decoder {
    decoder: ac_core::Decoder<SharedSource>,
    check: Option<DriftCheck>,
}

#[pymethods]
impl Decoder {
    #[new]
    fn new(code: PyBackedBytes, check_every: Option<u32>) -> PyResult<Self> {
        let decoder = ac_core::Decoder::new(SharedSource { bytes: Arc::new(code), position: 0 });
        Ok(Self {
            decoder: decoder.map_err(from_coder)?,
            check: check_every.map(DriftCheck::every),
        })
    }

    fn copy(&self) -> Self {
        self.clone()
    }

    fn decode(&mut self, batch: Batch, mut symbols: PyReadwriteArray1<i32>) -> PyResult<usize> {
        let symbols = symbols.as_slice_mut()?;
        run(
            &batch,
            symbols.len(),
            &mut self.check,
            Decoding { decoder: &mut self.decoder, symbols },
        )
    }

    fn decode_bits(&mut self, count: u32) -> PyResult<u64> {
        self.decoder.decode_bits(count).map_err(from_coder)
    }

    /// The length of the code, if it ends here.
    fn ending(&self) -> PyResult<usize> {
        let Self { mut decoder, check } = self.clone();
        check.map_or(Ok(()), |check| check.decode_end(&mut decoder)).map_err(from_coder)?;
        Ok(decoder.finish().map_err(from_coder)?.position)
    }
}
