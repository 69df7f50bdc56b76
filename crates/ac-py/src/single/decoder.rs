//! The decoder. A call works on a copy of each stream, so a failed one changes nothing.

use std::sync::Arc;

use ac_core::format::Standard;
use ac_core::{Decode, Error, Source};
use ac_models::cost;
use ac_models::search::{Guide, Search};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyInt;
use smallvec::SmallVec;

use super::call::Streams;
use super::guards::{Guarded, Guards};
use super::pass::Decoding;
use super::step::step;
use super::{Call, Models, code_under};
use crate::array::{fill_symbols, to_tuple};
use crate::failure::{from_coder, from_coder_of};
use crate::model::{Base, Kind, Model};
use crate::turns::Turns;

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

    fn skip(&mut self, digits: u64) -> Result<(), Error> {
        let left = (self.bytes.len() - self.position) / size_of::<u32>();
        let digits = usize::try_from(digits).ok().filter(|&digits| digits <= left);
        self.position += size_of::<u32>() * digits.ok_or(Error::Truncated)?;
        Ok(())
    }
}

#[derive(Clone)]
struct Reader {
    decoder: ac_core::Decoder<SharedSource>,
    guards: Guards,
}

type Readers = SmallVec<[Reader; 1]>;

#[pyclass(frozen, module = "acz._native")]
pub struct Decoder {
    readers: Turns<Readers>,
    starts: Arc<[SharedSource]>,
    /// The number of streams, if they are a batch.
    batch: Option<usize>,
    has_tolerance: bool,
}

#[pymethods]
impl Decoder {
    #[new]
    fn new(
        codes: Vec<PyBackedBytes>,
        is_batch: bool,
        check_every: Option<u32>,
        tolerance: Option<f64>,
    ) -> PyResult<Self> {
        let (guards, batch) =
            (Guards::new(check_every, tolerance)?, is_batch.then_some(codes.len()));
        let start = |code| SharedSource { bytes: Arc::new(code), position: 0 };
        let starts: Arc<[_]> = codes.into_iter().map(start).collect();
        let readers = each_stream(batch, starts.iter(), |start| {
            Ok(Reader { decoder: ac_core::Decoder::new(start.clone())?, guards: guards.clone() })
        })?;
        Ok(Self { readers: Turns::new(readers), starts, batch, has_tolerance: tolerance.is_some() })
    }

    fn copy(&self, py: Python) -> PyResult<Self> {
        let readers = self.readers.look(py, |readers| Ok(readers.clone()))?;
        Ok(Self { readers: Turns::new(readers), starts: self.starts.clone(), ..*self })
    }

    #[pyo3(signature = (model, shape, active = None, /))]
    fn decode<'py>(
        &self,
        model: &Bound<'py, PyAny>,
        shape: Option<Bound<'py, PyAny>>,
        active: Option<&[u8]>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, model) = (model.py(), Base::of(model)?);
        let model = model.model()?;
        match shape.is_none().then(|| self.step(py, &model.kind)) {
            Some(Some(symbol)) => Ok(PyInt::new(py, symbol).into_any()),
            _ => self.decode_all(py, model, shape, active),
        }
    }

    fn decode_bits(&self, py: Python, count: u32) -> PyResult<Vec<u64>> {
        let decode = |reader: &mut Reader| reader.decoder.decode_bits(count).map_err(from_coder);
        self.read(py, |readers| readers.iter_mut().map(decode).collect())
    }

    /// The length of each code, if it ends here.
    fn finish(&self, py: Python) -> PyResult<Vec<usize>> {
        self.readers.look(py, |readers| {
            each_stream(self.batch, readers.iter().cloned(), |Reader { mut decoder, guards }| {
                guards.check.map_or(Ok(()), |check| check.decode_end(&mut decoder))?;
                Ok(decoder.finish()?.position)
            })
        })
    }

    fn bits(&self, py: Python) -> PyResult<Vec<f64>> {
        let bits = |reader: &Reader| cost::up_to(Standard::new(), reader.decoder.checkpoint());
        self.readers.look(py, |readers| Ok(readers.iter().map(bits).collect()))
    }

    fn checkpoints(&self, py: Python) -> PyResult<Vec<Vec<u8>>> {
        let bytes = |reader: &Reader| reader.guards.checkpoint(reader.decoder.checkpoint());
        self.readers.look(py, |readers| Ok(readers.iter().map(bytes).collect()))
    }

    /// Takes one for each stream.
    fn seek(&self, py: Python, checkpoints: Vec<PyBackedBytes>) -> PyResult<()> {
        self.readers.change(py, |readers| {
            let resume =
                |(reader, bytes): (&Reader, &PyBackedBytes)| reader.guards.clone().resume(bytes);
            let states =
                readers.iter().zip(&checkpoints).map(resume).collect::<PyResult<Vec<_>>>()?;
            let streams = self.starts.iter().cloned().zip(states);
            *readers = each_stream(self.batch, streams, |(start, (guards, checkpoint))| {
                let decoder = ac_core::Decoder::resume(start, Standard::new(), checkpoint)?;
                Ok(Reader { decoder, guards })
            })?;
            Ok(())
        })
    }
}

