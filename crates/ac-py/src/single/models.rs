//! For each kind of Python model, the models of `ac-models` that its symbols are coded under.

use std::ops::Range;

use ac_lanes::Kernel;
use ac_models::parametric::{Bernoulli, Binomial, Curve, Mixture, Support};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::{Call, Pass, custom, rows};
use crate::array::{Column, Real, Symbol};
use crate::failure::{Failure, Fault};
use crate::model::{Bell, Kind, Lesson, Model, Rows};

/// The nanoseconds of a symbol under a simple model.
pub const SIMPLE: usize = 16;

pub trait Models: Send {
    /// Codes the symbols at these flat indexes.
    fn code(&mut self, run: Range<usize>, pass: &mut impl Pass) -> Result<(), Fault>;

    /// The runs from here on are another stream's.
    fn start_stream(&mut self) {}
}

/// Makes `call`, whose symbols have `shape`, under `model`.
#[inline]
pub fn code_under(py: Python, model: &Model, shape: &[usize], call: impl Call) -> PyResult<()> {
    if call.has_tolerance() {
        check_tolerates(py, &model.kind)?;
    }
    match &model.kind {
        Kind::Curve { bell, support, means, scales } => {
            let (means, scales) = (means.column(py, shape)?, scales.column(py, shape)?);
            call.run(&mut Curves { bell: *bell, support: support.integers, means, scales }, SIMPLE)
        }
        Kind::Mixture { bells, support, parameters } => {
            let parameters = Rows::of_mixture(py, parameters, shape, bells.len())?;
            let support = support.integers;
            let mut mixtures = Mixtures { bells, support, parameters, components: Vec::new() };
            call.run(&mut mixtures, SIMPLE * (1 + bells.len()))
        }
        Kind::Custom(custom) => custom::code_under(py, custom, shape, call),
        Kind::Bernoulli { probabilities } => {
            call.run(&mut Bernoullis(probabilities.column(py, shape)?), SIMPLE)
        }
        Kind::Binomial { trials, probabilities } => {
            let mut binomials =
                Binomials(trials.column(py, shape)?, probabilities.column(py, shape)?);
            call.run(&mut binomials, 32 * SIMPLE)
        }
        Kind::Categorical { entries, are_logits } => {
            rows::code_under_categoricals(py, entries, *are_logits, shape, call)
        }
        Kind::Cdf { sums } => rows::code_under_sums(py, sums, shape, call),
        Kind::Tables { tables, indexes } => {
            call.run(&mut Selected(&tables.get().tables, indexes.column(py, shape)?), SIMPLE)
        }
        Kind::Adaptive { learners, contexts } => {
            let mut learning = Learning(Lesson::new(learners.get())?, contexts.column(py, shape)?);
            call.run(&mut learning, SIMPLE).map(|()| learning.0.keep())
        }
    }
}

/// Refuses floats that no tolerance covers, or its promise would be void without a word.
pub fn check_tolerates(py: Python, kind: &Kind) -> PyResult<()> {
    let name = match kind {
        Kind::Mixture { .. } => "a Mixture",
        Kind::Custom(_) => "a CustomCdf",
        Kind::Binomial { .. } => "a Binomial",
        Kind::Cdf { sums } if sums.dtype(py)?.is_float() => "a Cdf of floats",
        _ => return Ok(()),
    };
    Err(PyValueError::new_err(format!(
        "a coder with a tolerance cannot take {name}: pass its probabilities as a Categorical, \
         which acz.Encoder and acz.Decoder take"
    )))
}

/// Takes each place of `run`.
#[inline(always)]
pub fn each(
    run: Range<usize>,
    code: impl FnMut(usize) -> Result<(), Failure>,
) -> Result<(), Fault> {
    each_within(run.start, 0..run.len(), code)
}

/// Takes these `places` of the run at `start`, with the newest instructions.
#[inline(always)]
pub fn each_within(
    start: usize,
    places: Range<usize>,
    code: impl FnMut(usize) -> Result<(), Failure>,
) -> Result<(), Fault> {
    Kernel::default().run(
        #[inline(always)]
        move || {
            // As a local, what it holds can stay in registers.
            let mut code = code;
            for place in places {
                code(place).map_err(|failure| failure.at(start + place))?;
            }
            Ok(())
        },
    )
}

