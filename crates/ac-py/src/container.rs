//! The `.acz` container's options, and whole buffers. They are coded without the GIL.

use std::io::Write;

use ac_stream::{CompressOptions, DecompressOptions, Error};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::exceptions::{PyBufferError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::blocks::Blocks;
use crate::buffer::Buffer;
use crate::failure::{DecodeError, from_stream};
use crate::reader::Reader;
use crate::sink::Sink;
use crate::source::Source;
use crate::writer::Writer;

/// Parsed once for each of NumPy's types, and not for each call.
#[pyclass(frozen, module = "acz._native")]
pub struct Dtype(ac_stream::Dtype);

#[pymethods]
impl Dtype {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        text.parse().map(Self).map_err(|error| PyValueError::new_err(error.to_string()))
    }

    #[getter]
    fn size(&self) -> usize {
        self.0.size()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

#[pyclass(frozen, module = "acz._native")]
pub struct Compressor(CompressOptions);

#[pymethods]
impl Compressor {
    #[new]
    fn new(
        level: u32,
        model: Option<&str>,
        stride: Option<usize>,
        block_size: Option<usize>,
        threads: usize,
        dtype: Option<&Dtype>,
        shape: Option<Vec<u64>>,
    ) -> PyResult<Self> {
        let options = CompressOptions::new().level(level).threads(threads);
        let model = model.map(str::parse::<ac_stream::Model>).transpose().map_err(from_stream)?;
        let options = model.into_iter().fold(options, CompressOptions::model);
        let options = stride.into_iter().fold(options, CompressOptions::stride);
        let options = block_size.into_iter().fold(options, CompressOptions::block_size);
        let options =
            dtype.map(|it| it.0.clone()).into_iter().fold(options, CompressOptions::dtype);
        let options = shape.as_deref().into_iter().fold(options, CompressOptions::shape);
        // A bad option has to show before a file is opened, and so emptied.
        options.check().map_err(from_stream)?;
        Ok(Self(options))
    }

    fn compress(&self, data: &Bound<PyAny>) -> PyResult<Vec<u8>> {
        let (py, buffer) = (data.py(), Buffer::of(data)?);
        let (data, is_fixed) = (buffer.bytes()?, matches!(buffer, Buffer::Fixed(_)));
        let compress = if is_fixed { ac_stream::compress } else { compress_copies };
        py.detach(|| compress(data, &self.0)).map_err(from_stream)
    }

    fn writer(
        &self,
        py: Python,
        file: Py<PyAny>,
        harmless: Py<PyAny>,
        buffered: Option<Py<PyAny>>,
        flush_ends_block: bool,
    ) -> PyResult<Writer> {
        let options = self.0.clone().flush_ends_block(flush_ends_block);
        let frame = ac_stream::Writer::new(Vec::new(), &options).map_err(from_stream)?;
        Writer::new(py, frame, Sink::new(file, harmless, buffered))
    }
}

/// A block is counted, coded and checksummed in separate passes, which must see the same bytes.
fn compress_copies(data: &[u8], options: &CompressOptions) -> Result<Vec<u8>, Error> {
    let output = Vec::with_capacity(data.len() + data.len() / 1024 + 1024);
    let mut writer = ac_stream::Writer::new(output, options)?;
    writer.write_all(data)?;
    writer.finish()
}

#[pyclass(frozen, module = "acz._native")]
pub struct Decompressor(DecompressOptions);

#[pymethods]
impl Decompressor {
    #[new]
    fn new(
        max_output: Option<u64>,
        max_memory: Option<u64>,
        threads: usize,
        single_frame: bool,
    ) -> Self {
        let options = DecompressOptions::new().threads(threads).single_frame(single_frame);
        let options = max_output.into_iter().fold(options, DecompressOptions::max_output);
        Self(max_memory.into_iter().fold(options, DecompressOptions::max_memory))
    }

    /// The data, and the length of its code.
    fn decompress<'py>(&self, code: &Bound<'py, PyAny>) -> PyResult<(Bound<'py, PyBytes>, usize)> {
        let (py, buffer) = (code.py(), Buffer::of(code)?);
        let code = buffer.bytes()?;
        let sizes = ac_stream::measure(code, &self.0).map_err(from_stream)?;
        let data = PyBytes::new_with(py, sizes.decoded, |data| {
            let found = py.detach(|| ac_stream::decompress_into(code, data, &self.0));
            let changed = || DecodeError::new_err("the input has changed while it was read");
            (found.map_err(from_stream)? == sizes).then_some(()).ok_or_else(changed)
        })?;
        Ok((data, sizes.compressed))
    }

    /// The length of the data, from the headers alone.
    fn measure(&self, code: &Bound<PyAny>) -> PyResult<usize> {
        let sizes = ac_stream::measure(Buffer::of(code)?.bytes()?, &self.0);
        Ok(sizes.map_err(from_stream)?.decoded)
    }

    /// Fills the start of `out`, and returns how far. The two must share no memory.
    fn decompress_into(&self, code: &Bound<PyAny>, out: &Bound<PyArray1<u8>>) -> PyResult<usize> {
        let (py, buffer) = (code.py(), Buffer::of(code)?);
        let in_use = |_| PyBufferError::new_err("out is in use by a call in another thread");
        let mut out = out.try_readwrite().map_err(in_use)?;
        let (code, out) = (buffer.bytes()?, out.as_slice_mut()?);
        let sizes = py.detach(|| ac_stream::decompress_into(code, out, &self.0));
        Ok(sizes.map_err(from_stream)?.decoded)
    }

    fn reader(&self, file: Py<PyAny>, has_read1: bool, start: u64) -> Reader {
        Reader::new(Blocks::new(Source::new(file, has_read1), start, self.0.clone()))
    }
}
