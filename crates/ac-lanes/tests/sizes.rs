//! The lanes against the single stream under the same model: within 0.3% and 600 bytes.

use std::f64::consts::TAU;

use ac_core::{Encode, Model};
use ac_io::BufferCarry;
use ac_lanes::{Bank, Bernoulli, Decoder, Encoder, Frequencies, Gaussian, LaneModel, Laplace};
use ac_lanes::{Logistic, Mixture};
use ac_models::parametric::{self, Curve, Support};
use ac_models::{Static, Tables};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

const LENGTH: usize = 200_000;
const SCALES: [f32; 9] = [0.11, 0.15, 0.3, 2.0, 30.0, 127.0, 256.0, 511.0, 20_000.0];

/// A number from the standard Gaussian, Laplace or logistic distribution.
fn draw(random: &mut Pcg64Mcg, shape: usize) -> f64 {
    let (uniform, turn): (f64, f64) = (random.random_range(1e-12..1.0), random.random());
    let gaussian = (-2.0 * uniform.ln()).sqrt() * (TAU * turn).cos();
    [gaussian, uniform.ln().copysign(turn - 0.5), (uniform / (1.0 - uniform)).ln()][shape]
}

fn curve(shape: usize, mean: f32, scale: f32) -> Curve {
    [Curve::gaussian, Curve::laplace, Curve::logistic][shape](mean.into(), scale.into()).unwrap()
}

fn single<M: Model>(symbols: impl Iterator<Item = (M, M::Symbol)>) -> usize {
    let mut encoder = ac_core::Encoder::new(BufferCarry::new(Vec::new()));
    symbols.for_each(|(mut model, symbol)| encoder.encode(&mut model, symbol).unwrap());
    encoder.finish().unwrap().len()
}

/// The lanes themselves take up to 522 bytes. That leaves 78 of the 600 for a million symbols, and
/// a fifth of those for these.
#[track_caller]
fn assert_near(model: &dyn LaneModel, symbols: &[i32], single: usize, case: &str) {
    let (mut encoder, mut decoded) = (Encoder::new(), vec![0; symbols.len()]);
    encoder.encode(model, symbols).unwrap();
    let code = encoder.finish();
    Decoder::new(&code).unwrap().decode(model, &mut decoded).unwrap();
    assert!(decoded == symbols, "{case}");
    assert!(code.len() <= single + single * 3 / 1000 + 537, "{case}: {} for {single}", code.len());
}

#[test]
fn curves_at_every_scale_with_and_without_clipping() {
    let random = &mut Pcg64Mcg::seed_from_u64(1);
    for (shape, scale) in (0..3).flat_map(|shape| SCALES.map(|scale| (shape, scale))) {
        for (first, last) in [(-400_000, 400_000), (0, 255)] {
            let means: Vec<f32> = (0..LENGTH).map(|_| scale * random.random::<f32>()).collect();
            let symbol = |&mean: &f32| {
                (f64::from(mean) + f64::from(scale) * draw(random, shape)).round() as i32
            };
            let symbols: Vec<i32> =
                means.iter().map(symbol).map(|it| it.clamp(first, last)).collect();
            // A narrow support suits the single stream best.
            let support = match first {
                0 => Support::new(first..=last).unwrap(),
                _ => Support::new(-16 * scale as i32 - 9..=16 * scale as i32 + 9)
                    .unwrap()
                    .with_escape(),
            };
            let models = means.iter().map(|&mean| support.quantize(curve(shape, mean, scale)));
            let single = single(models.zip(symbols.iter().copied()));
            let (case, scales) = (&format!("shape {shape}, scale {scale}, from {first}"), &[scale]);
            match shape {
                0 => assert_near(
                    &Gaussian::new(&means, scales).within(first..=last),
                    &symbols,
                    single,
                    case,
                ),
                1 => assert_near(
                    &Laplace::new(&means, scales).within(first..=last),
                    &symbols,
                    single,
                    case,
                ),
                _ => assert_near(
                    &Logistic::new(&means, scales).within(first..=last),
                    &symbols,
                    single,
                    case,
                ),
            }
        }
    }
}

