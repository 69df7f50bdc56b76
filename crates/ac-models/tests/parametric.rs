//! Models made per symbol: sound at any parameters, near their ideal size, and fixed for ever.

use ac_core::format::{Bytes32, Bytes64};
use ac_core::{Decode, Decoder, Encode, Encoder, Error, Model};
use ac_io::{BufferCarry, SliceSource};
use ac_models::cost::{self, Metered};
use ac_models::parametric::{Bernoulli, Binomial, Categorical, Curve, Mixture, Support};
use ac_models::{DriftCheck, ModelError, Static, Tables};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type MakeCurve = fn(f64, f64) -> Result<Curve, ModelError>;
const CURVES: [MakeCurve; 4] = [Curve::gaussian, Curve::laplace, Curve::logistic, Curve::cauchy];

fn round_trip<M: Model<Symbol: Copy + PartialEq>>(
    mut model: M,
    symbols: impl IntoIterator<Item = M::Symbol>,
) -> Vec<u8> {
    let symbols: Vec<_> = symbols.into_iter().collect();
    let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), Bytes64::new());
    encoder.encode_all(&mut model, symbols.iter().copied()).unwrap();
    let code = encoder.finish().unwrap();
    let mut decoder = Decoder::with_format(SliceSource::new(&code), Bytes64::new()).unwrap();
    assert!(symbols.iter().all(|&symbol| decoder.decode(&mut model).unwrap() == symbol));
    code
}

/// The bits a symbol that rounding to counts costs, on the model's own distribution.
fn loss<M: Model<Symbol: Copy>>(mut model: M, symbols: impl Iterator<Item = M::Symbol>) -> f64 {
    let (mut whole, mut loss) = (0.0, 0.0);
    for symbol in symbols {
        let probability = model.probability(&symbol).unwrap().max(1e-300);
        whole += probability;
        loss +=
            probability * (cost::of_message(&mut model, [symbol]).unwrap() + probability.log2());
    }
    assert!((whole - 1.0).abs() < 1e-6, "{whole}");
    loss
}

fn finite() -> impl Strategy<Value = f64> {
    use prop::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL};
    prop_oneof![-60.0..60.0, POSITIVE | NEGATIVE | NORMAL | SUBNORMAL, Just(0.5), Just(f64::MAX)]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_curve_codes_every_value_as_the_plain_search_would(kind in 0..4_usize, mean in finite(), scale in finite()) {
        let (support, curve) = (Support::new(-40..=40).unwrap(), CURVES[kind](mean, scale.abs()).unwrap());
        let plain = round_trip(support.quantize(|x: f64| curve.cdf(x)), -40..=40);
        prop_assert_eq!(round_trip(support.quantize(curve), -40..=40), plain);
        round_trip(support.with_escape().quantize(curve), (-45..=45).chain([i32::MIN, i32::MAX]));
    }

    #[test]
    fn the_order_of_a_mixture_does_not_matter(parts in prop::collection::vec((1e-9..1.0, 0..4_usize, finite(), finite()), 1..5)) {
        let support = Support::new(-40..=40).unwrap();
        let mut parts: Vec<_> = parts.iter().map(|&(weight, kind, mean, scale)| (weight, CURVES[kind](mean, scale.abs()).unwrap())).collect();
        let code = round_trip(support.quantize(Mixture::new(&parts).unwrap()), -40..=40);
        parts.reverse();
        prop_assert_eq!(round_trip(support.quantize(Mixture::new(&parts).unwrap()), -40..=40), code);
    }

    #[test]
    fn any_closure_round_trips(frequency in finite()) {
        let support = Support::new(-20..=20).unwrap();
        round_trip(support.quantize(|x: f64| 2.0 * (x * frequency).sin()), -20..=20);
    }

    #[test]
    fn categoricals_agree_across_floats_and_with_their_table(entries in prop::collection::vec(prop_oneof![0.0..30_f32, Just(0.0), Just(1e30)], 1..1500)) {
        let entries = [&entries[..], &[1.0]].concat();
        let wide: Vec<f64> = entries.iter().map(|&entry| entry.into()).collect();
        for (narrow, wide) in [
            (Categorical::from_probabilities(&entries).unwrap(), Categorical::from_probabilities(&wide).unwrap()),
            (Categorical::from_logits(&entries).unwrap(), Categorical::from_logits(&wide).unwrap()),
        ] {
            let code = round_trip(narrow.to_static().unwrap(), 0..entries.len());
            prop_assert_eq!(&round_trip(narrow, 0..entries.len()), &code);
            prop_assert_eq!(&round_trip(wide, 0..entries.len()), &code);
        }
    }

    #[test]
    fn every_outcome_of_a_trial_is_codable(trials in 0..300_usize, probability in prop_oneof![0.0..1.0, Just(0.0), Just(1.0), Just(5e-324), Just(1_f64.next_down())]) {
        round_trip(Binomial::new(trials, probability).unwrap(), 0..=trials);
        round_trip(Bernoulli::new(probability).unwrap(), [true, false, true]);
    }
}

