//! CDFs read where they lie, and the small pieces that a binding builds on.

use ac_core::format::Standard;
use ac_core::{Decode, Decoder, Encode, Encoder, Error, Model};
use ac_io::{BufferCarry, SliceSource};
use ac_models::parametric::{Categorical, RunningSums, Sum};
use ac_models::search::{Bisection, Lookup};
use ac_models::{Cdf, DriftCheck, ModelError, Quantizer, cost};
use rand::prelude::*;
use rand_pcg::Pcg64;

fn round_trip(mut model: impl Model<Symbol = usize>, symbols: &[usize]) -> Vec<u8> {
    let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
    encoder.encode_all(&mut model, symbols.iter().copied()).unwrap();
    let code = encoder.finish().unwrap();
    let mut decoder = Decoder::new(SliceSource::new(&code)).unwrap();
    assert!(symbols.iter().all(|&symbol| decoder.decode(&mut model).unwrap() == symbol));
    code
}

fn code<T: Sum>(sums: &[T], symbols: &[usize]) -> Vec<u8> {
    round_trip(RunningSums::new(sums).unwrap(), symbols)
}

fn mapped<T>(sums: &[u32], map: impl Fn(u32) -> T) -> Vec<T> {
    sums.iter().copied().map(map).collect()
}

/// Sums up to 65,536, some of them equal, and a message drawn from them.
fn sample(symbols: usize) -> (Vec<u32>, Vec<usize>) {
    let mut random = Pcg64::seed_from_u64(symbols as u64);
    let mut sums: Vec<u32> = (1..symbols).map(|_| random.random_range(0..1024) * 64).collect();
    sums.extend([0, 1 << 16]);
    sums.sort_unstable();
    let targets = (0..2000).map(|_| random.random_range(0..1 << 16));
    let message = targets.map(|target| sums.partition_point(|&sum| sum <= target) - 1).collect();
    (sums, message)
}

fn faulty_index<T: Sum>(sums: &[T]) -> Option<usize> {
    match RunningSums::new(sums).err()? {
        ModelError::InvalidEntry { index, .. } => Some(index),
        error => panic!("{error}"),
    }
}

/// Puts `bad` at each place from `first` on, in rows of all lengths around the first blocks.
fn finds_each_fault<T: Sum>(good: impl Fn(u16) -> T, bad: T, first: usize, wraps: bool) {
    for length in 2..200 {
        let sums: Vec<T> = (0..length).map(|place| good(100 + place)).collect();
        assert_eq!(faulty_index(&sums), None);
        for place in first..sums.len() - usize::from(wraps) {
            let mut spoiled = sums.clone();
            spoiled[place] = bad;
            assert_eq!(faulty_index(&spoiled), Some(place), "of {length}");
        }
    }
}

#[test]
fn a_fall_is_found_at_every_place() {
    finds_each_fault(|sum| sum, 99, 1, true);
    finds_each_fault(u32::from, 99, 1, false);
    finds_each_fault(i32::from, 99, 1, false);
    finds_each_fault(i64::from, 99, 1, false);
    finds_each_fault(|sum| f32::from(sum) / 512.0, 99.0 / 512.0, 1, false);
    finds_each_fault(|sum| f64::from(sum) / 512.0, 99.0 / 512.0, 1, false);
}

#[test]
fn a_sum_out_of_range_is_found_at_every_place() {
    finds_each_fault(i32::from, -1, 0, false);
    finds_each_fault(i64::from, -1, 0, false);
    finds_each_fault(i64::from, 1 << 32, 0, false);
    for bad in [f32::NAN, f32::INFINITY, -0.01, 1.01] {
        finds_each_fault(|sum| f32::from(sum) / 512.0, bad, 0, false);
        finds_each_fault(|sum| f64::from(sum) / 512.0, bad.into(), 0, false);
    }
}

#[test]
fn a_row_needs_a_symbol_and_a_count() {
    assert_eq!(RunningSums::<u32>::new(&[]).err(), Some(ModelError::NoSymbols));
    assert_eq!(RunningSums::new(&[1.0]).err(), Some(ModelError::NoSymbols));
    assert_eq!(RunningSums::new(&[0, 0, 0]).err(), Some(ModelError::AllZero));
}

#[test]
fn equal_values_give_equal_codes_of_the_ideal_size() {
    for symbols in [1, 2, 63, 64, 65, 129, 1000] {
        let (sums, message) = sample(symbols);
        let counted = round_trip(Cdf::new(&sums).unwrap(), &message);
        assert_eq!(code(&sums, &message), counted);
        assert_eq!(code(&mapped(&sums, |sum| sum as u16), &message), counted);
        assert_eq!(code(&mapped(&sums, |sum| sum as i32), &message), counted);
        assert_eq!(code(&mapped(&sums, i64::from), &message), counted);
        let floated = code(&mapped(&sums, |sum| f64::from(sum) / 65536.0), &message);
        assert_eq!(code(&mapped(&sums, |sum| sum as f32 / 65536.0), &message), floated);

        let bits = |&symbol: &usize| 16.0 - f64::from(sums[symbol + 1] - sums[symbol]).log2();
        let ideal: f64 = message.iter().map(bits).sum();
        for code in [counted, floated] {
            assert!((-1.0..48.0).contains(&(8.0 * code.len() as f64 - ideal)), "{symbols}");
        }
    }
}

#[test]
fn the_ends_take_the_tails() {
    let message = [0, 1, 2, 2].repeat(20);
    assert_eq!(code(&[1, 1, 2, 4], &message), code(&[0, 1, 2, 4], &message));
    assert_eq!(code(&[0.1, 0.25, 0.5, 0.6], &message), code(&[0.0, 0.25, 0.5, 1.0], &message));
    let model = RunningSums::new(&[0.1, 0.25, 0.5, 0.6]).unwrap();
    let probabilities = [0, 1, 2, 3].map(|symbol| model.probability(&symbol));
    assert_eq!(probabilities, [Some(0.25), Some(0.25), Some(0.5), None]);
}

