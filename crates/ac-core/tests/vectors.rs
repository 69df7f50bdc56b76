//! Conformance with the paper's appendix run on unbounded integers, with FastAC, and with T.88.

use ac_core::format::{Bytes32, Exact, Multiply, Registers, Truncated};
use ac_core::{Decode, Decoder, Encode, Encoder, Format, Sink, mq};
use ac_io::{BufferCarry, CounterCarry, SliceSource};
use ac_models::Static;
use proptest::prelude::*;
use serde::Deserialize;

#[derive(Deserialize)]
struct Row {
    name: String,
    radix: u64,
    digits: u32,
    multiply: String,
    counts: Vec<u32>,
    symbols: Vec<usize>,
    base: Vec<u64>,
    length: u64,
}

fn encode<F: Format, S: Sink<F>>(sink: S, model: &Static, symbols: &[usize]) -> S::Output {
    let mut encoder = Encoder::with_format(sink, F::default());
    encoder.encode_all(&mut &*model, symbols.iter().copied()).unwrap();
    encoder.finish().unwrap()
}

fn decode<F: Format>(code: &[u8], model: &Static, count: usize) -> Vec<usize> {
    let mut decoder = Decoder::with_format(SliceSource::new(code), F::default()).unwrap();
    (0..count).map(|_| decoder.decode(&mut &*model).unwrap()).collect()
}

fn check<F: Format>(row: &Row) {
    let name = format!("{}: {}^{} {}", row.name, row.radix, row.digits, row.multiply);
    let model = Static::from_counts(&row.counts).unwrap();
    let code = encode::<F, _>(BufferCarry::new(Vec::new()), &model, &row.symbols);
    assert_eq!(code, encode::<F, _>(CounterCarry::new(Vec::new()), &model, &row.symbols), "{name}");

    let width = [1, 2, 4].into_iter().find(|width| F::RADIX <= 1 << (8 * width)).unwrap();
    let digits: Vec<u64> = code
        .chunks(width)
        .map(|bytes| bytes.iter().fold(0, |v, &b| v << 8 | u64::from(b)))
        .collect();
    assert!(digits.len() <= row.base.len() - row.digits as usize + 2, "{name}");
    for continuation in [0, F::RADIX - 1] {
        let mut value = digits.clone();
        value.resize(row.base.len(), continuation);
        let above_base = value.iter().zip(&row.base).fold(0, |difference, (&value, &base)| {
            difference * i128::from(F::RADIX) + i128::from(value) - i128::from(base)
        });
        assert!((0..i128::from(row.length)).contains(&above_base), "{name}");
    }

    let base: Vec<u8> =
        row.base.iter().flat_map(|d| d.to_be_bytes()[8 - width..].to_vec()).collect();
    assert_eq!(decode::<F>(&base, &model, row.symbols.len()), row.symbols, "{name}");
    assert_eq!(decode::<F>(&code, &model, row.symbols.len()), row.symbols, "{name}");
}

fn check_in_its_format<M: Multiply>(row: &Row) {
    match (row.radix, row.digits) {
        (2, 8) => check::<Registers<u8, 2, 8, M>>(row),
        (2, 16) => check::<Registers<u16, 2, 16, M>>(row),
        (2, 32) => check::<Registers<u32, 2, 32, M>>(row),
        (3, 20) => check::<Registers<u32, 3, 20, M>>(row),
        (4, 16) => check::<Registers<u32, 4, 16, M>>(row),
        (10, 9) => check::<Registers<u32, 10, 9, M>>(row),
        (16, 8) => check::<Registers<u32, 16, 8, M>>(row),
        (256, 4) => {
            check::<Registers<u32, 256, 4, M>>(row);
            check::<Registers<u64, 256, 4, M>>(row);
        }
        (65536, 2) => check::<Registers<u32, 65536, 2, M>>(row),
        (256, 8) => check::<Registers<u64, 256, 8, M>>(row),
        (65536, 4) => check::<Registers<u64, 65536, 4, M>>(row),
        (0x1_0000_0000, 2) => check::<Registers<u64, { 1 << 32 }, 2, M>>(row),
        format => panic!("no type for {format:?}"),
    }
}

