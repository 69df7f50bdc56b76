//! The terms of "Each stage", and the way from node 0 to an exit.

use std::collections::BTreeMap;

use super::Type;
use super::functions::{plus, times};
use super::matches::Guess;
use super::stages::{Branch, NODES, Numbers, Stage};
use super::table::Bucket;
use crate::plain::input::Result;
use crate::plain::mix::code::Code;
use crate::plain::mix::functions::{clamp, squash};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Set {
    Stage(usize),
    Confidence { known: usize, later: bool, trust: usize },
    Byte { last_byte: u8, later: bool },
}

/// The name of a weight for each node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Name {
    Bias { stage: usize },
    Exits { later: bool, context: usize, history: usize },
    States { model: usize, state: usize, agree: bool, later: bool },
    Counters { set: Set, context: usize },
    Guesses { set: Set, model: usize },
}

struct Term {
    input: Numbers,
    /// Places in `Mixer::weights`.
    weights: Vec<usize>,
    rate: i64,
}

pub struct Mixer {
    kind: Type,
    /// Weights are made when they are first named.
    places: BTreeMap<Name, usize>,
    weights: Vec<Numbers>,
    extra: Vec<i64>,
}

impl Mixer {
    pub fn new(kind: Type, stages: usize) -> Self {
        let extra = vec![14_000 * 65_536; stages];
        Self { kind, places: BTreeMap::new(), weights: Vec::new(), extra }
    }

    pub fn decode_exit(
        &mut self,
        stage: &Stage,
        buckets: &mut [Bucket],
        guesses: &[Guess],
        last_byte: u8,
        code: &mut Code,
    ) -> Result<usize> {
        let terms = self.terms(stage, buckets, guesses, last_byte);
        let extra = &mut self.extra[stage.number];
        *extra -= *extra >> 14;
        let mut node = 0;
        loop {
            let product = |term: &Term| {
                let weights = term.weights.iter().map(|&place| self.weights[place][node]);
                times(weights.fold(0, plus), term.input[node])
            };
            let logit = terms.iter().map(product).fold(0, plus);
            let probability = squash(clamp(4 * (logit >> 2) + 2));
            let bit = code.bit(probability)?;

            let error = times((i64::from(!bit) * 65_536 - probability) >> 1, 5000 + (*extra >> 16));
            for term in &terms {
                for &place in &term.weights {
                    let weight = &mut self.weights[place][node];
                    *weight = plus(*weight, times(times(error, term.rate), term.input[node]));
                }
            }
            for bucket in &mut *buckets {
                bucket.learn(node, bit);
            }
            match stage.branches[node][usize::from(bit)] {
                Branch::Node(next) => node = next,
                Branch::Exit(exit) => return Ok(exit),
            }
        }
    }

    fn terms(
        &mut self,
        stage: &Stage,
        buckets: &[Bucket],
        guesses: &[Guess],
        last_byte: u8,
    ) -> Vec<Term> {
        let later = stage.number != 0;
        let known = buckets.iter().filter(|bucket| bucket.history != 0).count();
        let is_astray = stage.path_of(guesses[0].byte) == [0; NODES];
        let trust = if is_astray { 0 } else { (guesses[0].state % 16 / 2 + 1).min(7) };
        let agree = guesses[0].byte == guesses[guesses.len() - 1].byte;
        let mut sets = vec![Set::Stage(stage.number)];
        if self.kind.number != 10 {
            sets.extend([Set::Confidence { known, later, trust }, Set::Byte { last_byte, later }]);
        }

        let mut terms = vec![self.term([2048; NODES], [Name::Bias { stage: stage.number }], 3000)];
        for (context, bucket) in buckets.iter().enumerate() {
            let name = Name::Exits { later, context, history: bucket.history };
            terms.push(self.term(stage.path(bucket.last_exit), [name], 1024));
        }
        for (model, guess) in guesses.iter().enumerate() {
            let name = Name::States { model, state: guess.state, agree, later };
            terms.push(self.term(stage.path_of(guess.byte), [name], 3000));
        }
        for (context, bucket) in buckets.iter().enumerate() {
            let names = sets.iter().map(|&set| Name::Counters { set, context });
            terms.push(self.term(std::array::from_fn(|node| bucket.input(node)), names, 3000));
        }
        if self.kind.number != 10 {
            for (model, guess) in guesses.iter().enumerate() {
                let names = sets.iter().map(|&set| Name::Guesses { set, model });
                terms.push(self.term(stage.path_of(guess.byte), names, 512));
            }
        }
        terms
    }

    fn term(&mut self, input: Numbers, names: impl IntoIterator<Item = Name>, rate: i64) -> Term {
        Term { input, weights: names.into_iter().map(|name| self.place(name)).collect(), rate }
    }

    fn place(&mut self, name: Name) -> usize {
        *self.places.entry(name).or_insert_with(|| {
            let start = match name {
                Name::Counters { set: Set::Stage(_), .. } => 12_000 / (self.kind.contexts + 2),
                Name::Guesses { set: Set::Stage(_), .. } => 500,
                _ => 0,
            };
            self.weights.push([start as i64; NODES]);
            self.weights.len() - 1
        })
    }
}
