//! Every kernel against `ac-core`'s coder, and against each other.
//!
//! With `AC_REQUIRE_KERNEL=avx512`, a processor that lacks that kernel fails instead of skipping it.

use ac_core::format::{Exact, Registers};
use ac_core::{Encode, Encoder};
use ac_io::CounterCarry;
use ac_lanes::{Coder, Error, IntegerDecoder, IntegerEncoder, Kernel, Method, Model, Table};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

const MODELS: [Model; 4] = [Model::Static, Model::Adaptive, Model::Order1, Model::Auto];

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
    let format = Registers::<u32, 65536, 2, Exact>::new();
    let mut encoders = vec![Encoder::with_format(CounterCarry::new(Vec::new()), format); lanes];
    let mut askers: Vec<usize> = Vec::new();
    for (index, symbol) in symbols.iter().enumerate() {
        let encoder = &mut encoders[index % lanes];
        let before = encoder.checkpoint().position;
        encoder.encode_interval(table.interval(*symbol), 65536).unwrap();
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

/// Between them, these take every path of the integer code, in one vector and in several.
#[test]
fn kernels_agree_on_integer_codes() {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let mut past = [0; 2];
    let mut ringing = |_| {
        past = [
            (3 * past[0] - 2 * past[1] + past[1] / 8) / 2 + (random.random::<i32>() >> 19),
            past[0],
        ];
        past[0]
    };
    let series: Vec<i32> = (0..21_001).map(&mut ringing).collect();
    let patchy = |(at, &value): (usize, &i32)| match at / 10 % 4 {
        0 => i32::MIN,
        1 => 77_777 + value % 3,
        _ => value << 9,
    };
    let grid: Vec<i32> = series[..6200].iter().enumerate().map(patchy).collect();
    for (values, row) in [(&series, None), (&grid, Some(40))] {
        let codes = Kernel::available().map(|kernel| {
            let (mut code, mut decoded) = (Vec::new(), vec![0; values.len()]);
            IntegerEncoder::new().with_kernel(kernel).encode(values, row, &mut code);
            let decoder = IntegerDecoder::new(&code, values.len()).unwrap();
            decoder.with_kernel(kernel).decode(&mut decoded).unwrap();
            assert!(decoded == *values, "{kernel}");
            code
        });
        let codes: Vec<Vec<u8>> = codes.collect();
        assert!(codes.iter().all(|code| *code == codes[0]));
        // Only a filter, or contexts and a bin for the lump, get so far.
        assert!(8 * codes[0].len() < 27 * values.len() / 2, "{}", codes[0].len());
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
    for lanes in [1, 4, 8, 32, 64, 128] {
        for length in 0..=symbols.len() {
            check_against_core(&table, &symbols[..length], lanes, length % 67);
        }
    }
}

#[test]
fn tables_of_any_crowding_match_the_core_coder() {
    // The more narrow symbols lie side by side, the more thorough a search the decoder needs.
    for narrow in [3, 40, 255] {
        let table = Table::from_counts(&[vec![10_000], vec![1; narrow]].concat()).unwrap();
        let symbols: Vec<u8> = (0..2000).map(|index| (index * 7 % (narrow + 1)) as u8).collect();
        check_against_core(&table, &symbols, 128, 0);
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
        (0..3)
            .map(|byte| (byte, table.interval(byte)))
            .find(|(_, part)| part.contains(&target))
            .unwrap()
    };
    let lane: Vec<u8> = (0..2100)
        .map(|_| ac_core::Decode::decode_interval(&mut decoder, 65536, third).unwrap())
        .collect();
    for lanes in [1, 32, 64] {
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
fn bad_tables_lane_counts_and_strides_are_refused() {
    for counts in [&[][..], &[0, 0], &[1; 257]] {
        assert_eq!(Table::from_counts(counts), Err(Error::InvalidCounts));
    }
    for lanes in [0, 3, 256] {
        assert_eq!(Coder::new().with_lanes(lanes).err(), Some(Error::InvalidLanes));
    }
    for stride in [0, 257] {
        assert_eq!(Coder::new().with_stride(stride).err(), Some(Error::InvalidStride));
    }
}

fn compressed(coder: &mut Coder, model: Model, data: &[u8]) -> (Method, Vec<u8>) {
    let (mut code, mut decoded) = (Vec::new(), vec![0; data.len()]);
    let method = coder.compress(model, data, &mut code);
    let followed = [&code[..], &[0xFF; 3]].concat();
    assert_eq!(coder.decompress(method, &followed, &mut decoded), Ok(code.len()));
    assert!(decoded == data && code.len() <= data.len());
    (method, code)
}

#[test]
fn a_sampled_table_misses_no_byte_and_no_column() {
    let mut data = sample(2, 300_001, 9, 2);
    // A byte that occurs once, anywhere, and one that fills every eighth place.
    (0..=255).for_each(|byte| data[usize::from(byte) * 1171 + 1] = byte);
    data.iter_mut().step_by(8).for_each(|byte| *byte = 200);
    data[300_000] = 201;
    let mut exact = Vec::new();
    Coder::new().encode(&Table::from_data(&data).unwrap(), &data, &mut exact).unwrap();
    let codes: Vec<_> =
        coders(128).map(|mut coder| compressed(&mut coder, Model::Static, &data)).collect();
    assert!(codes.iter().all(|code| *code == codes[0] && code.1.len() < exact.len() + 200));
}

#[test]
fn auto_finds_what_suits_the_data() {
    let (noise, skewed) = (sample(3, 200_000, 256, 1), sample(4, 200_000, 30, 3));
    let chained =
        skewed.iter().scan(0_u8, |sum, step| Some(std::mem::replace(sum, sum.wrapping_add(*step))));
    let drifting = (0..).zip(&skewed).map(|(at, byte)| byte ^ ((at / 40_000) as u8 * 37));
    let records = |size: usize| -> Vec<u8> {
        (0..200_000).map(|at| if at % size == 1 { skewed[at] } else { noise[at] }).collect()
    };
    for (data, expected, stride) in [
        (noise.clone(), Method::Stored, None),
        (vec![7; 5000], Method::Run, None),
        (skewed.clone(), Method::Static, None),
        (chained.collect(), Method::Order1, None),
        (drifting.collect(), Method::Adaptive, None),
        (records(2), Method::Planes, Some(2)),
        (records(13), Method::Planes, Some(13)),
    ] {
        let (method, code) = compressed(&mut Coder::new(), Model::Auto, &data);
        assert_eq!((method, stride.map(|_| code[0] + 1)), (expected, stride));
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
    fn tables_keep_every_symbol_and_leave_no_gap(
        counts in prop::collection::vec(prop_oneof![0..3_u32, 0..70_000_u32, any::<u32>()], 1..=256),
    ) {
        prop_assume!(counts.iter().any(|&count| count > 0));
        let table = Table::from_counts(&counts).unwrap();
        prop_assert!((0..=255).zip(&counts).all(|(byte, &count)| (count == 0) == table.interval(byte).is_empty()));
        let mut parts: Vec<_> = (0..=255).map(|byte| table.interval(byte)).collect();
        parts.sort_by_key(|part| (part.start, part.end));
        prop_assert_eq!(parts.iter().try_fold(0, |end, part| (part.start == end).then_some(part.end)), Some(65_535));
    }

    #[test]
    fn kernels_agree_on_each_model_and_on_damage(
        seed: u64,
        length in prop_oneof![1..300_usize, 1..90_000_usize],
        stride in prop::option::of(prop_oneof![1..10_usize, 1..10_usize, 1..=256_usize]),
        alphabet in 1..=256_u32,
        skew in prop_oneof![1..4, 4..400],
        lanes_log in prop_oneof![0..5_u32, 5..8_u32, 5..8_u32],
        place: prop::sample::Index,
        flip in 1..=255_u8,
    ) {
        let data = sample(seed, length, alphabet, skew);
        for model in MODELS {
            let outcomes: Vec<_> = coders(1 << lanes_log).map(|coder| {
                let mut coder = stride.into_iter().try_fold(coder, Coder::with_stride).unwrap();
                let ((method, mut code), mut decoded) = (compressed(&mut coder, model, &data), vec![0; length]);
                let place = place.index(code.len());
                assert!(coder.decompress(method, &code[..place], &mut decoded).is_err());
                code[place] ^= flip;
                let damaged = coder.decompress(method, &code, &mut decoded).ok().map(|_| decoded);
                (code, damaged)
            }).collect();
            prop_assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]));
        }
    }
}