impl Decoder {
    /// The next symbol, if the short cut can decode it.
    #[inline]
    fn step(&self, py: Python, kind: &Kind) -> Option<i32> {
        let take = |readers: &mut Readers| {
            let [Reader { decoder, guards }] = &mut readers[..] else { return Ok(None) };
            let (mut trial, symbols) = (decoder.clone(), &mut [0]);
            let is_plain = self.batch.is_none() && guards.are_off();
            if !is_plain || step(py, kind, &mut Decoding { decoder: &mut trial, symbols }).is_none()
            {
                return Ok(None);
            }
            *decoder = trial;
            Ok(Some(symbols[0]))
        };
        self.readers.change(py, take).ok()?
    }

    #[inline(never)]
    fn decode_all<'py>(
        &self,
        py: Python<'py>,
        model: &Model,
        shape: Option<Bound<'py, PyAny>>,
        active: Option<&[u8]>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let has_tolerance = self.has_tolerance;
        let shape = match (shape, self.batch, &model.shape[..]) {
            (None, Some(streams), [1, rest @ ..] | rest @ []) => {
                Some(to_tuple(py, &[&[streams], rest].concat())?.into_any())
            }
            (shape, ..) => shape,
        };
        fill_symbols(py, model, shape, |shape, symbols| {
            let streams = Streams::new(py, shape, self.batch, active)?;
            if active.is_some() {
                symbols.fill(0);
            }
            self.read(py, |readers| {
                code_under(py, model, shape, Reading { streams, readers, symbols, has_tolerance })
            })
        })
    }

    #[inline]
    fn read<R>(&self, py: Python, work: impl FnOnce(&mut [Reader]) -> PyResult<R>) -> PyResult<R> {
        let keep = |readers: &mut Readers, trial| *readers = trial;
        self.readers.attempt(py, |readers| Ok(readers.clone()), |readers| work(readers), keep)
    }
}

/// Maps something of each stream. An error names its stream, if that is one of a batch.
fn each_stream<T, R, C: FromIterator<R>>(
    batch: Option<usize>,
    items: impl Iterator<Item = T>,
    map: impl Fn(T) -> Result<R, Error>,
) -> PyResult<C> {
    let named = |(stream, item)| map(item).map_err(|it| from_coder_of(batch.and(Some(stream)), it));
    items.enumerate().map(named).collect()
}

struct Reading<'a> {
    streams: Streams<'a>,
    readers: &'a mut [Reader],
    symbols: &'a mut [i32],
    has_tolerance: bool,
}

impl Call for Reading<'_> {
    fn search(bits: u32) -> impl Search + Send {
        Guide::with_bits(bits)
    }

    fn has_tolerance(&self) -> bool {
        self.has_tolerance
    }

    fn takes_tables(&self) -> bool {
        !self.has_tolerance
    }

    #[inline]
    fn run(self, models: &mut impl Models, nanoseconds: usize) -> PyResult<()> {
        let Self { streams, readers, symbols, .. } = self;
        streams.each_run(models, nanoseconds, |models, stream, run| {
            let Reader { decoder, guards } = &mut readers[stream];
            let mut pass = Decoding { decoder, symbols: &mut symbols[run.clone()] };
            match guards.are_off() {
                true => models.code(run, &mut pass),
                false => models.code(run, &mut Guarded(guards, pass)),
            }
        })
    }
}
