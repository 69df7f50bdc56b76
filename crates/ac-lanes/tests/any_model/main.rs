//! The encoder and decoder for any model: every kernel against a plain encoder made of `ac-core`'s.

mod calls;
mod damage;
mod errors;
mod pieces;
mod plain;
mod tolerance;

use calls::{Call, Kind};
use pieces::{decode, encode, encoders};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use ac_lanes::{Decoder, Encoder, Kernel};

fn seeded(cases: u32) -> ProptestConfig {
    let config = ProptestConfig::default();
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { config.cases } else { cases };
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(13), failure_persistence: None, ..config }
}

fn message() -> impl Strategy<Value = Vec<Call>> {
    let call = (prop::sample::select(&Kind::ALL[..]), any::<u64>(), 0..400_usize);
    vec(call.prop_map(|(kind, seed, length)| Call::new(kind, seed, length)), 0..4)
}

/// Encodes and decodes on each kernel, in pieces of these sizes.
fn check(calls: &[Call], lanes: usize, check_every: Option<u32>, pieces: [usize; 2]) {
    let expected = plain::encode(calls, lanes, check_every);
    for (kernel, mut encoder) in encoders(lanes, check_every) {
        calls.iter().for_each(|call| encode(&mut encoder, call, pieces[0]).unwrap());
        assert!(encoder.finish() == expected, "{kernel} writes other bytes");

        let followed = [&expected[..], b"more"].concat();
        let decoder = Decoder::new(&followed).unwrap().with_kernel(kernel);
        let mut decoder = check_every.into_iter().fold(decoder, Decoder::with_check_every);
        for call in calls {
            let decoded = decode(&mut decoder, call, pieces[1]).unwrap();
            assert!(decoded == call.symbols, "{kernel} decodes {:?} wrongly", call.kind);
        }
        assert_eq!(decoder.finish(), Ok(expected.len()));
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn each_lane_is_the_core_coder_in_any_pieces(
        calls in message(),
        lanes_log in 0..8_u32,
        check_every in prop::option::of(0..70_u32),
        pieces in [1..500_usize, 1..500],
    ) {
        check(&calls, 1 << lanes_log, check_every, pieces);
    }
}

#[test]
fn every_model_fills_every_kernels_vectors() {
    for (seed, kind) in (0..).zip(Kind::ALL) {
        check(&[Call::new(kind, seed, 311)], 128, None, [311, 311]);
    }
}

#[test]
fn carries_cross_chunks() {
    let calls = [Call::new(Kind::Bernoulli, 1, 66_000), Call::new(Kind::Bank, 2, 100)];
    check(&calls, 16, None, [50_001, 66_000]);
}

/// The plain encoder shares its floats with the kernels, so this holds both to one platform's.
#[test]
fn the_bytes_are_the_same_on_every_platform() {
    let mut encoder = Encoder::new().with_check_every(100);
    for seed in 0..6 {
        for kind in Kind::ALL {
            encode(&mut encoder, &Call::new(kind, seed, 100), 100).unwrap();
        }
    }
    let code = encoder.finish();
    assert_eq!((code.len(), crc32fast::hash(&code)), (5164, 4_119_422_751));
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[test]
fn a_thread_that_flushes_subnormals_writes_the_same_bytes() {
    use std::hint::black_box;

    let kinds = [Kind::WildCurve, Kind::WildMixture, Kind::Bernoulli];
    let calls: Vec<Call> =
        (0..12).map(|seed| Call::new(kinds[seed % 3], seed as u64, 200)).collect();
    for kernel in Kernel::available() {
        let code = || {
            let mut encoder = Encoder::new().with_kernel(kernel);
            calls.iter().for_each(|call| encode(&mut encoder, call, 200).unwrap());
            let tails =
                ac_lanes::Frequencies::from_probabilities(black_box(&[1.0_f32, 1e-40])).unwrap();
            let bank = ac_lanes::Bank::new([tails]).unwrap();
            encoder.encode(bank.select(&[0]), &[1]).unwrap();
            encoder.finish()
        };
        let flushed = no_denormals::no_denormals(|| black_box(&code as &dyn Fn() -> Vec<u8>)());
        assert!(flushed == code(), "{kernel}");
    }
}

#[test]
fn symbols_and_indexes_may_be_of_any_narrow_type() {
    let bank = ac_lanes::Bank::from_symbols(3, &[2_u8], &[7_u8, 200, 255]).unwrap();
    let bytes: Vec<u8> = (0..1500).map(|index| [7, 200, 255, 3][index % 4]).collect();
    let (words, signed): (Vec<u16>, Vec<i32>) =
        bytes.iter().map(|&b| (u16::from(b), i32::from(b))).unzip();
    for (kernel, encoder) in encoders(32, None) {
        let mut all = [encoder.clone(), encoder.clone(), encoder];
        all[0].encode(bank.select(&[2_usize; 1500]), &bytes).unwrap();
        all[1].encode(bank.select(&[2_i64]), &words).unwrap();
        all[2].encode(bank.select(&[2_u16; 1500]), &signed).unwrap();
        let [code, second, third] = all.map(Encoder::finish);
        assert!(code == second && code == third);

        let mut decoder = Decoder::new(code).unwrap().with_kernel(kernel);
        let (mut first, mut rest) = ([0_u8; 700], [0_u16; 800]);
        decoder.decode(bank.select(&[2_i32; 700]), &mut first).unwrap();
        decoder.decode(bank.select(&[2_u32]), &mut rest).unwrap();
        assert!(first == bytes[..700] && rest == words[700..]);
    }
}
