//! The codes are the same in a thread that flushes subnormal floats to zero.

#![cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]

use std::fmt::Debug;
use std::hint::black_box;

use ac_core::{Decode, Decoder, Encode, Encoder, Model};
use ac_io::{BufferCarry, SliceSource};
use ac_models::parametric::{Bernoulli, Binomial, Categorical, Curve, Float, Mixture, Support};
use ac_models::{ModelError, Quantizer, Static, cost};
use no_denormals::no_denormals;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

type MakeCurve = fn(f64, f64) -> Result<Curve, ModelError>;
const CURVES: [MakeCurve; 4] = [Curve::gaussian, Curve::laplace, Curve::logistic, Curve::cauchy];

/// The compiler knows of one mode alone, so it must not see what `work` does or is given.
fn flushed<T>(work: &dyn Fn() -> T) -> T {
    no_denormals(|| black_box(black_box(work)()))
}

#[track_caller]
fn assert_unmoved<T: PartialEq + Debug>(work: impl Fn() -> T) {
    assert_eq!(flushed(&work), work());
}

fn code<M: Model<Symbol: Copy + PartialEq + Debug>>(
    mut model: M,
    symbols: impl IntoIterator<Item = M::Symbol> + Clone,
) -> Vec<u8> {
    let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
    encoder.encode_all(&mut model, symbols.clone()).unwrap();
    let code = encoder.finish().unwrap();
    let mut decoder = Decoder::new(SliceSource::new(&code)).unwrap();
    symbols.into_iter().for_each(|symbol| assert_eq!(decoder.decode(&mut model), Ok(symbol)));
    code
}

/// Lists of subnormals and zeros, each with one entry of another size: from none up to about 1.
fn lists(mantissa_bits: u32, exponent_of_one: u64) -> impl Iterator<Item = Vec<u64>> {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    (0..130).chain([exponent_of_one - 99, exponent_of_one]).map(move |exponent| {
        let mut subnormal = || random.random_range(1..1_u64 << mantissa_bits);
        let mut list: Vec<u64> = (0..40).map(|_| subnormal()).collect();
        (list[1], list[2]) = (0, 1);
        list[20] |= exponent << mantissa_bits;
        list
    })
}

fn narrow_lists() -> impl Iterator<Item = Vec<f32>> {
    lists(23, 127).map(|list| list.iter().map(|&bits| f32::from_bits(bits as u32)).collect())
}

fn wide_lists() -> impl Iterator<Item = Vec<f64>> {
    lists(52, 1023).map(|list| list.into_iter().map(f64::from_bits).collect())
}

#[test]
fn the_mode_takes_effect() {
    let doubled = || (black_box(1e-310_f64) * 2.0).to_bits();
    assert_eq!((flushed(&doubled), doubled()), (0, 2e-310_f64.to_bits()));
}

#[test]
fn a_categorical_writes_the_same_code() {
    fn check<P: Float>(list: Vec<P>) {
        assert_unmoved(|| code(Categorical::from_probabilities(&list).unwrap(), 0..list.len()));
        let made_before = Categorical::from_probabilities(&list).unwrap();
        assert_unmoved(|| made_before.to_static());
        assert_unmoved(|| code(Categorical::from_logits(&list).unwrap(), 0..list.len()));
    }
    narrow_lists().for_each(check);
    wide_lists().for_each(check);
    let steep: Vec<f32> = (0..800_i16).map(|step| -f32::from(step)).collect();
    assert_unmoved(|| code(Categorical::from_logits(&steep).unwrap(), 0..steep.len()));
}

#[test]
fn a_table_has_the_same_counts() {
    fn check<P: Float>(list: Vec<P>) {
        assert_unmoved(|| Static::from_probabilities(&list).unwrap());
        assert_unmoved(|| Quantizer::new().bits(31).zero_is_impossible().quantize(&list).unwrap());
        assert_unmoved(|| cost::entropy(&list).map(|bits| (bits * 1e9).round()));
    }
    narrow_lists().for_each(check);
    wide_lists().for_each(check);
}

#[test]
fn subnormal_weights_keep_their_proportions() {
    let counts = [0_u8, 1, 2, 5];
    let table = Static::from_probabilities(&counts);
    assert_eq!(Static::from_probabilities(&counts.map(|n| f32::from_bits(n.into()))), table);
    assert_eq!(Static::from_probabilities(&counts.map(|n| f64::from_bits(n.into()))), table);

    let [ordinary, subnormal] = [counts.map(f64::from), counts.map(|n| f64::from_bits(n.into()))]
        .map(|list| code(Categorical::from_probabilities(&list).unwrap(), [0, 1, 2, 3, 3, 1]));
    assert_eq!(subnormal, ordinary);
}

#[test]
fn a_bad_list_of_subnormals_is_refused_alike() {
    for list in [[1e-40_f32, -1e-42], [0.0, -0.0]] {
        assert_unmoved(|| Categorical::from_probabilities(&list).unwrap_err());
        assert_unmoved(|| Static::from_probabilities(&list).unwrap_err());
    }
}

#[test]
fn a_mixture_writes_the_same_code() {
    let support = Support::new(0..=40).unwrap();
    for weights in wide_lists().take(40) {
        let curves = (0..).map(|mean: u8| Curve::laplace(mean.into(), 1.0).unwrap());
        let components: Vec<_> = weights.into_iter().zip(curves).collect();
        assert_unmoved(|| code(support.quantize(Mixture::new(&components).unwrap()), 0..=40));
    }
}

#[test]
fn a_curve_writes_the_same_code() {
    let support = Support::new(-50..=50).unwrap();
    let scales = [5e-324, 1e-310, 3e-308, 1e-300, 0.01, 1.0, 1e300, f64::MAX];
    for (make, scale) in CURVES.into_iter().flat_map(|make| scales.map(|scale| (make, scale))) {
        for mean in [0.0, 1e-308, -5e-324, 0.5, -1e200] {
            let model = || support.quantize(make(mean, scale).unwrap());
            assert_unmoved(|| code(model(), -50..=50));
            assert_unmoved(|| [0.0, -2e-308, 3e-308].map(|x| make(mean, scale).unwrap().cdf(x)));
            assert_unmoved(|| model().probability(&0).map(|share| (share * 1e9).round()));
        }
    }
}

#[test]
fn a_scale_whose_inverse_would_be_lost_is_refused() {
    let make = || Curve::gaussian(black_box(1e308), black_box(1e308));
    assert!(make().is_ok());
    assert!(flushed(&make).unwrap_err().to_string().contains("subnormals are flushed"));
}

#[test]
fn one_probability_writes_the_same_code() {
    for probability in [5e-324, 1e-310, 3e-308, 1e-300] {
        assert_unmoved(|| code(Bernoulli::new(probability).unwrap(), [true, false]));
        assert_unmoved(|| code(Binomial::new(1000, probability).unwrap(), [0, 1, 1000]));
    }
}
