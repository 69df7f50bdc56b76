//! The `.acz` container's options, and whole buffers. They are coded without the GIL.

use std::io::Write;

use ac_stream::{CompressOptions, DecompressOptions, Error};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::blocks::Blocks;
use crate::buffer::Buffer;
use crate::failure::{DecodeError, from_stream};
use crate::reader::Reader;
use crate::sink::Sink;
use crate::source::Source;
use crate::writer::Writer;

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
    ) -> PyResult<Self> {
        let options = CompressOptions::new().level(level).threads(threads);
        let model = model.map(str::parse::<ac_stream::Model>).transpose().map_err(from_stream)?;
        let options = model.into_iter().fold(options, CompressOptions::model);
        let options = stride.into_iter().fold(options, CompressOptions::stride);
        let options = block_size.into_iter().fold(options, CompressOptions::block_size);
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

    fn reader(&self, file: Py<PyAny>, has_read1: bool, start: u64) -> Reader {
        Reader::new(Blocks::new(Source::new(file, has_read1), start, self.0.clone()))
    }
}
