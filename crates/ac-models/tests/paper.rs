//! The worked examples and tables of Said's paper.

use ac_core::format::{Bytes32, Exact, Registers};
use ac_core::real::{self, BigRational, Event, Interval};
use ac_core::{Decode, Encode, Encoder};
use ac_io::BufferCarry;
use ac_models::search::{Bisection, Lookup, Optimal, Quantile, Sequential};
use ac_models::tree::Huffman;
use ac_models::{CountTree, DecisionTree, Static, cost};
use rand::{Rng, SeedableRng};

const MESSAGE: [usize; 6] = [2, 1, 0, 0, 1, 3];
const SIX_SYMBOLS: [u32; 6] = [4, 8, 10, 15, 19, 65];

fn source() -> Static {
    Static::from_counts(&[2, 5, 2, 1]).unwrap()
}

fn decimal(text: &str) -> BigRational {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    format!("{whole}{fraction}/1{}", "0".repeat(fraction.len())).parse().unwrap()
}

fn interval(base: &str, length: &str) -> Interval<BigRational> {
    Interval { base: decimal(base), length: decimal(length) }
}

fn encoded<R: real::Real>(radix: u32) -> real::Encoder<R> {
    let mut encoder = real::Encoder::new(radix).unwrap().traced();
    encoder.encode_all(&mut source(), MESSAGE).unwrap();
    encoder
}

fn spelled(digits: &[u32]) -> String {
    digits.iter().map(|digit| format!("{digit:X}")).collect()
}

#[test]
fn the_intervals_nest_down_to_0_7426() {
    let bases = ["0.7", "0.74", "0.74", "0.74", "0.7408", "0.7426"];
    let lengths = ["0.2", "0.1", "0.02", "0.004", "0.002", "0.0002"];
    let mut encoder = real::Encoder::new(2).unwrap();
    for step in 0..6 {
        encoder.encode(&mut source(), MESSAGE[step]).unwrap();
        assert_eq!(encoder.interval(), interval(bases[step], lengths[step]));
    }
    assert_eq!(encoder.interval().end(), decimal("0.7428"));
}

#[test]
fn the_codes_are_those_printed() {
    assert_eq!(spelled(&encoded::<BigRational>(2).finish()), "1011111000100");
    assert_eq!(spelled(&encoded::<BigRational>(16).finish()), "BE20");
    assert_eq!(spelled(&encoded::<BigRational>(3).finish()), "20200111");
    assert_eq!(spelled(&encoded::<f64>(2).finish()), "1011111000100");
    assert_eq!(spelled(&encoded::<f64>(16).finish()), "BE20");
}

#[test]
fn the_hexadecimal_trace_is_the_printed_table() {
    let expected = [
        (Event::Narrowed, "0.7", "0.2"),
        (Event::Narrowed, "0.74", "0.1"),
        (Event::Narrowed, "0.74", "0.02"),
        (Event::Digit(11), "0.84", "0.32"),
        (Event::Narrowed, "0.84", "0.064"),
        (Event::Narrowed, "0.8528", "0.032"),
        (Event::Digit(13), "0.6448", "0.512"),
        (Event::Narrowed, "1.1056", "0.0512"),
        (Event::Carry, "0.1056", "0.0512"),
        (Event::Digit(1), "0.6896", "0.8192"),
        (Event::ValueChosen, "1", "0"),
        (Event::Carry, "0", "0"),
        (Event::Digit(0), "0", "0"),
    ];
    let expected = expected.map(|(event, base, length)| (event, interval(base, length)));
    assert_eq!(encoded::<BigRational>(16).finish_traced().1, expected);
}

#[test]
fn decoding_goes_on_past_the_end() {
    let values = [
        "0.74267578125",
        "0.21337890625",
        "0.0267578125",
        "0.1337890625",
        "0.6689453125",
        "0.937890625",
        "0.37890625",
        "0.3578125",
    ];
    let code = encoded::<BigRational>(2).finish();
    let mut decoder = real::Decoder::<BigRational>::new(2, &code).unwrap();
    for (value, symbol) in values.into_iter().zip([2, 1, 0, 0, 1, 3, 1, 1]) {
        assert_eq!(decoder.normalized_value(), decimal(value));
        assert_eq!(decoder.decode(&mut source()), Ok(symbol));
    }
}

#[test]
fn rescaling_on_the_way_changes_nothing() {
    let edges = ["0", "0.2", "0.7", "0.9", "1"];
    let narrow = |interval: Interval<_>, symbols: &[usize]| {
        symbols.iter().fold(interval, |interval, &s| {
            interval.narrowed(decimal(edges[s]), decimal(edges[s + 1]))
        })
    };
    let first = narrow(Interval::unit(), &MESSAGE[..2]).rescaled(decimal("0.74"), decimal("10"));
    let second = narrow(first, &MESSAGE[2..4]).rescaled(decimal("0"), decimal("25"));
    let last = narrow(second, &MESSAGE[4..]);
    assert_eq!(last, interval("0.65", "0.05"));
    let undone =
        last.rescaled(decimal("0"), decimal("0.004")).rescaled(-decimal("0.74"), decimal("1"));
    assert_eq!(undone, interval("0.7426", "0.0002"));
}

