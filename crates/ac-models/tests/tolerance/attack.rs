//! The worst drift, at the worst places.
//!
//! Bisection finds two neighbouring parameters that the encoder treats differently: one just inside
//! the margin of an edge, and one just outside. Each is then pushed both ways as far as is allowed.

use ac_core::{Decode, Decoder, Encode, Encoder};
use ac_io::{BufferCarry, SliceSource};
use ac_models::parametric::{Bernoulli, Categorical, Snap, Support, Tolerance};
use rand::{Rng, SeedableRng};

use crate::{CURVES, Random, normal};

const TOLERANCES: [f64; 9] = [1e-12, 1e-9, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.04, 0.1];
/// It follows the symbol, and comes out wrong if any interval before it did.
const WITNESS: u64 = 0x9E37_79B9_7F4A_7C15;

/// A model but for its parameters, and a symbol of it.
#[derive(Clone, Copy, Debug)]
enum Case {
    Logits(usize),
    Probabilities(usize),
    Bit(bool),
    Curve(usize, Support, i32),
}

/// Calls `$action` with the model and the symbol. It takes `f32` if that holds the parameters.
macro_rules! with_model {
    ($case:expr, $parameters:ident, $action:ident($($argument:expr),*)) => {{
        let narrow: Vec<f32> = $parameters.iter().map(|&wide| wide as f32).collect();
        let is_narrow = narrow.iter().zip($parameters).all(|(&narrow, &wide)| wide == narrow.into());
        match $case {
            Case::Logits(symbol) if is_narrow => {
                $action(&Categorical::from_logits(&narrow).unwrap(), symbol, $($argument),*)
            }
            Case::Logits(symbol) => {
                $action(&Categorical::from_logits($parameters).unwrap(), symbol, $($argument),*)
            }
            Case::Probabilities(symbol) if is_narrow => {
                $action(&Categorical::from_probabilities(&narrow).unwrap(), symbol, $($argument),*)
            }
            Case::Probabilities(symbol) => {
                $action(&Categorical::from_probabilities($parameters).unwrap(), symbol, $($argument),*)
            }
            Case::Bit(bit) => $action(&Bernoulli::new($parameters[0]).unwrap(), bit, $($argument),*),
            Case::Curve(shape, support, value) => {
                let curve = CURVES[shape]($parameters[0], $parameters[1]).unwrap();
                $action(&support.quantize(curve), value, $($argument),*)
            }
        }
    }};
}

fn encode<M: Snap>(model: &M, symbol: M::Symbol, mut tolerance: Tolerance) -> Vec<u8> {
    let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
    encoder.encode(&mut tolerance.snap(model), symbol).unwrap();
    encoder.encode_bits(WITNESS, 64).unwrap();
    encoder.finish().unwrap()
}

fn decodes<M: Snap<Symbol: PartialEq>>(
    model: &M,
    symbol: M::Symbol,
    mut tolerance: Tolerance,
    code: &[u8],
) -> bool {
    let mut decoder = Decoder::new(SliceSource::new(code)).unwrap();
    decoder.decode(&mut tolerance.snap(model)) == Ok(symbol)
        && decoder.decode_bits(64) == Ok(WITNESS)
}

impl Case {
    /// The furthest that the parameter at `index` may go.
    fn pushed(self, index: usize, from: f64, is_up: bool, drift: f64, to_narrow: bool) -> f64 {
        let is_absolute = matches!((self, index), (Self::Logits(_), _) | (Self::Curve(..), 0));
        let is_allowed = |to: f64| {
            // The quotient, because a product would round coarsely among the subnormals.
            (to - from).abs() / if is_absolute { 1.0 } else { to.max(from) } <= drift
        };
        let to = match (is_absolute, is_up) {
            (true, true) => from + drift,
            (true, false) => from - drift,
            (false, true) => from / (1.0 - drift),
            (false, false) => from * (1.0 - drift),
        };
        let to = to.min(if matches!(self, Self::Bit(_)) { 1.0 } else { f64::MAX });
        let narrow =
            [to as f32, if is_up { (to as f32).next_down() } else { (to as f32).next_up() }];
        let narrow = narrow.map(f64::from).into_iter().filter(|_| to_narrow);
        let wide = [to, if is_up { to.next_down() } else { to.next_up() }];
        narrow.chain(wide).find(|&to| is_allowed(to)).unwrap_or(from)
    }

