//! Coding with a tolerance: its bytes, what it refuses, and damage.

mod drift;
mod long;
mod sizes;

use ac_lanes::{Decoder, Encoder, Error, Gaussian, Kernel};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::calls::{Call, Kind};
use crate::pieces::{decode, encode, encoders};
use crate::{plain, seeded};

const TOLERANCES: [f64; 9] = [1e-12, 1e-9, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1];
const KINDS: [Kind; 6] =
    [Kind::Curve, Kind::WildCurve, Kind::Bank, Kind::Edges, Kind::OneByOne, Kind::Bits];

fn encoder(tolerance: f64) -> Encoder {
    Encoder::new().with_tolerance(tolerance).unwrap()
}

fn decoder(code: &[u8], tolerance: f64) -> Decoder<&[u8]> {
    Decoder::new(code).unwrap().with_tolerance(tolerance).unwrap()
}

fn message() -> impl Strategy<Value = Vec<Call>> {
    let call = (0..12_usize, any::<u64>(), 0..400_usize).prop_map(|(kind, seed, length)| {
        Call::new(*KINDS.get(kind).unwrap_or(&KINDS[kind % 2]), seed, length)
    });
    vec(call, 0..4)
}

fn tolerance() -> impl Strategy<Value = f64> {
    (prop::sample::select(&TOLERANCES[..]), 0.1..1.1_f64)
        .prop_map(|(most, part)| most * part.min(1.0))
}

#[track_caller]
fn assert_refused<T>(outcome: Result<T, Error>, words: &str) {
    let Err(error @ Error::InvalidParameter(_)) = outcome else { panic!("not refused") };
    assert!(error.to_string().contains(words), "{error}");
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_kernel_writes_what_the_page_says_in_any_pieces(
        calls in message(),
        tolerance in tolerance(),
        lanes_log in 0..8_u32,
        check_every in prop::option::of(0..70_u32),
        pieces in [1..500_usize, 1..500],
    ) {
        let expected = plain::encode_with(&calls, 1 << lanes_log, check_every, Some(tolerance));
        for (kernel, encoder) in encoders(1 << lanes_log, check_every) {
            let mut encoder = encoder.with_tolerance(tolerance).unwrap();
            calls.iter().for_each(|call| encode(&mut encoder, call, pieces[0]).unwrap());
            prop_assert!(encoder.finish() == expected, "{kernel} writes other bytes");

            let followed = [&expected[..], b"more"].concat();
            let decoder = decoder(&followed, tolerance).with_kernel(kernel);
            let mut decoder = check_every.into_iter().fold(decoder, Decoder::with_check_every);
            for call in &calls {
                prop_assert!(decode(&mut decoder, call, pieces[1]).unwrap() == call.symbols);
            }
            prop_assert_eq!(decoder.finish(), Ok(expected.len()));
        }
    }

    #[test]
    fn kernels_agree_on_damage_and_checks_catch_it(
        calls in message(),
        tolerance in tolerance(),
        check_every in prop::option::of(0..70_u32),
        (place, flip, is_late) in (any::<prop::sample::Index>(), 1..=255_u8, any::<bool>()),
    ) {
        let mut code = plain::encode_with(&calls, 32, check_every, Some(tolerance));
        let cut = &code[..place.index(code.len())];
        prop_assert_eq!(Decoder::new(cut).err(), Some(Error::Truncated));
        // The moves are at the end.
        let start = if is_late { code.len() - 10 } else { 0 };
        *place.get_mut(&mut code[start..]) ^= flip;
        let decode_all = |kernel| {
            let decoder = Decoder::new(&code)?.with_kernel(kernel).with_tolerance(tolerance)?;
            let mut decoder = check_every.into_iter().fold(decoder, Decoder::with_check_every);
            let symbols = calls.iter().map(|call| decode(&mut decoder, call, 150));
            let symbols = symbols.collect::<Result<Vec<_>, Error>>()?;
            decoder.finish().map(|_| symbols)
        };
        let outcome = decode_all(Kernel::PORTABLE);
        prop_assert!(Kernel::available().all(|kernel| decode_all(kernel) == outcome));
        if let (Some(_), Ok(symbols)) = (check_every, outcome) {
            prop_assert!(symbols.iter().eq(calls.iter().map(|call| &call.symbols)));
        }
    }
}

fn wild_code(kernel: Kernel) -> Vec<u8> {
    let code = |(seed, tolerance)| {
        let mut encoder = encoder(std::hint::black_box(tolerance)).with_kernel(kernel);
        for kind in KINDS {
            encode(&mut encoder, &Call::new(kind, seed, 200), 200).unwrap();
        }
        encoder.finish()
    };
    (0..).zip(TOLERANCES.into_iter().chain([1e-40, 5e-324])).flat_map(code).collect()
}

