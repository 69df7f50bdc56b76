//! The `.acz` container, over buffers and Python's file objects. All of it runs without the GIL.

use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};

use ac_stream::{CompressOptions, DecompressOptions, SeekReader};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::failure::from_stream;
use crate::writer::Writer;

/// A Python file to read. Its exceptions travel inside `io::Error`, and come out as they went in.
struct File {
    file: Py<PyAny>,
    /// Where the compressed data starts.
    start: u64,
}

impl Read for File {
    fn read(&mut self, mut buffer: &mut [u8]) -> io::Result<usize> {
        Python::attach(|py| {
            let bytes = self.file.bind(py).call_method1("read", (buffer.len(),))?;
            buffer.write(&bytes.extract::<PyBackedBytes>().map_err(PyErr::from)?)
        })
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let arguments: (i128, u8) = match to {
            SeekFrom::Start(position) => (i128::from(self.start) + i128::from(position), 0),
            SeekFrom::Current(distance) => (distance.into(), 1),
            SeekFrom::End(distance) => (distance.into(), 2),
        };
        Python::attach(|py| {
            let file = self.file.bind(py);
            file.call_method1("seek", arguments)?;
            Ok(file.call_method0("tell")?.extract::<u64>()?.saturating_sub(self.start))
        })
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

    fn compress(&self, py: Python, data: PyReadonlyArray1<u8>) -> PyResult<Vec<u8>> {
        let data = data.as_slice()?;
        py.detach(|| ac_stream::compress(data, &self.0)).map_err(from_stream)
    }

    fn writer(&self, file: Py<PyAny>) -> PyResult<Writer> {
        Ok(Writer::new(ac_stream::Writer::new(Vec::new(), &self.0).map_err(from_stream)?, file))
    }
}

#[pyclass(frozen, module = "acz._native")]
pub struct Decompressor(DecompressOptions);

#[pymethods]
impl Decompressor {
    #[new]
    fn new(max_output: Option<u64>, max_memory: Option<u64>, threads: usize) -> Self {
        let options = DecompressOptions::new().threads(threads);
        let options = max_output.into_iter().fold(options, DecompressOptions::max_output);
        Self(max_memory.into_iter().fold(options, DecompressOptions::max_memory))
    }

    fn decompress(&self, py: Python, data: PyReadonlyArray1<u8>) -> PyResult<Vec<u8>> {
        let data = data.as_slice()?;
        py.detach(|| ac_stream::decompress(data, &self.0)).map_err(from_stream)
    }

    /// A reader that goes straight through, or by the index if told where the data starts.
    fn reader(&self, py: Python, file: Py<PyAny>, start: Option<u64>) -> PyResult<Reader> {
        let file = File { file, start: start.unwrap_or(0) };
        Ok(Reader(match start {
            None => Input::Stream(ac_stream::Reader::new(file, &self.0)),
            Some(_) => {
                Input::Indexed(py.detach(|| SeekReader::new(file, &self.0)).map_err(from_stream)?)
            }
        }))
    }
}

enum Input {
    Stream(ac_stream::Reader<File>),
    Indexed(SeekReader<File>),
}

#[pyclass(module = "acz._native")]
pub struct Reader(Input);

#[pymethods]
impl Reader {
    fn read<'py>(&mut self, py: Python<'py>, most: usize) -> PyResult<Bound<'py, PyBytes>> {
        let input: &mut (dyn BufRead + Send) = match &mut self.0 {
            Input::Stream(reader) => reader,
            Input::Indexed(reader) => reader,
        };
        let ready = py.detach(|| input.fill_buf()).map_err(from_stream)?;
        let bytes = PyBytes::new(py, &ready[..most.min(ready.len())]);
        input.consume(bytes.as_bytes().len());
        Ok(bytes)
    }

    /// Goes to `offset` from the start or from the end, and returns the position.
    fn seek(&mut self, offset: i64, from_end: bool) -> PyResult<u64> {
        let Input::Indexed(reader) = &mut self.0 else {
            return Err(PyValueError::new_err("this reader cannot seek"));
        };
        let position = if from_end { reader.size() } else { 0 }.checked_add_signed(offset);
        let position = position.ok_or_else(|| PyValueError::new_err("negative seek position"))?;
        reader.seek(SeekFrom::Start(position)).map_err(from_stream)
    }
}