#[test]
fn only_counts_can_leave_a_symbol_out() {
    let mut model = RunningSums::new(&[0, 0, 3, 3, 7, 7]).unwrap();
    for symbol in [0, 2, 4, 5, usize::MAX] {
        assert_eq!(cost::of_message(&mut model, [symbol]), Err(Error::SymbolOutsideModel));
    }
    let mut random = Pcg64::seed_from_u64(1);
    // In short rows the decoder guesses first, and here it mostly guesses wrong.
    for symbols in [5, 64, 300] {
        let all = Vec::from_iter(0..symbols);
        for level in [0.0, 0.5, 1.0] {
            let flat = (0..=symbols).map(|_| level + random.random_range(-4e-4..4e-4));
            assert!(code::<f64>(&Vec::from_iter(flat), &all).len() <= 4 * symbols);
        }
        code(&Vec::from_iter((0..=symbols).map(|place| 1.0 - place as f64 / 2000.0)), &all);
    }
}

#[test]
fn an_escape_takes_what_the_probabilities_lack() {
    let quantizer = Quantizer::new().bits(8).with_escape();
    let counts = |row: &[f64]| quantizer.quantize(row).map(|table| Vec::from_iter(table.counts()));
    let plain = Quantizer::new().bits(8).quantize(&[0.25, 0.125, 0.625]).unwrap();
    assert_eq!(counts(&[0.25, 0.125]), Ok(plain.counts().collect()));
    assert_eq!(counts(&[0.0]), Ok(vec![1, 255]));
    assert_eq!(counts(&[1.0]), Ok(vec![255, 1]));
    assert_eq!(counts(&[7.0]), Ok(vec![255, 1]));
    assert_eq!(counts(&[]), Err(ModelError::NoSymbols));
    assert!(matches!(counts(&[1.0 / 256.0; 256]), Err(ModelError::TooManySymbols { .. })));
    for bad in [-0.1, f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert!(matches!(counts(&[0.5, bad]), Err(ModelError::InvalidEntry { index: 1, .. })));
    }
    let table = quantizer.zero_is_impossible().quantize(&[0.0, 1.0]).unwrap();
    assert_eq!(table.cumulative(), [0, 0, 255, 256]);
}

#[test]
fn a_table_with_any_search_writes_the_code_of_its_categorical() {
    let mut random = Pcg64::seed_from_u64(2);
    for symbols in [1, 2, 63, 64, 65, 5000] {
        let logits = Vec::from_iter((0..symbols).map(|_| random.random_range(-30.0..5.0_f32)));
        let (model, all) = (Categorical::from_logits(&logits).unwrap(), Vec::from_iter(0..symbols));
        let expected = round_trip(model.clone(), &all);
        assert_eq!(round_trip(model.to_static_with(Bisection).unwrap(), &all), expected);
        for bits in [0, 3, 16] {
            let table = model.to_static_with(Lookup::with_bits(bits)).unwrap();
            assert_eq!(round_trip(table, &all), expected);
        }
    }
}

#[test]
fn the_bits_up_to_a_checkpoint_are_what_the_symbols_cost() {
    let (sums, message) = sample(64);
    let mut model = RunningSums::new(&sums).unwrap();
    let (mut encoder, mut ideal) = (Encoder::new(BufferCarry::new(Vec::new())), 0.0);
    for symbol in message {
        assert!((cost::up_to(Standard::new(), encoder.checkpoint()) - ideal).abs() < 0.01);
        encoder.encode(&mut model, symbol).unwrap();
        ideal += cost::of_message(&mut model, [symbol]).unwrap();
    }
    assert!((0.0..=64.0).contains(&(8.0 * encoder.finish().unwrap().len() as f64 - ideal)));
}

#[test]
fn a_check_resumes_at_every_symbol() {
    let (sums, message) = sample(9);
    let (mut model, message) = (RunningSums::new(&sums).unwrap(), &message[..30]);
    for period in [0, 1, 7, 30, 100] {
        let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
        let (mut check, mut points) = (DriftCheck::every(period), Vec::new());
        for &symbol in message {
            points.push((encoder.checkpoint(), check.checkpoint()));
            encoder.encode(&mut check.watch(&mut model), symbol).unwrap();
        }
        check.encode_end(&mut encoder).unwrap();
        let code = encoder.finish().unwrap();

        for (start, &(point, [symbols, hash])) in points.iter().enumerate() {
            let mut rest = |state| {
                let mut decoder = Decoder::resume(SliceSource::new(&code), Standard::new(), point)?;
                let mut check = DriftCheck::every(period).resume(state);
                assert_eq!(check.checkpoint(), state);
                let mut decoded = vec![0; message.len() - start];
                decoder.decode_into(&mut check.watch(&mut model), &mut decoded)?;
                check.decode_end(&mut decoder).map(|()| decoded)
            };
            assert_eq!(symbols, start as u64);
            assert_eq!(rest([symbols, hash]).unwrap(), message[start..]);
            assert!(matches!(rest([symbols, !hash]), Err(Error::Drifted { .. })));
        }
    }
}

#[test]
fn a_check_resumed_from_any_count_does_not_overflow() {
    let mut model = RunningSums::new(&[0, 1, 2]).unwrap();
    for period in [0, 1, 7, u32::MAX] {
        for symbols in [u32::MAX.into(), u64::MAX] {
            let mut check = DriftCheck::every(period).resume([symbols, 1]);
            assert!(cost::of_message(&mut check.watch(&mut model), [0; 8]).is_ok());
        }
    }
}