#[test]
fn mixtures_of_a_narrow_and_a_wide_curve() {
    let random = &mut Pcg64Mcg::seed_from_u64(2);
    let light = [(0.001, 10.0), (0.01, 30.0), (0.01, 256.0), (0.001, 256.0), (0.05, 30_000.0)];
    for (weight, scale) in light.into_iter().chain([(0.5, 256.0), (0.3, 3.0), (0.3, 0.11)]) {
        let reach = 16 * scale as i32 + 9;
        let support = Support::new(-reach..=reach).unwrap().with_escape();
        let symbol = |_| match random.random::<f32>() < weight {
            true => (5.0 + f64::from(scale) * draw(random, 2)).round() as i32,
            false => (0.11 * draw(random, 0)).round() as i32,
        };
        let symbols: Vec<i32> = (0..LENGTH).map(symbol).collect();
        let curves =
            [(f64::from(1.0 - weight), curve(0, 0.0, 0.11)), (weight.into(), curve(2, 5.0, scale))];
        let model = support.quantize(parametric::Mixture::new(&curves).unwrap());
        let (weights, scales) = ([[1.0 - weight], [weight]], [scale]);
        let mixture = Mixture::new()
            .with(&weights[0], Gaussian::new(&[0.0], &[0.11]))
            .with(&weights[1], Logistic::new(&[5.0], &scales));
        let single = single(symbols.iter().map(|&symbol| (model, symbol)));
        assert_near(&mixture, &symbols, single, &format!("{weight} at scale {scale}"));
    }
}

#[test]
fn bits_of_any_skew() {
    let random = &mut Pcg64Mcg::seed_from_u64(3);
    for probability in [0.0, 1e-6, 1e-4, 0.01, 0.5, 0.9999] {
        let bits: Vec<i32> =
            (0..LENGTH).map(|_| (random.random::<f32>() < probability).into()).collect();
        let model = parametric::Bernoulli::new(probability.into()).unwrap();
        let single = single(bits.iter().map(|&bit| (model, bit == 1)));
        assert_near(&Bernoulli::new(&[probability]), &bits, single, &probability.to_string());
    }
}

#[test]
fn tables_with_coarse_counts_and_with_fine_ones() {
    let random = &mut Pcg64Mcg::seed_from_u64(4);
    for (shape, scale) in
        [0, 1].into_iter().flat_map(|shape| SCALES[..7].iter().map(move |&it| (shape, it)))
    {
        for (total, reach) in [(65_536.0, 4 * scale as i32 + 1), (1e8, 4000)] {
            let below = |x: i32| curve(shape, 0.0, scale).cdf(f64::from(x) - 0.5);
            let shares =
                (-reach..=reach).map(|x| below(x + 1) - below(x)).chain([2.0 * below(-reach)]);
            let counts: Vec<u32> =
                shares.map(|share| 1 + (share * (total - 2100.0)) as u32).collect();
            let table = Static::from_counts(&counts).unwrap();
            let frequencies = Frequencies::from_distribution(&table).unwrap().with_escape();
            let bank = Bank::new([frequencies.starting_at(-reach).unwrap()]).unwrap();
            let tables = Tables::with_escape([(-reach, table)]).unwrap();

            let symbols: Vec<i32> = (0..LENGTH)
                .map(|_| (f64::from(scale) * draw(random, shape)).round() as i32)
                .collect();
            let single = single(symbols.iter().map(|&symbol| (tables.select(0).unwrap(), symbol)));
            assert_near(
                &bank.select(&[0]),
                &symbols,
                single,
                &format!("shape {shape}, scale {scale} of {total}"),
            );
        }
    }
}

#[test]
fn tables_with_one_added_to_every_count() {
    let random = &mut Pcg64Mcg::seed_from_u64(5);
    for (size, scale) in [(256, 0.3), (4096, 0.3), (5000, 3.0), (65_536, 3.0)] {
        let near = (0..450_000).map(|_| (100.0 + scale * draw(random, 0)).round() as i32);
        let all: Vec<i32> = near.chain(0..size).collect();
        let mut counts = vec![0; size as usize];
        all.iter().for_each(|&symbol| counts[symbol as usize] += 1);
        let symbols: Vec<i32> =
            (0..LENGTH).map(|_| all[random.random_range(0..all.len())]).collect();
        let table = Static::from_counts(&counts).unwrap();
        let single = single(symbols.iter().map(|&symbol| (&table, symbol as usize)));
        let bank = Bank::from_distributions(&[table]).unwrap();
        assert_near(&bank.select(&[0]), &symbols, single, &format!("{size} at scale {scale}"));
    }
}

#[test]
fn a_weight_of_zero_is_less_than_any_other() {
    let peak = |mean| Gaussian::new(mean, &[0.1]);
    let mixture = Mixture::new().with(&[1e-35], peak(&[0.0])).with(&[0.0], peak(&[9.0]));
    assert_near(&mixture, &[0; LENGTH], 0, "one peak");
}

#[test]
fn short_messages_pay_for_few_lanes() {
    for (length, overhead) in [(0, 7), (50, 7), (1000, 12), (4000, 38), (16_000, 72), (65_000, 137)]
    {
        let mut encoder = Encoder::new();
        encoder.encode(Bernoulli::new(&[0.5]), &vec![true; length]).unwrap();
        assert!(encoder.finish().len() <= length / 8 + overhead, "{length}");
    }
}
