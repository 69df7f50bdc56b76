//! The logistic mixers of a stage: one for each node, side by side in the lanes of a vector.
//!
//! A weight is the sum of one from each of several sets, so that rare cases share what common ones
//! have learned. Weights are in units of 2⁻¹³ and saturate.

use ac_lanes::internal::{Row, Shorts};

use super::buckets::{Bucket, HISTORIES};
use super::matches::{Guess, STATES};
use super::stages::{NO_EXIT, Stage};

// Learning rates, out of 2¹⁵. The first two scale all the others.
const FINAL_RATE: i16 = 5000;
const EXTRA_RATE: u32 = 14_000;
const COUNTER_RATE: i16 = 3000;
const EXIT_RATE: i16 = 1024;
const GUESS_RATE: i16 = 512;
const STATE_RATE: i16 = 3000;
/// A stage's extra rate falls by a factor of e in 2¹⁴ visits.
const DECAY_BITS: u32 = 14;

const CONSTANT: Row = Row([1 << 11; _]);

/// A row for each context and each match model.
#[derive(Clone, Copy)]
struct Rows<const N: usize, const M: usize> {
    counters: [Row; N],
    guesses: [Row; M],
}

pub(super) struct Network<const N: usize, const M: usize> {
    /// The sets chosen by confidence, then by the last byte, and then by stage.
    sets: Vec<Rows<N, M>>,
    /// For a context's last exit, by whether the stage is a later one and by the history.
    exit_weights: Box<[[[Row; HISTORIES]; N]; 2]>,
    /// For a guess, by its state, by whether all guesses agree and by the stage as above.
    state_weights: Vec<[Row; M]>,
    /// By stage: the weights of a constant input. They stand in for a context of order 0.
    biases: Box<[Row; 256]>,
    /// By stage, with 16 more bits.
    extra_rates: Box<[u32; 256]>,
    // What the last prediction was made of.
    inputs: Rows<N, M>,
    last_paths: [Row; N],
    chosen_sets: [usize; 3],
    chosen_states: [usize; M],
    stage: u8,
}

impl<const N: usize, const M: usize> Network<N, M> {
    /// The fastest type has only the set of the stage, and no weights in it for its guess.
    const IS_LEAN: bool = M == 1;
    const SETS: usize = if Self::IS_LEAN { 1 } else { 3 };
    const GUESSES: usize = if Self::IS_LEAN { 0 } else { M };
    const BY_BYTE: usize = if Self::IS_LEAN { 0 } else { 16 * (N + 1) };
    const BY_STAGE: usize = if Self::IS_LEAN { 0 } else { Self::BY_BYTE + 512 };

    pub(super) fn new(stages: usize) -> Self {
        let zeros = Rows { counters: [Row::default(); N], guesses: [Row::default(); M] };
        let counters = [Row([12_000 / (N as i16 + 2); _]); N];
        let mut sets = vec![zeros; Self::BY_STAGE + stages];
        sets[Self::BY_STAGE..].fill(Rows { counters, guesses: [Row([500; _]); M] });
        Self {
            sets,
            exit_weights: Box::new([[[Row::default(); _]; _]; _]),
            state_weights: vec![zeros.guesses; 4 * STATES],
            biases: Box::new([Row::default(); _]),
            extra_rates: Box::new([EXTRA_RATE << 16; _]),
            inputs: zeros,
            last_paths: zeros.counters,
            chosen_sets: [0; _],
            chosen_states: [0; _],
            stage: 0,
        }
    }