    /// Whether it decodes when the parameters before `split` go one way and the rest another.
    fn survives(self, ours: &[f64], split: usize, tolerance: &Tolerance, drift: f64) -> bool {
        let code = with_model!(self, ours, encode(tolerance.clone()));
        (0..8).all(|choice| {
            let [first_up, second_up, to_narrow] = [1, 2, 4].map(|bit| choice & bit != 0);
            let push = |(index, &from): (usize, &f64)| {
                let is_up = if index < split { first_up } else { second_up };
                self.pushed(index, from, is_up, drift, to_narrow)
            };
            let theirs = &ours.iter().enumerate().map(push).collect::<Vec<f64>>();
            with_model!(self, theirs, decodes(tolerance.clone(), &code))
        })
    }

    /// The parameters on each side of a change in the code, as a knob goes from 0 to 1.
    fn edge(self, tolerance: &Tolerance, turn: impl Fn(f64) -> Vec<f64>) -> [Vec<f64>; 2] {
        let code = |knob: f64| {
            let parameters = &turn(knob);
            with_model!(self, parameters, encode(tolerance.clone()))
        };
        let (mut low, mut high, first) = (0.0_f64, 1.0, code(0.0));
        for _ in 0..53 {
            let middle = low.midpoint(high);
            *if code(middle) == first { &mut low } else { &mut high } = middle;
        }
        [low, high].map(turn)
    }
}

/// Runs `trial` at each tolerance. It gives a case, where to split the drift, and a knob.
///
/// Drift within the tolerance must never tell. Drift of 5% and `rounding` more must tell at times.
fn attack<Turn: Fn(f64) -> Vec<f64>>(
    trials: usize,
    rounding: f64,
    mut trial: impl FnMut(&mut Random) -> (Case, usize, Turn),
) {
    let random = &mut Random::seed_from_u64(1);
    for drift in TOLERANCES {
        let mut failures = 0;
        for round in 0..trials {
            let tolerance = Tolerance::new(drift).unwrap().resume(random.random());
            let (case, split, turn) = trial(random);
            let narrowed = |wide: f64| match wide as f32 {
                narrow if round % 3 == 2 && narrow.is_normal() => narrow.into(),
                _ => wide,
            };
            for ours in case.edge(&tolerance, |knob| turn(knob).into_iter().map(narrowed).collect())
            {
                assert!(
                    case.survives(&ours, split, &tolerance, drift),
                    "{case:?} {drift} {ours:?}"
                );
                let beyond = drift * (1.05 + drift) + rounding;
                failures += usize::from(!case.survives(&ours, split, &tolerance, beyond));
            }
        }
        assert!(failures > 0, "the attack is too weak at {drift}");
    }
}

/// Where a branch between two runs of `width` symbols lies, and logits with a knob on its odds.
fn logits(
    random: &mut Random,
    symbols: usize,
    width: usize,
) -> (usize, impl Fn(f64) -> Vec<f64> + use<>) {
    let split = width * (2 * random.random_range(0..symbols / width / 2) + 1);
    // Far below the largest logit, weights have their largest errors.
    let (deviation, peak) = (random.random_range(0.0..2.0), random.random_range(0.0..20.0));
    let mut logits: Vec<f64> = (0..symbols).map(|_| deviation * normal(random)).collect();
    logits[random.random_range(0..symbols)] += peak;
    let turn = move |knob: f64| {
        let mut logits = logits.clone();
        let (first, second) = logits[split - width..split + width].split_at_mut(width);
        let [of_first, of_second] =
            [&first, &second].map(|half| half.iter().map(|logit| logit.exp()).sum::<f64>());
        // The two keep their sum, so that no other branch moves.
        let (sum, share) = (of_first + of_second, 0.02 + 0.96 * knob);
        first.iter_mut().for_each(|logit| *logit += (sum * share / of_first).ln());
        second.iter_mut().for_each(|logit| *logit += (sum * (1.0 - share) / of_second).ln());
        logits
    };
    (split, turn)
}

