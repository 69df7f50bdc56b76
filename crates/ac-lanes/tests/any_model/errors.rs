//! A call that is refused names the place, and leaves the coder as it was.

use ac_lanes::{Bank, Bernoulli, Decoder, Edges, Encoder, Error, Frequencies, Gaussian, Kernel};
use ac_lanes::{LaneModel, Laplace, Mixture};

use crate::calls::{Call, Kind, Thirds};
use crate::pieces::{decode, encode, encoders};

const LENGTH: usize = 1100;
/// In a whole vector, in the second block, and among the last few.
const PLACES: [usize; 3] = [37, 1030, 1099];

/// A column with two bad entries, of which the first is at `place`.
fn spoiled<T: Copy>(good: T, bad: T, place: usize) -> Vec<T> {
    let mut column = vec![good; LENGTH];
    (column[place], column[(place + 1).min(LENGTH - 1)]) = (bad, bad);
    column
}

#[track_caller]
fn assert_encoder_refuses(expected: &str, call: impl Fn(&mut Encoder) -> Result<(), Error>) {
    let around = Call::new(Kind::WildCurve, 1, 21);
    for (kernel, mut encoder) in encoders(64, Some(50)) {
        encode(&mut encoder, &around, 21).unwrap();
        let mut untouched = encoder.clone();
        assert_eq!(call(&mut encoder).unwrap_err().to_string(), expected, "{kernel}");
        encode(&mut encoder, &around, 21).unwrap();
        encode(&mut untouched, &around, 21).unwrap();
        assert!(encoder.finish() == untouched.finish(), "{kernel}");
    }
}

/// Both directions refuse `bad`, and then take `good`. The symbols are all 1.
#[track_caller]
fn assert_refused<M: LaneModel + Clone>(good: M, bad: M, expected: &str) {
    assert_encoder_refuses(expected, |encoder| encoder.encode(bad.clone(), &[1; LENGTH]));
    let mut encoder = Encoder::new().with_lanes(64).unwrap();
    encoder.encode(good.clone(), &[1; LENGTH]).unwrap();
    let code = encoder.finish();
    for kernel in Kernel::available() {
        let (mut decoder, mut symbols) =
            (Decoder::new(&code).unwrap().with_kernel(kernel), [0; LENGTH]);
        assert_eq!(decoder.decode(bad.clone(), &mut symbols).unwrap_err().to_string(), expected);
        decoder.decode(good.clone(), &mut symbols).unwrap();
        assert_eq!((symbols, decoder.finish()), ([1; LENGTH], Ok(code.len())));
    }
}

#[test]
fn bad_parameters_of_curves() {
    let good = Gaussian::new(&[0.0], &[0.1]);
    let bad_scales = [f32::NAN, -f32::NAN, 0.0, -0.0, -1.0, f32::INFINITY];
    for (bad, place) in bad_scales.into_iter().zip(PLACES.into_iter().cycle()) {
        let expected = format!("at index {place}: the scale must be finite and above zero");
        // The first fault is named, whatever its kind.
        let mut means = spoiled(0.0, f32::NAN, place);
        means[place] = 0.0;
        assert_refused(good, Gaussian::new(&means, &spoiled(0.1, bad, place)), &expected);
    }
    for (bad, place) in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY].into_iter().zip(PLACES) {
        let expected = format!("at index {place}: the mean must be finite");
        assert_refused(good, Gaussian::new(&spoiled(0.0, bad, place), &[0.1]), &expected);
    }
    let length = "the length of a parameter must be the number of symbols, or one";
    assert_refused(good, Gaussian::new(&[0.0; 2], &[0.1]), length);
    assert_refused(good, Gaussian::new(&[0.0], &[]), length);
    for (first, last) in [(1, 0), (0, 1 << 30)] {
        assert_refused(good, good.within(first..=last), "the support must be 1 to 2^30 values");
    }
}

#[test]
fn bad_mixtures() {
    let curve = Laplace::new(&[0.0], &[1.0]);
    let good = Mixture::new().with(&[-0.0], curve).with(&[1.0], curve);
    for (bad, place) in [f32::NAN, -1.0, 0.0].into_iter().zip(PLACES) {
        let weights = spoiled(1.0, bad, place);
        let expected =
            format!("at index {place}: the weights must be finite, not negative, and not all zero");
        assert_refused(
            good.clone(),
            Mixture::new().with(&[0.0], curve).with(&weights, curve),
            &expected,
        );
    }
    let scales = spoiled(1.0, 0.0, 37);
    let bad = Mixture::new().with(&[1.0], curve).with(&[0.0], Laplace::new(&[0.0], &scales));
    assert_refused(good.clone(), bad, "at index 37: the scale must be finite and above zero");
    let many = (0..257).fold(Mixture::new(), |all, _| all.with(&[1.0], curve));
    for bad in [Mixture::new(), many, Mixture::new().with(&[1.0], curve.within(0..=1))] {
        assert_refused(
            good.clone(),
            bad,
            "a mixture must be 1 to 256 curves, none with a support of its own",
        );
    }
}

