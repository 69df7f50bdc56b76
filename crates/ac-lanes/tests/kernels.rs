//! Every kernel against `ac-core`'s coder, and against each other.
//!
//! With `AC_REQUIRE_KERNEL=avx512`, a processor that lacks that kernel fails instead of skipping it.

use ac_core::format::{Exact, Registers};
use ac_core::{Encode, Encoder};
use ac_io::CounterCarry;
use ac_lanes::{Coder, Error, Kernel, Model, Table};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

const MODELS: [Model; 1] = [Model::Static];

fn coders(lanes: usize) -> impl Iterator<Item = Coder> {
    Kernel::available()
        .map(move |kernel| Coder::new().with_kernel(kernel).with_lanes(lanes).unwrap())
}

/// Bytes from `alphabet` values; the higher the `skew`, the more the first few dominate.
fn sample(seed: u64, length: usize, alphabet: u32, skew: i32) -> Vec<u8> {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let stride = random.random::<u8>() | 1;
    let mut rank = || (random.random::<f64>().powi(skew) * f64::from(alphabet)) as u8;
    (0..length).map(|_| rank().wrapping_add(seed as u8).wrapping_mul(stride)).collect()
}

/// The code as the format lays it out, made of one `ac-core` encoder per lane.
fn reference(table: &Table, symbols: &[u8], lanes: usize) -> Vec<u8> {
    let counts = table.counts();
    let lower: Vec<u32> = (0..256).map(|symbol| counts[..symbol].iter().sum()).collect();
    let format = Registers::<u32, 65536, 2, Exact>::new();
    let mut encoders = vec![Encoder::with_format(CounterCarry::new(Vec::new()), format); lanes];
    let mut askers: Vec<usize> = Vec::new();
    for (index, symbol) in symbols.iter().map(|&symbol| usize::from(symbol)).enumerate() {
        let encoder = &mut encoders[index % lanes];
        let before = encoder.checkpoint().position;
        encoder.encode_interval(lower[symbol]..lower[symbol] + counts[symbol], 65536).unwrap();
        askers.extend((before..encoder.checkpoint().position).map(|_| index % lanes));
    }
    let streams = encoders.into_iter().map(|mut encoder| {
        // The lowest intervals push the base out of the register unchanged.
        (0..3).for_each(|_| encoder.encode_interval(0..1, 65536).unwrap());
        encoder.finish().unwrap()
    });
    let streams: Vec<Vec<u8>> = streams.collect();
    let mut digits: Vec<_> = streams.iter().map(|stream| stream.chunks(2)).collect();
    let mut next = |lane: usize| digits[lane].next().map(|digit| [digit[1], digit[0]]).unwrap();
    let mut code = vec![lanes.ilog2() as u8];
    for lane in 0..lanes {
        let (first, second) = (next(lane), next(lane));
        code.extend(second.into_iter().chain(first));
    }
    code.extend(askers.into_iter().flat_map(next));
    code
}

fn check_against_core(table: &Table, symbols: &[u8], lanes: usize, misalignment: usize) {
    let expected = reference(table, symbols, lanes);
    let shifted = [&vec![0; misalignment][..], symbols].concat();
    for mut coder in coders(lanes) {
        let mut code = vec![0xAA; misalignment];
        coder.encode(table, &shifted[misalignment..], &mut code).unwrap();
        assert!(code[misalignment..] == expected, "{} symbols in {lanes} lanes", symbols.len());
        let mut decoded = vec![0; shifted.len()];
        let used = coder.decode(table, &code[misalignment..], &mut decoded[misalignment..]);
        assert_eq!(used, Ok(expected.len()));
        assert!(decoded == shifted, "{} symbols in {lanes} lanes", symbols.len());
    }
}

#[test]
fn the_kernels_under_test_are_named() {
    let names: Vec<&str> = Kernel::available().map(Kernel::name).collect();
    // Straight to the stream, so that it shows even when the test passes.
    std::io::Write::write_all(&mut std::io::stderr(), format!("kernels: {names:?}\n").as_bytes())
        .unwrap();
    let required = std::env::var("AC_REQUIRE_KERNEL").unwrap_or("portable".into());
    assert!(names.contains(&required.as_str()));
    assert_eq!("auto".parse(), Ok(Kernel::default()));
    assert_eq!("neon".parse::<Kernel>(), Err(Error::UnknownKernel));
}

#[test]
fn every_short_length_and_alignment_matches_the_core_coder() {
    let symbols = sample(1, 400, 256, 3);
    let table = Table::from_data(&symbols).unwrap();
    for lanes in [1, 4, 32, 64, 128] {
        for length in 0..=symbols.len() {
            check_against_core(&table, &symbols[..length], lanes, length % 67);
        }
    }
}

