//! Codes that are cut, damaged, or decoded under other models.

use ac_lanes::{Bank, Decoder, Encoder, Error, Gaussian, Kernel};
use proptest::prelude::*;

use crate::calls::{Call, Kind};
use crate::pieces::{decode, encode};
use crate::{message, plain, seeded};

fn decode_all(
    code: &[u8],
    calls: &[Call],
    kernel: Kernel,
    check_every: Option<u32>,
) -> Result<Vec<Vec<i64>>, Error> {
    let decoder = Decoder::new(code)?.with_kernel(kernel);
    let mut decoder = check_every.into_iter().fold(decoder, Decoder::with_check_every);
    let symbols =
        calls.iter().map(|call| decode(&mut decoder, call, 150)).collect::<Result<_, _>>()?;
    decoder.finish().map(|_| symbols)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn kernels_agree_on_damage_and_checks_catch_it(
        calls in message(),
        lanes_log in 0..8_u32,
        check_every in prop::option::of(0..70_u32),
        (place, flip) in (any::<prop::sample::Index>(), 1..=255_u8),
    ) {
        let mut code = plain::encode(&calls, 1 << lanes_log, check_every);
        *place.get_mut(&mut code) ^= flip;
        let outcome = decode_all(&code, &calls, Kernel::PORTABLE, check_every);
        for kernel in Kernel::available() {
            prop_assert!(decode_all(&code, &calls, kernel, check_every) == outcome, "{kernel}");
        }
        if let (Some(_), Ok(symbols)) = (check_every, outcome) {
            prop_assert!(symbols.iter().eq(calls.iter().map(|call| &call.symbols)));
        }
    }

    #[test]
    fn a_damaged_bank_is_refused_or_is_a_bank(
        seed: u64,
        (place, flip) in (any::<prop::sample::Index>(), 1..=255_u8),
    ) {
        let mut bytes = Call::new(Kind::Bank, seed, 0).bank.unwrap().to_bytes();
        let cut = place.index(bytes.len());
        prop_assert_eq!(Bank::from_bytes(&bytes[..cut]).err(), Some(Error::Truncated));
        bytes[cut] ^= flip;
        match Bank::from_bytes(&bytes) {
            Ok((bank, _)) => prop_assert!(Bank::from_bytes(&bank.to_bytes()).unwrap().0 == bank),
            Err(error) => prop_assert!(matches!(error, Error::Corrupt | Error::Truncated)),
        }
    }
}

#[test]
fn every_cut_is_refused_at_once() {
    let calls = [Call::new(Kind::WildCurve, 1, 100), Call::new(Kind::Bits, 1, 30)];
    let code = plain::encode(&calls, 8, Some(10));
    for length in 0..code.len() {
        assert_eq!(Decoder::new(&code[..length]).err(), Some(Error::Truncated));
    }
}

#[test]
fn a_decoder_that_takes_more_or_less_than_was_written_is_told() {
    let mut encoder = Encoder::new();
    encode(&mut encoder, &Call::new(Kind::Bernoulli, 1, 100), 100).unwrap();
    let mut decoder = Decoder::new(encoder.finish()).unwrap();
    let longer = Call::new(Kind::Bernoulli, 1, 101);
    assert_eq!(decode(&mut decoder, &longer, 101), Err(Error::Truncated));
    assert!(
        decode(&mut decoder, &Call::new(Kind::Bernoulli, 1, 99), 99).unwrap()
            == longer.symbols[..99]
    );
    assert_eq!(decoder.finish(), Err(Error::Corrupt));
}

#[test]
fn checks_say_how_far_the_models_agreed() {
    let (symbols, mut scales) = ([1; 1000], [2.0; 1000]);
    for (period, verified) in [(100, 500), (7, 553), (0, 0)] {
        let mut encoder = Encoder::new().with_check_every(period);
        scales[555] = 2.0;
        encoder.encode(Gaussian::new(&[0.0], &scales), &symbols).unwrap();
        let mut decoder = Decoder::new(encoder.finish()).unwrap().with_check_every(period);
        scales[555] = 2.001;
        let outcome = decoder.decode(Gaussian::new(&[0.0], &scales), &mut [0; 1000]);
        assert_eq!(outcome.and_then(|()| decoder.finish()), Err(Error::Drifted { verified }));
    }
}