#[test]
fn the_bytes_are_the_same_on_every_platform() {
    let code = wild_code(Kernel::default());
    assert_eq!((code.len(), crc32fast::hash(&code)), (11_100, 2_848_045_350));
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[test]
fn a_thread_that_flushes_subnormals_writes_the_same_bytes() {
    for kernel in Kernel::available() {
        let code = std::hint::black_box(wild_code as fn(Kernel) -> Vec<u8>);
        assert!(no_denormals::no_denormals(|| code(kernel)) == code(kernel), "{kernel}");
    }
}

#[test]
fn a_shared_parameter_is_as_a_slice_of_it() {
    let [means, scales] = [0, 1].map(|column| {
        let curves = Call::new(Kind::Curve, 1, 300).components.remove(0);
        [curves.means, curves.scales][column].clone()
    });
    let code = |means: &[f32], scales: &[f32]| {
        let mut encoder = encoder(0.03);
        encoder.encode(Gaussian::new(means, scales), &[1; 300]).unwrap();
        encoder.finish()
    };
    assert!(code(&[0.25], &scales) == code(&[0.25; 300], &scales));
    assert!(code(&means, &[1.5]) == code(&means, &[1.5; 300]));
}

#[test]
fn a_tolerance_must_be_in_range_and_come_first() {
    let code = encoder(0.1).finish();
    for wrong in [0.0, -0.0, -1e-5, 0.1_f64.next_up(), f64::INFINITY, f64::NAN, -f64::NAN] {
        let words = "the tolerance must be above zero and at most 0.1";
        assert_refused(Encoder::new().with_tolerance(wrong), words);
        assert_refused(Decoder::new(&code).unwrap().with_tolerance(wrong), words);
    }
    let mut started = Encoder::new();
    started.encode_bits(&[1_u8], &[1]).unwrap();
    assert_refused(started.with_tolerance(0.1), "before anything");
}

#[test]
fn a_decoder_needs_the_tolerance_of_its_code() {
    let model = Gaussian::new(&[0.0], &[1.0]);
    let [without, with] = [Encoder::new(), encoder(1e-4)].map(|mut encoder| {
        encoder.encode(model, &[1]).unwrap();
        Decoder::new(encoder.finish()).unwrap()
    });
    assert_refused(without.with_tolerance(1e-4), "made with");
    assert_refused(with.clone().with_tolerance(1.02e-4), "made with");
    assert_refused(with.clone().decode(model, &mut [0]), "made with");
    assert_refused(with.finish(), "made with");
}

#[test]
fn mixtures_and_bernoulli_are_refused() {
    let code = encoder(1e-4).finish();
    for call in [Kind::Mixture, Kind::Bernoulli].map(|kind| Call::new(kind, 1, 10)) {
        assert_refused(encode(&mut encoder(1e-4), &call, 10), "not a mixture or Bernoulli");
        assert_refused(decode(&mut decoder(&code, 1e-4), &call, 10), "not a mixture or Bernoulli");
    }
}

#[test]
fn faults_are_named_as_without_a_tolerance_and_taken_back() {
    let curves = Call::new(Kind::Curve, 2, 1500).components.remove(0);
    let valid = Gaussian::new(&curves.means, &curves.scales).within(0..=9);
    let mut whole = encoder(0.01);
    whole.encode(valid, &[1; 1500]).unwrap();
    let code = whole.finish();

    let (nan, infinity) = (f32::NAN, f32::INFINITY);
    let faults =
        [(nan, 1.0), (-infinity, nan), (0.0, 0.0), (0.0, -1.0), (0.0, infinity), (0.0, -nan)];
    for (index, (mean, scale)) in [0, 17, 127, 128, 1100, 1499].into_iter().zip(faults) {
        let (mut means, mut scales) = (curves.means.clone(), curves.scales.clone());
        (means[index], scales[index]) = (mean, scale);
        let invalid = Gaussian::new(&means, &scales).within(0..=9);
        let mut outside = [1; 1500];
        outside[index.saturating_sub(1)] = 10;
        for kernel in Kernel::available() {
            let mut encoder = encoder(0.01).with_kernel(kernel);
            for symbols in [outside, [1; 1500]] {
                assert_eq!(
                    encoder.encode(invalid, &symbols),
                    Encoder::new().encode(invalid, &symbols)
                );
            }
            encoder.encode(valid, &[1; 1500]).unwrap();
            assert!(encoder.finish() == code);

            let (mut decoder, mut symbols) =
                (decoder(&code, 0.01).with_kernel(kernel), [0_u8; 1500]);
            let outcome = decoder.decode(invalid, &mut symbols);
            assert_eq!(outcome, Encoder::new().encode(invalid, &[1; 1500]));
            assert!(outcome.is_err() && decoder.decode(valid, &mut symbols).is_ok());
            assert!(symbols == [1; 1500] && decoder.finish() == Ok(code.len()));
        }
    }
}

#[test]
fn moves_must_be_used_up() {
    // The mean 1 is at an edge. A support of one value makes the intervals the same on any grid.
    let (model, mut encoder) = (Gaussian::new(&[0.0, 1.0], &[0.5]).within(0..=0), encoder(0.1));
    encoder.encode(model, &[0, 0]).unwrap();
    let mut code = encoder.finish();
    let outcome = |code: &[u8]| {
        let mut decoder = Decoder::new(code)?.with_tolerance(0.1)?;
        decoder.decode(model, &mut [0; 2]).and_then(|()| decoder.finish())
    };
    assert_eq!((code.last(), outcome(&code)), (Some(&0b1010), Ok(code.len())));
    // A move after the last curve, half a move, and a whole byte of padding.
    for byte in [0b1110, 0b1000_1010, 0] {
        *code.last_mut().unwrap() = byte;
        assert_eq!(outcome(&code), Err(Error::Corrupt));
    }
}
