//! Every model on long constant, periodic and abruptly changing messages.
//!
//! An overflow that both sides share still round-trips. So each code is also held to a size that
//! follows from the message and the model's parameters, without running the model.

mod carries;
mod messages;

use std::f64::consts::PI;
use std::iter::repeat_n;

use ac_core::{Decode, Decoder, Encode, Encoder, Error, Model, mq};
use ac_io::{BufferCarry, SliceSource};
use ac_models::parametric::{Bernoulli, Binomial, Categorical, Curve, Mixture, Support};
use ac_models::search::{Bisection, Optimal, Quantile, Sequential};
use ac_models::tree::Huffman;
use ac_models::*;
use carries::outstanding_carries;
use messages::{Message, SYMBOLS, entropy, histogram, messages, round_trip};

/// The default limit of the counting models.
const LIMIT: u32 = 1 << 16;

/// Runs each check on messages just long enough to pass [`LIMIT`], and on long ones if asked to.
macro_rules! at_both_lengths {
    ($($check:ident),* $(,)?) => {
        mod quick {
            $(#[test]
            fn $check() {
                super::$check(80_000);
            })*
        }

        mod full {
            $(#[test]
            #[ignore = "takes minutes: run `cargo xtask degenerate`"]
            fn $check() {
                super::$check((1 << 24) + (1 << 20));
            })*
        }
    };
}
at_both_lengths!(
    static_tables,
    counting_models,
    periodic_updates,
    counts_at_their_highest,
    binary_models,
    contexts_and_families,
    integer_codes,
    parametric_models,
    outstanding_carries,
);

fn static_tables(length: usize) {
    for message in messages(SYMBOLS, length) {
        let symbols: Vec<usize> = message.symbols().collect();
        let (counts, bound) =
            (histogram(message.symbols()), entropy(&symbols) + message.priced(|_| 0.0));
        let table = Static::from_counts(&counts).unwrap();
        message.check(&table, bound);
        message.check(table.clone().with_search(Bisection), bound);
        message.check(table.clone().with_search(Optimal::default()), bound);
        message.check(table.clone().with_search(Quantile::default()), bound);
        message.check(table.clone().with_search(Sequential), bound);
        message.check(DivisionFree(Cdf::new(table.cumulative()).unwrap()), bound);
        message.check(Static::from_probabilities(&counts).unwrap(), bound);
        message.check(Alphabet::by_frequency(message.symbols()).unwrap(), bound);

        let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
        message::encode_two_pass(&mut encoder, &symbols).unwrap();
        let code = encoder.finish().unwrap();
        let mut decoder = Decoder::new(SliceSource::new(&code)).unwrap();
        assert!(message::decode_two_pass(&mut decoder, symbols.len(), SYMBOLS).unwrap() == symbols);
        message.check_size(&code, bound + 16.0 * SYMBOLS as f64);
    }
}

fn counting_models(length: usize) {
    for message in messages(SYMBOLS, length) {
        let bound = message.counted(SYMBOLS, LIMIT);
        let (tree, decisions) =
            (CountTree::new(SYMBOLS).unwrap(), DecisionTree::new(SYMBOLS).unwrap());
        message.check(AdaptiveCounts::new(SYMBOLS).unwrap(), bound);
        message.check(SortedCounts::new(SYMBOLS).unwrap(), bound);
        message.check(tree.clone(), bound);
        message.check(tree.clone().with_shape(Huffman::default()), bound);
        message.check(decisions.clone(), bound);
        message.check(decisions.with_shape(Huffman::default()), bound);
        message.check(tree.with_limit(1024), message.counted(SYMBOLS, 1024));
    }
}

fn periodic_updates(length: usize) {
    for message in messages(SYMBOLS, length) {
        // After each change, a whole period may pass under the old table.
        let delay = ((8 * SYMBOLS + 32) * message.pieces.len()) as f64 * f64::from(LIMIT.ilog2());
        let bound = message.counted(SYMBOLS, LIMIT / 2) + delay;
        let model = Periodic::new(SYMBOLS).unwrap();
        message.check(model.clone(), bound);
        message.check(model.clone().with_search(Optimal::default()), bound);
        message.check(model.clone().with_search(Sequential).sorted(), bound);
        message.check(DivisionFree(model), bound);
    }
}

/// Counts that start at the highest limit, and so pass it at once.
fn counts_at_their_highest(length: usize) {
    let counts = [(1 << 31) / SYMBOLS as u32; SYMBOLS];
    for message in messages(SYMBOLS, length / 4) {
        // They hardly learn, and such totals leave the coder few bits for its rounding.
        let bound = message.priced(|_| (SYMBOLS as f64).log2() + 0.1);
        message.check(AdaptiveCounts::from_counts(&counts).unwrap().with_limit(u32::MAX), bound);
        message.check(SortedCounts::from_counts(&counts).unwrap().with_limit(u32::MAX), bound);
        message.check(DecisionTree::from_counts(&counts).unwrap().with_limit(u32::MAX), bound);
        let tree = CountTree::from_counts(&counts).unwrap().with_limit(u32::MAX);
        message.check(tree.with_shape(Huffman::default()), bound);
        message.check(Periodic::from_counts(&counts).unwrap().with_limit(u32::MAX).sorted(), bound);
        message.check(Static::from_counts(&counts.map(|count| 2 * count - 1)).unwrap(), bound);
    }
}