#[test]
fn all_integer_vectors_pass() {
    let lines = include_str!("data/integer.jsonl").lines();
    let rows: Vec<Row> = lines.map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(rows.len(), 144);
    for row in &rows {
        match row.multiply.as_str() {
            "exact" => check_in_its_format::<Exact>(row),
            _ => check_in_its_format::<Truncated>(row),
        }
    }
}

#[test]
fn fastac_code_decodes_and_is_reproduced_but_for_its_ending() {
    #[derive(Deserialize)]
    struct Vector {
        counts: Vec<u32>,
        code_hex: String,
    }
    let vector: Vector = serde_json::from_str(include_str!("data/fastac.json")).unwrap();
    let theirs = from_hex(&vector.code_hex);
    let model = Static::from_counts(&vector.counts).unwrap();

    // The text is xargs.1 of the Canterbury corpus, known here by its length and FNV-1a hash.
    let text = decode::<Bytes32>(&theirs, &model, 4227);
    let hash = text.iter().fold(0x811c_9dc5_u32, |h, &s| (h ^ s as u32).wrapping_mul(0x0100_0193));
    assert_eq!(hash, 0x6580_111d);

    let ours = encode::<Bytes32, _>(BufferCarry::new(Vec::new()), &model, &text);
    assert!(ours.len() <= theirs.len());
    assert_eq!(ours[..theirs.len() - 2], theirs[..theirs.len() - 2]);
}

#[test]
fn the_mq_coder_gives_the_published_sequence() {
    #[derive(Deserialize)]
    struct Vector {
        decisions_hex: String,
        code_hex: String,
    }
    let vector: Vector = serde_json::from_str(include_str!("data/mq.json")).unwrap();
    let bytes = from_hex(&vector.decisions_hex);
    let bits: Vec<bool> =
        bytes.iter().flat_map(|byte| (0..8).map(move |at| byte << at & 0x80 != 0)).collect();
    assert_eq!(mq_round_trip(&bits, 1), from_hex(&vector.code_hex));
}

fn mq_round_trip(bits: &[bool], contexts: usize) -> Vec<u8> {
    let fresh = || {
        (0..contexts)
            .map(|state| mq::Context::with_state(state as u8, false).unwrap())
            .collect::<Vec<_>>()
    };
    let (mut encoder, mut models) = (mq::Encoder::new(), fresh());
    bits.iter().enumerate().for_each(|(at, &bit)| encoder.encode(&mut models[at % contexts], bit));
    let code = encoder.finish();
    let (mut decoder, mut models) = (mq::Decoder::new(&code), fresh());
    assert!(
        bits.iter().enumerate().all(|(at, &bit)| decoder.decode(&mut models[at % contexts]) == bit)
    );
    code
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn mq_codes_round_trip_and_hold_no_marker(bytes: Vec<u8>, bias: u8, contexts in 1..=47_usize) {
        // Decoding arbitrary bytes gives bits whose code has the same runs of FF and carries.
        let wild: Vec<u8> = bytes.iter().flat_map(|&byte| [byte, if byte < bias { 0xFF } else { 0 }, byte / 2]).collect();
        let (mut decoder, mut context) = (mq::Decoder::new(&wild), mq::Context::default());
        let bits: Vec<bool> = (0..40 * bytes.len()).map(|_| decoder.decode(&mut context)).collect();
        for code in [mq_round_trip(&bits, 1), mq_round_trip(&bits, contexts)] {
            prop_assert!(code[..code.len() - 1].windows(2).all(|pair| pair[0] != 0xFF || pair[1] <= 0x8F));
        }
    }
}

fn from_hex(text: &str) -> Vec<u8> {
    (0..text.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&text[at..at + 2], 16).unwrap())
        .collect()
}