/// An index or a count. One that is negative becomes too large for any use.
#[inline(always)]
fn whole(number: i32) -> usize {
    number as u32 as usize
}

struct Curves<'a> {
    bell: Bell,
    support: Support,
    means: Column<'a, Real>,
    scales: Column<'a, Real>,
}

impl Curves<'_> {
    #[inline]
    fn code_as<const BELL: u8>(
        &mut self,
        run: Range<usize>,
        pass: &mut impl Pass,
    ) -> Result<(), Fault> {
        let (means, scales) = (self.means.get(run.clone()), self.scales.get(run.clone()));
        let support = self.support;
        each(
            run,
            #[inline(always)]
            move |place| {
                let curve = Bell(BELL).curve(means[place], scales[place])?;
                pass.code_floats(place, &mut support.quantize(curve))
            },
        )
    }
}

impl Models for Curves<'_> {
    #[inline]
    fn code(&mut self, run: Range<usize>, pass: &mut impl Pass) -> Result<(), Fault> {
        // A loop of its own for each shape is faster.
        match self.bell.0 {
            0 => self.code_as::<0>(run, pass),
            1 => self.code_as::<1>(run, pass),
            2 => self.code_as::<2>(run, pass),
            _ => self.code_as::<3>(run, pass),
        }
    }
}

struct Mixtures<'a> {
    bells: &'a [Bell],
    support: Support,
    parameters: [Rows<'a, Real>; 3],
    components: Vec<(f64, Curve)>,
}

impl Models for Mixtures<'_> {
    fn code(&mut self, run: Range<usize>, pass: &mut impl Pass) -> Result<(), Fault> {
        let Self { bells, support, parameters, components } = self;
        let [weights, means, scales] = parameters.each_mut().map(|rows| rows.get(run.clone()));
        each(run, |place| {
            components.clear();
            for (entry, bell) in (place * bells.len()..).zip(*bells) {
                components.push((weights[entry], bell.curve(means[entry], scales[entry])?));
            }
            pass.code(place, &mut support.quantize(Mixture::new(components)?))
        })
    }
}

struct Bernoullis<'a>(Column<'a, Real>);

impl Models for Bernoullis<'_> {
    fn code(&mut self, run: Range<usize>, pass: &mut impl Pass) -> Result<(), Fault> {
        let probabilities = self.0.get(run.clone());
        each(
            run,
            #[inline(always)]
            move |place| pass.code_floats(place, &mut Bernoulli::new(probabilities[place])?),
        )
    }
}

struct Binomials<'a>(Column<'a, Symbol>, Column<'a, Real>);

impl Models for Binomials<'_> {
    fn code(&mut self, run: Range<usize>, pass: &mut impl Pass) -> Result<(), Fault> {
        let (trials, probabilities) = (self.0.get(run.clone()), self.1.get(run.clone()));
        each(run, |place| {
            pass.code(place, &mut Binomial::new(whole(trials[place]), probabilities[place])?)
        })
    }
}

struct Selected<'a>(&'a ac_models::Tables, Column<'a, Symbol>);

impl Models for Selected<'_> {
    fn code(&mut self, run: Range<usize>, pass: &mut impl Pass) -> Result<(), Fault> {
        let (tables, indexes) = (self.0, self.1.get(run.clone()));
        pass.code_under_tables(
            run.start,
            0..run.len(),
            #[inline(always)]
            move |place| tables.select(whole(indexes[place])),
        )
    }
}

struct Learning<'a>(Lesson<'a>, Column<'a, Symbol>);

impl Models for Learning<'_> {
    fn code(&mut self, run: Range<usize>, pass: &mut impl Pass) -> Result<(), Fault> {
        self.0.code(run.clone(), self.1.get(run), pass)
    }

    fn start_stream(&mut self) {
        self.0.start_stream();
    }
}