/// The table starts from a length of 256 and floors each length on its own. The appendix does
/// neither, so each printed row is checked as one step of our exact rule from the row before.
#[test]
fn the_eight_bit_table_follows_from_the_exact_rule() {
    let edges = [0, 51, 179, 230, 256];
    let step = |length: u64, counts: std::ops::Range<u32>| {
        // A wider register, brought to this length, does not renormalize and so shows the products.
        let format = Registers::<u32, 65536, 2, Exact>::new();
        let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), format);
        encoder.encode_interval(0..1, 65535).unwrap();
        encoder.encode_interval(0..length as u32, 65536).unwrap();
        assert_eq!(encoder.checkpoint().length, length << 16);
        encoder.encode_interval(counts, 256).unwrap();
        let after = encoder.checkpoint();
        (after.base >> 16, after.length >> 16, (after.base + after.length) >> 16)
    };
    let run = |as_difference: bool| {
        let (mut base, mut length, mut scale, mut rows) = (0, 256, 256.0, Vec::new());
        for symbol in MESSAGE {
            let (offset, floored, end) = step(length, edges[symbol]..edges[symbol + 1]);
            (base, length) = (base + offset, if as_difference { end - offset } else { floored });
            while length <= 128 {
                (base, length, scale) = (2 * base, 2 * length, 2.0 * scale);
            }
            rows.push((base as f64 / scale, length as f64 / scale));
        }
        rows
    };
    let printed = [
        (0.69921875, 0.19921875),
        (0.73828125, 0.099609375),
        (0.73828125, 0.01953125),
        (0.73828125, 0.0037841796875),
        (0.7390289306640625, 0.00189208984375),
        (0.74072265625, 0.00019073486328125),
    ];
    assert_eq!(run(false), printed);
    assert_eq!(run(true)[5], (0.74072265625, 0.0001983642578125));
}

#[test]
fn the_tree_counters_are_those_printed() {
    let mut tree = DecisionTree::new(6).unwrap();
    let message = (0..6).flat_map(|symbol| vec![symbol; SIX_SYMBOLS[symbol] as usize - 1]);
    let as_decisions = cost::of_message(&mut tree, message.clone()).unwrap();
    assert_eq!(tree.counters(), [121, 4, 8, 22, 15, 19]);
    assert_eq!(tree.with_shape(Huffman::default()).counters(), [121, 4, 12, 22, 15, 56]);
    // Splitting a symbol into decisions loses nothing.
    assert!(
        (as_decisions - cost::of_message(&mut CountTree::new(6).unwrap(), message).unwrap()).abs()
            < 1e-9
    );
}

#[test]
fn the_searches_make_the_printed_numbers_of_tests() {
    let table = || Static::from_counts(&SIX_SYMBOLS).unwrap();
    let rounded = |tests: f64| format!("{tests:.3}");
    assert_eq!(rounded(table().with_search(Bisection).tests_per_symbol()), "2.843");
    assert_eq!(rounded(table().with_search(Optimal::default()).tests_per_symbol()), "2.025");
    // Printed as 2.083, with a sixth test for symbol 0 that five have already decided.
    assert_eq!(rounded(table().with_search(Sequential).tests_per_symbol()), "2.050");
    assert_eq!(rounded(table().with_search(Quantile::default()).tests_per_symbol()), "2.025");
}

#[test]
fn the_look_up_table_is_the_printed_one() {
    let table = Static::from_probabilities(&[0.2, 0.5, 0.2, 0.1])
        .unwrap()
        .with_search(Lookup::with_bits(3));
    let entries: Vec<_> = table.search().entries().collect();
    assert_eq!(entries, [0..=0, 0..=1, 1..=1, 1..=1, 1..=1, 1..=2, 2..=2, 2..=3]);
}

#[test]
fn code_values_are_uniform() {
    const CODES: usize = 4000;
    let mut model = Static::from_counts(&[65, 20, 10, 5]).unwrap();
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let mut draw = || {
        ac_core::Distribution::find(
            &Static::from_counts(&[65, 20, 10, 5]).unwrap(),
            random.random_range(0..100),
        )
        .0
    };
    let messages: Vec<Vec<usize>> = (0..CODES).map(|_| (0..40).map(|_| draw()).collect()).collect();
    // Kolmogorov's distance from the straight line; a uniform sample exceeds 0.026 once in a hundred.
    let distance = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        values
            .iter()
            .enumerate()
            .map(|(rank, value)| (value - rank as f64 / CODES as f64).abs())
            .fold(0.0, f64::max)
    };
    let coded = messages.iter().map(|message| {
        let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), Bytes32::new());
        encoder.encode_all(&mut model, message.iter().copied()).unwrap();
        encoder
            .finish()
            .unwrap()
            .iter()
            .rev()
            .fold(0.0, |value, &digit| (value + f64::from(digit)) / 256.0)
    });
    assert!(distance(coded.collect()) < 0.026);
    let uncoded = messages
        .iter()
        .map(|message| message.iter().rev().fold(0.0, |value, &s| (value + s as f64) / 4.0));
    assert!(distance(uncoded.collect()) > 0.3);
}
