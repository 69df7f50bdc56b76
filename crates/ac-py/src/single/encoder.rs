//! The encoder. A call works on a copy of each stream's registers, so a failed one changes nothing.

use std::cell::Cell;

use ac_core::Encode;
use ac_core::format::Standard;
use ac_io::CounterCarry;
use ac_models::cost::{self, Metered};
use ac_models::search::{Bisection, Search};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use smallvec::SmallVec;

use super::call::Streams;
use super::code::Code;
use super::guards::{Guarded, Guards, other_options};
use super::pass::{Bare, Encoding};
use super::step::step;
use super::{Call, Models, code_under};
use crate::array::{Array, Column, Shape, Symbol};
use crate::failure::{Fault, from_coder};
use crate::model::{Base, Kind, Model};
use crate::turns::Turns;

#[derive(Clone, Copy, PartialEq)]
struct Options {
    check_every: Option<u32>,
    tolerance: Option<f64>,
    is_metered: bool,
}

/// A stream without its code: between calls, the store is empty.
#[derive(Clone)]
struct Writer {
    encoder: Metered<ac_core::Encoder<CounterCarry<Vec<u8>>>>,
    guards: Guards,
}

impl Writer {
    fn ended(&self) -> PyResult<Metered<ac_core::Encoder<CounterCarry<Vec<u8>>>>> {
        let Self { mut encoder, guards } = self.clone();
        guards.check.map_or(Ok(()), |check| check.encode_end(&mut encoder)).map_err(from_coder)?;
        Ok(encoder)
    }
}

#[derive(Clone)]
struct State {
    writers: SmallVec<[Writer; 1]>,
    codes: Vec<Code>,
    is_finished: Cell<bool>,
}

/// All of a stream at a checkpoint.
#[pyclass(frozen, module = "acz._native")]
pub struct Snapshot(Options, Writer, Code);

#[pyclass(frozen, module = "acz._native")]
pub struct Encoder {
    state: Turns<State>,
    /// The number of streams, if they are a batch.
    batch: Option<usize>,
    options: Options,
}

#[pymethods]
impl Encoder {
    #[new]
    fn new(
        batch: Option<usize>,
        check_every: Option<u32>,
        tolerance: Option<f64>,
        is_metered: bool,
    ) -> PyResult<Self> {
        let encoder = Metered::new(ac_core::Encoder::new(CounterCarry::new(Vec::new())));
        let writer = Writer { encoder, guards: Guards::new(check_every, tolerance)? };
        let streams = batch.unwrap_or(1);
        let state = State {
            writers: SmallVec::from_elem(writer, streams),
            codes: vec![Code::default(); streams],
            is_finished: Cell::new(false),
        };
        let options = Options { check_every, tolerance, is_metered };
        Ok(Self { state: Turns::new(state), batch, options })
    }

    fn copy(&self, py: Python) -> PyResult<Self> {
        Ok(Self { state: Turns::new(self.clone_state(py)?), ..*self })
    }

    #[pyo3(signature = (model, symbols, active = None, /))]
    fn encode(
        &self,
        model: &Bound<PyAny>,
        symbols: &Bound<PyAny>,
        active: Option<&[u8]>,
    ) -> PyResult<()> {
        let (py, model, symbols) = (model.py(), Base::of(model)?, Array::of_symbols(symbols)?);
        let model = model.model()?;
        match symbols {
            Array::Number(symbol) if self.step(py, &model.kind, symbol) => Ok(()),
            _ => self.encode_all(py, model, &symbols, active),
        }
    }

    fn encode_bits(&self, py: Python, value: u64, count: u32) -> PyResult<()> {
        self.write(py, |writers| {
            let encode = |writer: &mut Writer| writer.encoder.encode_bits(value, count);
            writers.iter_mut().try_for_each(encode).map_err(from_coder)
        })
    }

    fn finish<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyBytes>>> {
        self.state.look(py, |state| {
            let codes = state.writers.iter().zip(&state.codes).map(|(writer, code)| {
                let ending = writer.ended()?.into_inner().finish().map_err(from_coder)?;
                let pieces = [&ending[..]].into_iter().chain(code.pieces());
                PyBytes::new_with(py, pieces.clone().map(<[u8]>::len).sum(), |mut bytes| {
                    for piece in pieces {
                        let (before, place) = bytes.split_at_mut(bytes.len() - piece.len());
                        place.copy_from_slice(piece);
                        bytes = before;
                    }
                    Ok(())
                })
            });
            codes.collect::<PyResult<_>>().inspect(|_| state.is_finished.set(true))
        })
    }

    /// The parts of each stream's report.
    fn reports(&self, py: Python) -> PyResult<Vec<[f64; 4]>> {
        if !self.options.is_metered {
            return Err(PyValueError::new_err("a report needs Encoder(report=True)"));
        }
        let parts = |writer: &Writer| {
            let report = writer.ended()?.report();
            Ok([report.model, report.quantization, report.leakage, report.ending])
        };
        self.state.look(py, |state| state.writers.iter().map(parts).collect())
    }