#[test]
#[ignore = "takes minutes: run `cargo xtask degenerate`"]
fn counts_pass_the_highest_limit_and_the_longest_period() {
    let bits = repeat_n(true, (1 << 31) + 9).chain([false]);
    let code = round_trip(CountingBit::new().with_limit(u32::MAX), bits);
    // Learning takes 31 bits, and so does the surprise.
    assert!(code.len() <= 16, "{}", code.len());

    let model = Periodic::from_counts(&[1, (1 << 31) - 1]).unwrap();
    let model = model.with_limit(u32::MAX).with_period(u32::MAX, u32::MAX);
    let code = round_trip(model, repeat_n(1, (1 << 30) + 9).chain([0]));
    // The other symbol keeps one count in 2²⁴, which costs 92 bits in all, and then 24.
    assert!(code.len() <= 24, "{}", code.len());
}

fn binary_models(length: usize) {
    let is_one = |symbol| symbol == 1;
    for message in messages(2, length) {
        message.check_as(CountingBit::new(), is_one, message.counted(2, LIMIT));
        message.check_as(CountingBit::new().with_limit(32), is_one, message.counted(2, 32));
        message.check_as(ShiftBit::<1>::default(), is_one, message.shifted(1, 1));
        message.check_as(ShiftBit::new(), is_one, message.shifted(1, 6));
        message.check_as(ShiftBit::<12>::default(), is_one, message.shifted(1, 12));

        let (mut encoder, mut context) = (mq::Encoder::new(), mq::Context::default());
        message.symbols().for_each(|symbol| encoder.encode(&mut context, is_one(symbol)));
        let code = encoder.finish();
        let (mut decoder, mut context) = (mq::Decoder::new(&code), mq::Context::default());
        assert!(message.symbols().all(|symbol| decoder.decode(&mut context) == is_one(symbol)));
        // Its estimator is a table of states, whose quickest move about as a rate of 3 does.
        message.check_size(&code, message.shifted(1, 3));
    }
    for message in messages(SYMBOLS, length) {
        message.check(BitTree::<6>::default(), message.shifted(6, 6));
        // Each node has a limit of its own, so the five below the root must forget too.
        let bound = message.counted(SYMBOLS, LIMIT) + 5.0 * message.forgetting(LIMIT.into());
        message.check(BitTree::<6, _>::new(CountingBit::new()), bound);
    }
}

/// Codes each symbol in the context of the one before, under a drift check.
#[derive(Clone)]
struct Order1 {
    contexts: Contexts<usize, CountTree>,
    previous: usize,
    check: DriftCheck,
}

impl Model for Order1 {
    type Symbol = usize;

    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: usize) -> Result<(), Error> {
        let model = self.contexts.select(std::mem::replace(&mut self.previous, symbol));
        encoder.encode(&mut self.check.watch(model), symbol)
    }

    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<usize, Error> {
        self.previous =
            decoder.decode(&mut self.check.watch(self.contexts.select(self.previous)))?;
        Ok(self.previous)
    }
}

fn contexts_and_families(length: usize) {
    for message in messages(SYMBOLS, length) {
        let (mut followers, mut previous) = (vec![vec![vec![]; message.pieces.len()]; SYMBOLS], 0);
        for (number, piece) in message.pieces.iter().enumerate() {
            for &symbol in piece {
                followers[std::mem::replace(&mut previous, symbol)][number].push(symbol);
            }
        }
        let in_context = |mut pieces: Vec<Vec<usize>>| {
            pieces.retain(|piece| !piece.is_empty());
            Message { name: String::new(), pieces }.counted(SYMBOLS, LIMIT)
        };
        let checks = 16.0 * message.length() / 4096.0;
        let contexts = Contexts::new(CountTree::new(SYMBOLS).unwrap());
        let model = Order1 { contexts, previous: 0, check: DriftCheck::every(4096) };
        message.check(model, followers.into_iter().map(in_context).sum::<f64>() + checks);

        // A geometric distribution with the running mean, which the nearest table misses by a quarter.
        let prices = message.symbols().scan(4.0_f64, |mean, symbol| {
            let (scale, symbol) = (mean.max(0.125), symbol as f64);
            *mean += (symbol - *mean) / 8.0;
            Some(((1.0 + 1.25 * scale).log2() + symbol * (1.0 + 1.25 / scale).log2()).min(24.0))
        });
        message.check(Family::geometric(SYMBOLS).unwrap(), prices.sum());
    }
}