#[test]
fn rounding_costs_under_a_thousandth_of_a_bit() {
    let support = Support::new(-511..=511).unwrap();
    for (make, scale) in
        CURVES.into_iter().flat_map(|make| [0.05, 0.2, 1.0, 20.0, 900.0].map(|scale| (make, scale)))
    {
        assert!(loss(support.quantize(make(3.3, scale).unwrap()), -511..=511) < 1e-3, "{scale}");
    }
    let parts =
        [(0.2, Curve::laplace(-50.0, 2.0).unwrap()), (0.6, Curve::gaussian(9.0, 30.0).unwrap())];
    assert!(loss(support.quantize(Mixture::new(&parts).unwrap()), -511..=511) < 1e-3);
    assert!(loss(Binomial::new(1000, 0.3).unwrap(), 0..=1000) < 1e-3);
    assert!(loss(Bernoulli::new(1e-6).unwrap(), [false, true].into_iter()) < 1e-6);
}

#[test]
fn costs_are_those_of_the_named_distributions() {
    let support = Support::new(-99..=99).unwrap();
    // The probability within half a scale of the centre.
    for (make, probability) in
        CURVES.into_iter().zip([0.382_925_f64, 0.393_469, 0.244_919, 0.295_167])
    {
        let bits = cost::of_message(&mut support.quantize(make(7.0, 1.0).unwrap()), [7]).unwrap();
        assert!((bits + probability.log2()).abs() < 2e-3, "{probability}");
    }
    let three_of_ten = cost::of_message(&mut Binomial::new(10, 0.5).unwrap(), [3]).unwrap();
    assert!((three_of_ten - (1024.0 / 120_f64).log2()).abs() < 1e-4);
    for step in 0..400 {
        let logit = -f64::from(step) / 50.0;
        let bits =
            cost::of_message(&mut Categorical::from_logits(&[0.0, logit]).unwrap(), [1]).unwrap();
        assert!((bits - (1.0 + (-logit).exp()).log2()).abs() < 1e-3, "{logit}");
    }
}

#[test]
fn a_large_vocabulary_takes_no_allocation() {
    let logits: Vec<f32> = (0..300_000).map(|token| (token % 977) as f32 / -50.0).collect();
    let (tokens, mut buffer) = ([0, 131_072, 299_999], [0; 32]);
    let allocations = allocation_counter::measure(|| {
        let mut encoder = Encoder::new(BufferCarry::new(&mut buffer));
        for token in tokens {
            encoder.encode(&mut Categorical::from_logits(&logits).unwrap(), token).unwrap();
        }
        let mut decoder = Decoder::new(SliceSource::new(encoder.finish().unwrap())).unwrap();
        assert_eq!(
            tokens.map(|_| decoder.decode(&mut Categorical::from_logits(&logits).unwrap())),
            tokens.map(Ok)
        );
    });
    assert_eq!(allocations.count_total, 0);
}

#[test]
fn bad_parameters_are_named() {
    for scale in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(
            Curve::gaussian(0.0, scale).unwrap_err().to_string(),
            "the scale must be finite and above zero"
        );
    }
    assert_eq!(Curve::laplace(f64::NAN, 1.0).unwrap_err().to_string(), "the mean must be finite");
    for (index, bad) in [0, 17, 39]
        .into_iter()
        .flat_map(|index| [f32::NAN, f32::INFINITY, -1e-40].map(|bad| (index, bad)))
    {
        let mut entries = [1.0; 40];
        entries[index] = bad;
        let expected = "finite and not negative";
        assert_eq!(
            Categorical::from_probabilities(&entries).err(),
            Some(ModelError::InvalidEntry { index, expected })
        );
        let refusal = ModelError::InvalidEntry { index, expected: "finite or minus infinity" };
        assert_eq!(Categorical::from_logits(&entries).err(), (!bad.is_finite()).then_some(refusal));
    }
    assert_eq!(Categorical::from_probabilities(&[0.0, -0.0]).err(), Some(ModelError::AllZero));
    assert_eq!(Categorical::from_logits(&[f32::NEG_INFINITY]).err(), Some(ModelError::AllZero));
    assert_eq!(Categorical::<f32>::from_logits(&[]).err(), Some(ModelError::NoSymbols));
    assert!(matches!(Support::new(i32::MIN..=i32::MAX), Err(ModelError::TooManySymbols { .. })));
}

#[test]
fn refusals_leave_the_encoder_usable() {
    let curve = Curve::gaussian(0.0, 1.0).unwrap();
    let mut model = Support::new(-511..=511).unwrap().quantize(curve);
    let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), Bytes32::new());
    let before = encoder.checkpoint();
    assert_eq!(
        [512, i32::MIN].map(|value| encoder.encode(&mut model, value)),
        [Err(Error::SymbolOutsideModel); 2]
    );
    let refusals = [2, usize::MAX]
        .map(|symbol| encoder.encode(&mut Categorical::from_logits(&[0.0; 2]).unwrap(), symbol));
    assert_eq!(refusals, [Err(Error::SymbolOutsideModel); 2]);
    let mut too_wide = Support::new(1..=1 << 24).unwrap().with_escape().quantize(curve);
    assert!(matches!(encoder.encode(&mut too_wide, 1), Err(Error::TotalTooLarge { .. })));
    assert_eq!(encoder.checkpoint(), before);
    assert_eq!(encoder.encode(&mut model, 511), Ok(()));
}