    fn bits(&self, py: Python) -> PyResult<Vec<f64>> {
        let bits =
            |writer: &Writer| cost::up_to(Standard::new(), writer.encoder.get_ref().checkpoint());
        self.state.look(py, |state| Ok(state.writers.iter().map(bits).collect()))
    }

    /// For each stream, what a decoder needs to seek here, and what an encoder does.
    fn checkpoints(&self, py: Python) -> PyResult<Vec<(Vec<u8>, Snapshot)>> {
        let State { writers, codes, .. } = self.clone_state(py)?;
        let checkpoints = writers.into_iter().zip(codes).map(|(writer, code)| {
            let bytes = writer.guards.checkpoint(writer.encoder.get_ref().checkpoint());
            (bytes, Snapshot(self.options, writer, code))
        });
        Ok(checkpoints.collect())
    }

    /// Takes one for each stream.
    fn seek(&self, py: Python, snapshots: Vec<PyRef<Snapshot>>) -> PyResult<()> {
        if snapshots.iter().any(|snapshot| snapshot.0 != self.options) {
            return Err(other_options());
        }
        self.state.change(py, |State { writers, codes, is_finished }| {
            for ((writer, code), snapshot) in writers.iter_mut().zip(codes).zip(&snapshots) {
                (*writer, *code) = (snapshot.1.clone(), snapshot.2.clone());
            }
            is_finished.set(false);
            Ok(())
        })
    }
}

impl Encoder {
    /// Whether the short cut has encoded `symbol`.
    #[inline]
    fn step(&self, py: Python, kind: &Kind, symbol: f64) -> bool {
        let symbols = &[symbol as i32];
        let take = |state: &mut State| {
            let ([Writer { encoder, guards }], [code]) =
                (&mut state.writers[..], &mut state.codes[..])
            else {
                return Ok(false);
            };
            let encoder = encoder.get_mut();
            let is_taken = guards.are_off()
                && !state.is_finished.get()
                && step(py, kind, &mut Encoding { encoder, symbols }).is_some();
            code.append(encoder.sink_mut().store_mut());
            Ok(is_taken)
        };
        let is_plain = self.batch.is_none() && !self.options.is_metered;
        is_plain && f64::from(symbols[0]) == symbol && self.state.change(py, take).unwrap_or(false)
    }

    #[inline(never)]
    fn encode_all(
        &self,
        py: Python,
        model: &Model,
        symbols: &Array,
        active: Option<&[u8]>,
    ) -> PyResult<()> {
        let shape = Shape::from_slice(symbols.shape(py));
        let streams = Streams::new(py, &shape, self.batch, active)?;
        model.check_fit(py, &shape)?;
        let symbols = &mut symbols.column(py, &shape)?;
        self.write(py, |writers| {
            code_under(
                py,
                model,
                &shape,
                Writing { streams, writers, symbols, options: &self.options },
            )
        })
    }

    fn clone_state(&self, py: Python) -> PyResult<State> {
        // In the middle of another call this fails, and the clone only takes longer.
        let _ = self.state.change(py, |state| {
            state.codes.iter_mut().for_each(Code::share);
            Ok(())
        });
        self.state.look(py, |state| Ok(state.clone()))
    }

    #[inline]
    fn write(&self, py: Python, work: impl FnOnce(&mut [Writer]) -> PyResult<()>) -> PyResult<()> {
        self.state.attempt(
            py,
            |state| match state.is_finished.get() {
                true => Err(PyValueError::new_err("the encoder is finished")),
                false => Ok(state.writers.clone()),
            },
            |writers| work(writers),
            |state, mut writers| {
                for (writer, code) in writers.iter_mut().zip(&mut state.codes) {
                    code.append(writer.encoder.get_mut().sink_mut().store_mut());
                }
                state.writers = writers;
            },
        )
    }
}

struct Writing<'a, 'b> {
    streams: Streams<'a>,
    writers: &'a mut [Writer],
    symbols: &'a mut Column<'b, Symbol>,
    options: &'a Options,
}

impl Call for Writing<'_, '_> {
    const SEARCHES: bool = false;

    fn search(_bits: u32) -> impl Search + Send {
        Bisection
    }

    fn has_tolerance(&self) -> bool {
        self.options.tolerance.is_some()
    }

    fn takes_tables(&self) -> bool {
        !self.has_tolerance() && !self.options.is_metered
    }

    #[inline]
    fn run(self, models: &mut impl Models, nanoseconds: usize) -> PyResult<()> {
        let Self { streams, writers, symbols, options } = self;
        streams.each_run(models, nanoseconds, |models, stream, run| {
            let Writer { encoder, guards } = &mut writers[stream];
            let symbols = symbols.checked(run.clone()).map_err(Fault::of_misfit)?;
            if options.is_metered {
                return models.code(run, &mut Guarded(guards, Encoding { encoder, symbols }));
            }
            let pass = Encoding { encoder: encoder.get_mut(), symbols };
            match guards.are_off() {
                true => models.code(run, &mut Bare(pass)),
                false => models.code(run, &mut Guarded(guards, pass)),
            }
        })
    }
}