#[test]
fn carries_cross_chunks() {
    // Decoding 0x8000 0000 0000 … gives symbols whose base stays just under one half until the end.
    let table = Table::from_counts(&[1, 1, 1]).unwrap();
    let digits = [&[0x80][..], &[0; 400], &[0x55; 40]].concat();
    let format = Registers::<u32, 65536, 2, Exact>::new();
    let mut decoder =
        ac_core::Decoder::with_format(ac_io::SliceSource::new(&digits), format).unwrap();
    let third = |target: u32| {
        ((target / 21845) as u8, target / 21845 * 21845..(target / 21845 + 1) * 21845)
    };
    let lane: Vec<u8> = (0..2100)
        .map(|_| ac_core::Decode::decode_interval(&mut decoder, 65536, third).unwrap())
        .collect();
    for lanes in [1, 32] {
        let symbols: Vec<u8> = lane.iter().flat_map(|&symbol| vec![symbol; lanes]).collect();
        check_against_core(&table, &symbols, lanes, 0);
    }
}

#[test]
fn a_symbol_outside_the_table_is_named_and_nothing_is_written() {
    let table = Table::from_counts(&[1, 0, 1]).unwrap();
    for index in [0, 777, 70_000, 70_009] {
        let mut symbols = vec![2; 70_010];
        symbols[index] = if index == 777 { 200 } else { 1 };
        for mut coder in coders(128) {
            let mut code = vec![9];
            assert_eq!(
                coder.encode(&table, &symbols, &mut code),
                Err(Error::SymbolOutsideModel { index })
            );
            assert_eq!(code, [9]);
        }
    }
}

#[test]
fn bad_tables_and_lane_counts_are_refused() {
    for counts in [&[][..], &[0, 0], &[1; 257]] {
        assert_eq!(Table::from_counts(counts), Err(Error::InvalidCounts));
    }
    for lanes in [0, 3, 256] {
        assert_eq!(Coder::new().with_lanes(lanes).err(), Some(Error::InvalidLanes));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn each_lane_is_the_core_coder(
        seed: u64,
        length in prop_oneof![0..3000_usize, 0..150_000_usize],
        alphabet in prop_oneof![1..=256_u32, 1..=9_u32],
        skew in prop_oneof![1..4, 4..400],
        lanes_log in prop_oneof![0..5_u32, 5..8_u32, 5..8_u32],
        misalignment in 0..64_usize,
    ) {
        let symbols = sample(seed, length + 1, alphabet, skew);
        let table = Table::from_data(&symbols).unwrap();
        check_against_core(&table, &symbols[..length], 1 << lanes_log, misalignment);
    }

    #[test]
    fn tables_keep_every_symbol_and_rebuild_from_their_counts(
        counts in prop::collection::vec(prop_oneof![0..3_u32, 0..70_000_u32, any::<u32>()], 1..=256),
    ) {
        prop_assume!(counts.iter().any(|&count| count > 0));
        let table = Table::from_counts(&counts).unwrap();
        prop_assert_eq!(table.counts().iter().sum::<u32>(), 65_535);
        prop_assert!(counts.iter().zip(table.counts()).all(|(&given, kept)| (given > 0) == (kept > 0)));
        prop_assert_eq!(Table::from_counts(&table.counts()).unwrap(), table);
    }

    #[test]
    fn kernels_agree_on_each_model_and_on_damage(
        seed: u64,
        length in prop_oneof![0..300_usize, 0..90_000_usize],
        alphabet in 1..=256_u32,
        skew in prop_oneof![1..4, 4..400],
        lanes_log in prop_oneof![0..5_u32, 5..8_u32, 5..8_u32],
        place: prop::sample::Index,
        flip in 1..=255_u8,
    ) {
        let data = sample(seed, length, alphabet, skew);
        for model in MODELS {
            let outcomes: Vec<_> = coders(1 << lanes_log).map(|mut coder| {
                let (mut code, mut decoded) = (Vec::new(), vec![0; length]);
                coder.compress(model, &data, &mut code);
                let followed = [&code[..], &[0xFF; 3]].concat();
                assert_eq!(coder.decompress(model, &followed, &mut decoded), Ok(code.len()));
                assert!(decoded == data);
                let place = place.index(code.len());
                assert!(coder.decompress(model, &code[..place], &mut decoded).is_err());
                code[place] ^= flip;
                let damaged = coder.decompress(model, &code, &mut decoded).ok().map(|_| decoded);
                (code, damaged)
            }).collect();
            prop_assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]));
        }
    }
}