#[test]
fn bad_probabilities_indexes_and_edges() {
    let bank = Bank::from_symbols(3, &[0_u8], &[1]).unwrap();
    for (number, place) in PLACES.into_iter().enumerate() {
        let probabilities = spoiled(0.5, [f32::NAN, -1e-40, 1.000_001][number], place);
        let expected = format!("at index {place}: the probability must be from 0 to 1");
        assert_refused(Bernoulli::new(&[0.5]), Bernoulli::new(&probabilities), &expected);

        let indexes = spoiled(2_i64, [3, -1, 1 << 32][number], place);
        let expected = format!(
            "at index {place}: the table index must be from 0 to one less than the number of tables"
        );
        assert_refused(bank.select(&[2]), bank.select(&indexes), &expected);
        assert_eq!(
            Bank::from_symbols(3, &indexes, &[1; LENGTH]).unwrap_err().to_string(),
            expected
        );

        let edges =
            |bad: u32| Edges::new(move |index| Thirds(if index == place { bad } else { 9 }));
        let expected = format!(
            "at index {place}: the distribution must be intervals of a total from 1 to 65,536, for symbols that fit an i32"
        );
        assert_refused(edges(9), edges([65_537, 1 << 17, u32::MAX][number]), &expected);
    }
}

#[test]
fn symbols_outside_their_models() {
    // The last count is so small that it goes to the pool, which takes no others.
    let bank = Bank::new([Frequencies::from_counts(&[9, 1 << 30, 0, 1]).unwrap()]).unwrap();
    for (bad, place) in [2, -1, i32::MAX].into_iter().zip(PLACES) {
        let symbols = &spoiled(0, bad, place);
        let expected = &Error::SymbolOutsideModel { index: place }.to_string();
        let curve = Gaussian::new(&[1.0], &[0.1]).within(0..=1);
        assert_encoder_refuses(expected, |encoder| encoder.encode(bank.select(&[0]), symbols));
        assert_encoder_refuses(expected, |encoder| encoder.encode(curve, symbols));
        assert_encoder_refuses(expected, |encoder| encoder.encode(Bernoulli::new(&[0.5]), symbols));
        assert_encoder_refuses(expected, |encoder| {
            encoder.encode(Edges::new(|_| Thirds(9)), symbols)
        });
    }
}

#[test]
fn raw_values_that_do_not_fit() {
    let width = |place| {
        format!("at index {place}: the width must be at most 64 bits, and enough for the value")
    };
    for place in PLACES {
        assert_encoder_refuses(&width(place), |encoder| {
            encoder.encode_bits(&spoiled(7_u8, 8, place), &[3])
        });
        assert_encoder_refuses(&width(place), |encoder| {
            encoder.encode_bits(&[0_u8; LENGTH], &spoiled(3, 65, place))
        });

        let (values, mut encoder) = (spoiled(255_u16, 256, place), Encoder::new());
        encoder.encode_bits(&values, &[9]).unwrap();
        encoder.encode(Laplace::new(&[255.0], &[1.0]), &values).unwrap();
        let (mut decoder, mut wide) = (Decoder::new(encoder.finish()).unwrap(), [0_u16; LENGTH]);
        let narrow =
            format!("at index {place}: the type to decode into must be wide enough for the value");
        assert_eq!(
            decoder.decode_bits(&mut wide, &spoiled(9, 65, place)).unwrap_err().to_string(),
            width(place)
        );
        assert_eq!(decoder.decode_bits(&mut [0_u8; LENGTH], &[9]).unwrap_err().to_string(), narrow);
        decoder.decode_bits(&mut wide, &[9]).unwrap();
        assert!(wide[..] == values);
        let outcome = decoder.decode(Laplace::new(&[255.0], &[1.0]), &mut [0_u8; LENGTH]);
        assert_eq!(outcome.unwrap_err().to_string(), narrow);
    }
}

#[test]
fn a_model_of_several_steps_is_taken_back_whole() {
    use ac_core::{Decode, Encode, Model};

    struct TooFine;
    impl Model for TooFine {
        type Symbol = ();
        fn write<E: Encode>(&mut self, encoder: &mut E, (): ()) -> Result<(), ac_core::Error> {
            encoder.encode_bits(5, 20)?;
            encoder.encode_interval(0..1, 65_537)
        }
        fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<(), ac_core::Error> {
            decoder.decode_interval(65_537, |_| ((), 0..1))
        }
    }

    let (call, mut encoder) = (Call::new(Kind::OneByOne, 1, 9), Encoder::new());
    let too_large = Err(ac_core::Error::TotalTooLarge { total: 65_537, limit: 65_536 });
    assert_eq!(encoder.encode_one(&mut TooFine, ()), too_large);
    encode(&mut encoder, &call, 9).unwrap();
    let mut decoder = Decoder::new(encoder.finish()).unwrap();
    assert_eq!(decoder.decode_one(&mut TooFine), too_large);
    assert_eq!(decode(&mut decoder, &call, 9), Ok(call.symbols));
}
