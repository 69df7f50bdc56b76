//! The parts put together: from the block so far to the next byte.

use ac_core::Error;
use ac_lanes::internal::{Row, Shorts};
use ac_models::mix::squash;

use super::buckets::{Bucket, Buckets};
use super::context::{Context, Feature, Values};
use super::header::Header;
use super::matches::{Guess, Matches, RULED_OUT};
use super::network::Network;
use super::past::Past;
use super::rows::Rows;
use super::shortcut::Shortcut;
use super::stages::{self, EXIT, LANES, Stage};
use super::tables::Tables;
use super::{Second, is_lean};
use crate::hashing::scatter;
use crate::mix::tree::{LEAF, Tree};

/// By the top eleven bits of a logit in units of 2⁻¹¹.
static PROBABILITIES: [u16; 2048] = {
    let (mut probabilities, mut index) = ([0; 2048], 0);
    while index < probabilities.len() {
        probabilities[index] = squash(((index << 5) as i16 >> 3) as i32 + 2);
        index += 1;
    }
    probabilities
};

/// What a coded bit says about a byte.
#[derive(Clone, Copy)]
pub(super) enum Question {
    IsAtLeast(u8),
    Is(u8),
}

impl Question {
    #[inline(always)]
    pub(super) fn answer(self, byte: u8) -> bool {
        match self {
            Self::IsAtLeast(key) => byte >= key,
            Self::Is(guess) => byte == guess,
        }
    }
}

/// What the last stage has to teach. It waits until the next one's buckets are on their way.
struct Lesson<const N: usize> {
    /// There is none before the first stage of a block.
    exists: bool,
    buckets: [Bucket; N],
    errors: Row,
    path: Row,
    exit: u8,
}

/// Predicts from `N` contexts and `M` match models. `data` is always the block so far.
pub(super) struct Predictor<'a, const N: usize, const M: usize> {
    contexts: [Context; N],
    past: Past,
    pub(super) rows: Rows,
    matches: Matches<'a, M>,
    shortcut: Shortcut,
    shortcut_below: u16,
    stages: Vec<Stage>,
    first_target: u16,
    buckets: Buckets<'a>,
    network: Network<N, M>,
    lesson: Lesson<N>,
}

impl<'a, const N: usize, const M: usize> Predictor<'a, N, M> {
    const IS_LEAN: bool = is_lean(M);

    pub(super) fn new(
        effort: &Second<N, M>,
        header: &Header<N>,
        tree: &Tree,
        tables: &'a mut Tables,
    ) -> Self {
        let (stages, first_target) = stages::cut(tree);
        let (lines, positions) = tables.parts();
        let (buckets, errors, path) = ([Bucket::default(); N], Row::default(), Row::default());
        Self {
            contexts: header.contexts,
            past: Past::new(Self::IS_LEAN),
            rows: Rows::new(header.separator),
            matches: Matches::new(positions, header.gear_shift, effort.long_length),
            shortcut: Shortcut::new(),
            shortcut_below: effort.shortcut_below,
            network: Network::new(stages.len()),
            stages,
            first_target,
            buckets: Buckets(lines),
            lesson: Lesson { exists: false, buckets, errors, path, exit: 0 },
        }
    }

    /// Finds the next byte. `code` gets each question and the probability of a no.
    #[inline(always)]
    pub(super) fn code_byte<S: Shorts>(
        &mut self,
        zero: S,
        data: &[u8],
        mut code: impl FnMut(Question, u16) -> Result<bool, Error>,
    ) -> Result<u8, Error> {
        let mut guesses = self.matches.guesses(data);
        let miss = self.shortcut.look_up(self.past.recent, guesses[0]);
        if miss < self.shortcut_below {
            if code(Question::Is(guesses[0].byte), miss)? {
                self.shortcut.update(true);
                return Ok(guesses[0].byte);
            }
            guesses[0].state = RULED_OUT;
        }
        let (mut hashes, mut target) = (self.hashes(data, &guesses), self.first_target);
        while target & LEAF == 0 {
            let mut lines = [0; N];
            for (hash, line) in hashes.iter_mut().zip(&mut lines) {
                *hash = scatter(hash.wrapping_add(target.into()));
                *line = self.buckets.request(*hash);
            }
            self.learn(zero);
            for index in 0..N {
                self.lesson.buckets[index] = self.buckets.find(zero, hashes[index], lines[index]);
            }
            let (stage, lesson) = (&self.stages[usize::from(target)], &mut self.lesson);
            let logits = self.network.predict(
                zero,
                stage,
                &lesson.buckets,
                &guesses,
                self.past.recent as u8,
            );
            lesson.errors = Row::default();
            let mut branch = 0;
            while branch & EXIT == 0 {
                let node = usize::from(branch) % LANES;
                let probability = PROBABILITIES[usize::from(logits.0[node] as u16 >> 5)];
                let bit = code(Question::IsAtLeast(stage.keys[node]), probability)?;
                lesson.errors.0[node] =
                    (((i32::from(!bit) << 16) - i32::from(probability)) >> 1) as i16;
                branch = stage.branches[node][usize::from(bit)];
            }
            let exit = usize::from(branch) % LANES;
            (lesson.exit, lesson.path, lesson.exists) = (exit as u8, stage.paths[exit], true);
            target = stage.targets[exit];
        }
        self.shortcut.update(target as u8 == guesses[0].byte);
        Ok(target as u8)
    }

    /// Takes the `byte` that was just found, which `data` now ends in.
    #[inline(always)]
    pub(super) fn update(&mut self, byte: u8, data: &[u8]) {
        self.past.update(byte, Self::IS_LEAN);
        self.rows.update(byte, data.len(), Self::IS_LEAN);
        self.matches.update(self.past.recent, data);
    }

    #[inline(always)]
    fn hashes(&self, data: &[u8], guesses: &[Guess; M]) -> [u64; N] {
        let mut values: Values = [0; _];
        self.past.describe(Self::IS_LEAN, &mut values);
        self.rows.describe(data, Self::IS_LEAN, &mut values);
        if !Self::IS_LEAN {
            values[Feature::Guess as usize] =
                u32::from(guesses[0].byte) | guesses[0].firmness() << 8;
            values[Feature::AfterGuess as usize] = self.matches.after_guess(data).into();
            values[Feature::SecondGuess as usize] = guesses[M - 1].byte.into();
        }
        let mut hashes = [0; N];
        for (index, hash) in hashes.iter_mut().enumerate() {
            *hash = self.contexts[index].hash(index, self.past.recent, &values);
        }
        hashes
    }

    #[inline(always)]
    fn learn<S: Shorts>(&mut self, zero: S) {
        let Lesson { exists, buckets, errors, path, exit } = &self.lesson;
        if *exists {
            self.network.update(zero.load(errors), buckets);
            for bucket in buckets {
                self.buckets.update(bucket, zero.load(path), *exit);
            }
        }
    }
}