#[test]
fn tables_are_chosen_by_index() {
    let tables = [(-1, [1, 6, 1]), (i32::MAX - 1, [2, 2, 4])]
        .map(|(first, counts)| (first, Static::from_counts(&counts).unwrap()));
    assert!(matches!(Tables::new(tables.clone()), Err(ModelError::InvalidEntry { index: 1, .. })));
    let tables = Tables::with_escape(tables).unwrap();
    round_trip(tables.select(1).unwrap(), [i32::MAX, 0, i32::MIN]);
    assert_eq!(cost::of_message(&mut tables.select(0).unwrap(), [-1]), Ok(3.0));
    assert!(matches!(
        tables.select(2),
        Err(ModelError::InvalidParameter { name: "the table index", .. })
    ));
}

#[test]
fn a_model_that_is_off_by_one_count_is_reported_at_the_next_check() {
    let table = |counts: [u32; 3]| Static::from_counts(&counts).unwrap();
    let right = [5_000_000, 3_000_000, 1_000_000];
    let (mut encoder, mut check) =
        (Encoder::new(BufferCarry::new(Vec::new())), DriftCheck::every(16));
    encoder.encode_all(&mut check.watch(&mut table(right)), [1; 100]).unwrap();
    check.encode_end(&mut encoder).unwrap();
    let code = encoder.finish().unwrap();
    for wrong_at in 0..=100 {
        let (mut decoder, mut check) =
            (Decoder::new(SliceSource::new(&code)).unwrap(), DriftCheck::every(16));
        let outcome = (0..100).try_for_each(|step| {
            let counts = if step == wrong_at { [5_000_001, 2_999_999, 1_000_000] } else { right };
            decoder.decode(&mut check.watch(&mut table(counts))).map(drop)
        });
        let expected = if wrong_at < 100 {
            Err(Error::Drifted { verified: wrong_at / 16 * 16 })
        } else {
            Ok(())
        };
        assert_eq!(outcome.and_then(|()| check.decode_end(&mut decoder)), expected);
    }
}

#[test]
fn a_report_adds_up_to_the_real_size() {
    let mut encoder =
        Metered::new(Encoder::with_format(BufferCarry::new(Vec::new()), Bytes32::new()));
    let mut model =
        Support::new(0..=(1 << 23) - 1).unwrap().quantize(Curve::laplace(0.5, 1e-3).unwrap());
    encoder.encode_all(&mut model, [0; 100]).unwrap();
    let report = encoder.report();
    // Half of this format's total goes to keeping so many values codable.
    assert!(
        (report.model - 100.0).abs() < 1e-6 && (report.quantization - 100.0).abs() < 1e-3,
        "{report:?}"
    );
    let bits = 8.0 * encoder.into_inner().finish().unwrap().len() as f64;
    assert!(
        (report.model + report.quantization + report.leakage + report.ending - bits).abs() < 1e-6
    );
}

/// Users store these codes. A change here breaks their files.
#[test]
fn the_bytes_are_fixed() {
    let support = Support::new(-3000..=3000).unwrap();
    let entries: Vec<f32> =
        (0..5000_u32).map(|index| (index * index % 1009) as f32 / 37.0).collect();
    let parts = CURVES.map(|make| (0.7, make(-11.3, 123.4).unwrap()));
    let (mut checked, mut check) =
        (Encoder::new(BufferCarry::new(Vec::new())), DriftCheck::every(3));
    checked.encode_all(&mut check.watch(&mut Bernoulli::new(0.5).unwrap()), [true; 10]).unwrap();
    check.encode_end(&mut checked).unwrap();
    // These values reach every cell of a curve's table.
    let mut codes =
        parts.map(|(_, curve)| round_trip(support.quantize(curve), -3000..=3000)).to_vec();
    codes.extend([
        round_trip(support.with_escape().quantize(Mixture::new(&parts).unwrap()), -3100..=3100),
        round_trip(Categorical::from_probabilities(&entries).unwrap(), 0..5000),
        round_trip(Categorical::from_logits(&entries).unwrap(), 0..5000),
        round_trip(Binomial::new(999, 0.37).unwrap(), 0..=999),
        round_trip(Bernoulli::new(0.37).unwrap(), [true, false, true].repeat(9)),
        checked.finish().unwrap(),
    ]);
    let checksums: Vec<u32> = codes.iter().map(|code| crc32fast::hash(code)).collect();
    assert_eq!(
        checksums,
        [
            3028652534, 2459605050, 3853421707, 1802433140, 1239745364, 2629297190, 4284181685,
            327784804, 984889650, 3362584040
        ]
    );
}