/// The length of an Exp-Golomb code of order 0.
fn golomb_bits(number: u64) -> f64 {
    f64::from(2 * (u128::from(number) + 1).ilog2() + 1)
}

fn integer_codes(length: usize) {
    // These keep no state, and take up to 129 steps a symbol.
    for message in messages(SYMBOLS, length / 16) {
        let ones = |symbol: usize| u64::MAX >> (SYMBOLS - 1 - symbol);
        message.check_as(
            ExpGolomb::default(),
            ones,
            message.priced(|symbol| golomb_bits(ones(symbol))),
        );
        message.check_as(Uniform::new(0..=u64::MAX).unwrap(), ones, message.priced(|_| 64.0));
        message.check(Uniform::new(0..=SYMBOLS).unwrap(), message.priced(|_| 65_f64.log2()));

        // From `i32::MIN` to -1, nearly all by the escape: 2 bits for that, and 1 for the side.
        let negative = |symbol: usize| i32::MIN >> (symbol / 2);
        let bound =
            message.priced(|symbol| 3.0 + golomb_bits(negative(symbol).unsigned_abs().into()));
        let table = Static::from_counts(&[1; 4]).unwrap();
        message.check_as(Integers::with_escape(&table, -1..=1).unwrap(), negative, bound);
        let tables = Tables::with_escape([(-1, table)]).unwrap();
        message.check_as(tables.select(0).unwrap(), negative, bound);
    }
}

fn parametric_models(length: usize) {
    // However unlikely a symbol is, it keeps a count in 2²⁴, of which rounding may take a half.
    let price =
        |probability: f64| -(probability - 0.5_f64.powi(23)).max(0.5_f64.powi(24)).log2() + 0.01;
    // These keep no state either.
    for message in messages(SYMBOLS, length / 16) {
        let (support, value) =
            (Support::new(0..=SYMBOLS as i32 - 1).unwrap(), |symbol| symbol as i32);
        let by_cdf = |cdf: &dyn Fn(f64) -> f64| {
            // A curve is an approximation, which may cost a few hundredths of a bit.
            message
                .priced(|symbol| price(cdf(symbol as f64 + 0.5) - cdf(symbol as f64 - 0.5)) + 0.05)
        };
        for (mean, scale) in [(0.0, 1e-300), (63.0, 0.01), (20.0, 9.0), (-1e300, 1e300)] {
            let gaussian = |x: f64| libm::erfc((mean - x) / scale / 2_f64.sqrt()) / 2.0;
            let laplace =
                |x: f64| 0.5 - (x - mean).signum() * (-(x - mean).abs() / scale).exp_m1() / 2.0;
            let logistic = |x: f64| 1.0 / (1.0 + ((mean - x) / scale).exp());
            let cauchy = |x: f64| 0.5 + ((x - mean) / scale).atan() / PI;
            let cdfs: [&dyn Fn(f64) -> f64; 4] = [&gaussian, &laplace, &logistic, &cauchy];
            let curves = [Curve::gaussian, Curve::laplace, Curve::logistic, Curve::cauchy];
            let curves = curves.map(|curve| (1.0, curve(mean, scale).unwrap()));
            for ((_, curve), cdf) in curves.into_iter().zip(cdfs) {
                message.check_as(support.quantize(curve), value, by_cdf(cdf));
            }
            let mixed = |x: f64| cdfs.iter().map(|cdf| cdf(x)).sum::<f64>() / 4.0;
            message.check_as(
                support.quantize(Mixture::new(&curves).unwrap()),
                value,
                by_cdf(&mixed),
            );
            message.check_as(support.with_escape().quantize(logistic), value, by_cdf(&logistic));
        }

        let counts = histogram(message.symbols()).map(f64::from);
        let bound = message.priced(|symbol| price(counts[symbol] / message.length()));
        message.check(Categorical::from_probabilities(&counts).unwrap(), bound);
        message.check(
            Categorical::from_logits(&counts.map(|count| count.ln() as f32)).unwrap(),
            bound,
        );

        for success in [0.0_f64, 0.3, 1.0] {
            let trials = SYMBOLS - 1;
            let binomial = |symbol: usize| {
                let ways: f64 =
                    (0..symbol).map(|taken| (trials - taken) as f64 / (taken + 1) as f64).product();
                ways * success.powi(symbol as i32) * (1.0 - success).powi((trials - symbol) as i32)
            };
            message.check(
                Binomial::new(trials, success).unwrap(),
                message.priced(|symbol| price(binomial(symbol))),
            );
            let bound = message.priced(|symbol| price([1.0 - success, success][symbol % 2]));
            message.check_as(Bernoulli::new(success).unwrap(), |symbol| symbol % 2 == 1, bound);
        }
    }
}