    /// The logit of a no at each node of `stage`, in units of 2⁻¹¹.
    #[inline(always)]
    pub(super) fn predict<S: Shorts>(
        &mut self,
        zero: S,
        stage: &Stage,
        buckets: &[Bucket; N],
        guesses: &[Guess; M],
        last_byte: u8,
    ) -> Row {
        let (is_later, mut known) = (usize::from(stage.number > 0), 0);
        let mut logits =
            zero.load(&self.biases[usize::from(stage.number)]).times(zero.load(&CONSTANT));
        for (index, bucket) in buckets.iter().enumerate() {
            let (history, path) =
                (bucket.header.history(), &stage.paths[bucket.header.last_exit()]);
            let path = zero.load(path);
            logits = logits + zero.load(&self.exit_weights[is_later][index][history]).times(path);
            self.inputs.counters[index] = bucket.logits(zero).row();
            self.last_paths[index] = path.row();
            known += usize::from(history > 0);
        }
        let all_agree = usize::from(guesses[0].byte == guesses[M - 1].byte);
        for (index, guess) in guesses.iter().enumerate() {
            let path = zero.load(&stage.paths[stage.exit_of(guess.byte)]);
            let state = 4 * usize::from(guess.state) + 2 * all_agree + is_later;
            logits = logits + zero.load(&self.state_weights[state][index]).times(path);
            (self.inputs.guesses[index], self.chosen_states[index]) = (path.row(), state);
        }

        let trust = usize::from(stage.exit_of(guesses[0].byte) != NO_EXIT) * guesses[0].trust();
        self.stage = stage.number;
        self.chosen_sets[0] = Self::BY_STAGE + usize::from(stage.number);
        if !Self::IS_LEAN {
            self.chosen_sets[1] = 16 * known + 8 * is_later + trust;
            self.chosen_sets[2] = Self::BY_BYTE + 2 * usize::from(last_byte) + is_later;
        }
        let sets = [0, 1, 2].map(|set| &self.sets[self.chosen_sets[set % Self::SETS]]);
        let (first, others) = (sets[0], &sets[1..Self::SETS]);
        for index in 0..N {
            let mut weight = zero.load(&first.counters[index]);
            for set in others {
                weight = weight + zero.load(&set.counters[index]);
            }
            logits = logits + weight.times(zero.load(&self.inputs.counters[index]));
        }
        for index in 0..Self::GUESSES {
            let mut weight = zero.load(&first.guesses[index]);
            for set in others {
                weight = weight + zero.load(&set.guesses[index]);
            }
            logits = logits + weight.times(zero.load(&self.inputs.guesses[index]));
        }
        (0..3).fold(logits, |logits, _| logits + logits).row()
    }

    /// Learns from the `errors` of the last prediction, out of 2¹⁵, which was from these `buckets`.
    #[inline(always)]
    pub(super) fn update<S: Shorts>(&mut self, errors: S, buckets: &[Bucket; N]) {
        let extra_rate = &mut self.extra_rates[usize::from(self.stage)];
        *extra_rate -= *extra_rate >> DECAY_BITS;
        let errors = errors.times(errors.splat(FINAL_RATE + (*extra_rate >> 16) as i16));
        descend(&mut self.biases[usize::from(self.stage)], &CONSTANT, errors, COUNTER_RATE);
        for &set in &self.chosen_sets[..Self::SETS] {
            let set = &mut self.sets[set];
            for index in 0..N {
                descend(
                    &mut set.counters[index],
                    &self.inputs.counters[index],
                    errors,
                    COUNTER_RATE,
                );
            }
            for index in 0..Self::GUESSES {
                descend(&mut set.guesses[index], &self.inputs.guesses[index], errors, GUESS_RATE);
            }
        }
        let exit_weights = &mut self.exit_weights[usize::from(self.stage > 0)];
        for (index, bucket) in buckets.iter().enumerate() {
            let weights = &mut exit_weights[index][bucket.header.history()];
            descend(weights, &self.last_paths[index], errors, EXIT_RATE);
        }
        for (index, &state) in self.chosen_states.iter().enumerate() {
            let weights = &mut self.state_weights[state][index];
            descend(weights, &self.inputs.guesses[index], errors, STATE_RATE);
        }
    }
}

/// A step of gradient descent.
#[inline(always)]
fn descend<S: Shorts>(weights: &mut Row, inputs: &Row, errors: S, rate: i16) {
    let step = errors.times(errors.splat(rate)).times(errors.load(inputs));
    *weights = (errors.load(weights) + step).row();
}