#[test]
fn logits_at_every_level() {
    for (symbols, width) in (0..11).map(|level| (2048, 1 << level)).chain([(2, 1), (37, 16)]) {
        attack(6, 3e-5, |random| {
            let (split, turn) = logits(random, symbols, width);
            (Case::Logits(split), split, turn)
        });
    }
}

#[test]
fn probabilities_of_every_size() {
    for width in [1, 4, 16, 64] {
        attack(30, 3e-5, |random| {
            let (split, turn) = logits(random, 128, width);
            let factor = [1e-318, 1e-305, 1e-42, 1e-9, 1.0, 1e290][random.random_range(0..6)];
            let turn = move |knob| turn(knob).iter().map(|logit| logit.exp() * factor).collect();
            (Case::Probabilities(split), split, turn)
        });
    }
}

#[test]
fn bits() {
    attack(300, 2e-12, |random| {
        let (reach, is_high) = (10_f64.powf(random.random_range(-5.0..0.0)), random.random());
        let turn = move |knob: f64| vec![if is_high { 1.0 - knob * reach } else { knob * reach }];
        (Case::Bit(random.random()), 0, turn)
    });
}

#[test]
fn means_and_scales() {
    for is_mean in [true, false] {
        attack(200, 2e-12, |random| {
            let scale = 10_f64.powf(random.random_range(-5.0..4.0));
            let mean = normal(random) * 10_f64.powf(random.random_range(-2.0..4.0));
            let support = Support::new(-30_000..=30_000).unwrap().with_escape();
            let case = Case::Curve(random.random_range(0..4), support, mean.round() as i32);
            let turn = move |knob: f64| match is_mean {
                true => vec![mean + knob * (scale + 1.0), scale],
                false => vec![mean, scale * (1.0 + 4.0 * knob)],
            };
            (case, 1, turn)
        });
    }
}

#[test]
fn extreme_parameters() {
    const SIZES: [f64; 11] =
        [5e-324, 1e-310, 1e-40, 1e-7, 0.5, 1.0, 8_589_934_592.0, 1e12, 1e38, 1e305, f64::MAX];
    let support = Support::new(-3..=3).unwrap();
    let mut cases = Vec::new();
    for (index, first) in SIZES.into_iter().chain([0.0]).enumerate() {
        cases.extend([false, true].map(|bit| (Case::Bit(bit), vec![first.min(1.0)])));
        for second in SIZES {
            for mean in [first, -first] {
                cases.push((Case::Curve(index % 4, support, 3), vec![mean, second]));
                cases.push((
                    Case::Curve(index % 4, support.with_escape(), i32::MIN),
                    vec![mean, second],
                ));
            }
            for symbol in [0, 1, 17, 39] {
                let logits = [first, -second, f64::NEG_INFINITY, second].repeat(10);
                cases.push((Case::Logits(symbol), logits));
                let mut probabilities = [first.min(1e306), 0.0].repeat(20);
                probabilities[1] = second.min(1.2e308);
                cases.push((Case::Probabilities(symbol), probabilities));
            }
        }
    }
    cases.push((Case::Logits(0), vec![3.0]));
    for drift in TOLERANCES.into_iter().chain([5e-324]) {
        for (case, ours) in &cases {
            let tolerance = Tolerance::new(drift).unwrap();
            assert!(case.survives(ours, 1, &tolerance, drift), "{case:?} {drift} {ours:?}");
        }
    }
}

#[test]
fn the_largest_alphabet() {
    let symbols = ac_models::MAX_SYMBOLS;
    let mut weights = vec![1.0_f32; symbols];
    let (tolerance, ours) =
        (Tolerance::new(0.1).unwrap(), Categorical::from_probabilities(&weights).unwrap());
    let codes = [0, symbols - 1].map(|symbol| (symbol, encode(&ours, symbol, tolerance.clone())));
    weights[symbols / 3..].fill(1.11);
    let theirs = Categorical::from_probabilities(&weights).unwrap();
    for (symbol, code) in codes {
        assert!(decodes(&theirs, symbol, tolerance.clone(), &code));
    }
}
