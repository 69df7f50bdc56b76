//! What a tolerance adds to the plain model's code.

use ac_core::Encode;
use ac_models::cost::Meter;
use ac_models::parametric::{Bernoulli, Categorical, Curve, Snap, Support, Tolerance};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use crate::{Random, normal};

const TOLERANCES: [f64; 4] = [1e-5, 1e-4, 1e-3, 1e-2];

struct Costs {
    symbols: f64,
    plain: Meter,
    snapped: [(Meter, Tolerance); 4],
}

impl Costs {
    fn new() -> Self {
        let snapped =
            TOLERANCES.map(|tolerance| (Meter::new(), Tolerance::new(tolerance).unwrap()));
        Self { symbols: 0.0, plain: Meter::new(), snapped }
    }

    fn add<M: Snap<Symbol: Copy>>(&mut self, model: &mut M, symbol: M::Symbol) {
        self.symbols += 1.0;
        self.plain.encode(model, symbol).unwrap();
        for (meter, tolerance) in &mut self.snapped {
            meter.encode(&mut tolerance.snap(model), symbol).unwrap();
        }
    }

    #[track_caller]
    fn assert_below(self, name: &str, limits: [f64; 4]) {
        let added =
            self.snapped.map(|(meter, _)| (meter.bits() - self.plain.bits()) / self.symbols);
        println!("{name}: {added:.3?}");
        assert!(added.iter().zip(limits).all(|(&added, limit)| added <= limit), "{name}");
    }
}

fn tokens(name: &str, limits: [f64; 4], logit: impl Fn(f64, &mut Random) -> f64) {
    let (mut costs, random) = (Costs::new(), &mut Random::seed_from_u64(1));
    let mut logits: Vec<f32> = (1..=32_000).map(|rank| logit(rank.into(), random) as f32).collect();
    for _ in 0..20 {
        logits.shuffle(random);
        let mut model = Categorical::from_logits(&logits).unwrap();
        let mut total = 0.0;
        let sums = logits.iter().map(|&logit| {
            total += f64::from(logit).exp();
            total
        });
        let sums: Vec<f64> = sums.collect();
        for _ in 0..250 {
            let target = random.random_range(0.0..total);
            costs.add(&mut model, sums.partition_point(|&sum| sum < target));
        }
    }
    costs.assert_below(name, limits);
}

#[test]
fn logits() {
    let limits = [0.08, 0.16, 0.5, 1.6];
    tokens("Zipf logits", limits, |rank, random| 0.5 * normal(random) - 1.5 * rank.ln());
    tokens("uniform logits", limits, |_, random| random.random_range(0.0..5.0));
    for deviation in [0.0, 0.1, 1.0, 2.0, 3.0, 5.0] {
        let name = format!("normal logits, deviation {deviation}");
        tokens(&name, limits, |_, random| deviation * normal(random));
    }
    let certain = |rank, random: &mut Random| if rank == 1.0 { 25.0 } else { normal(random) };
    tokens("a nearly certain token", [0.02, 0.02, 0.03, 0.05], certain);
}

#[test]
fn gaussians() {
    let support = Support::new(-2000..=2000).unwrap();
    for (least, most, spread, limits) in [
        (0.11, 256.0, 20.0, [0.01, 0.035, 0.12, 0.42]),
        (0.11, 0.3, 20.0, [0.015, 0.05, 0.18, 0.6]),
        (1e-9, 1e-3, 20.0, [0.04, 0.1, 0.25, 0.65]),
        (0.11, 0.11, 0.0, [0.002; 4]),
    ] {
        let (mut costs, random) = (Costs::new(), &mut Random::seed_from_u64(1));
        for _ in 0..100_000 {
            let scale = least * f64::powf(most / least, random.random());
            let mean = spread * normal(random);
            let value = (mean + scale * normal(random)).round() as i32;
            costs.add(&mut support.quantize(Curve::gaussian(mean, scale).unwrap()), value);
        }
        costs.assert_below(&format!("scales {least} to {most}, means spread by {spread}"), limits);
    }
}

#[test]
fn bits() {
    for (range, limits) in [
        (0.0..1.0, [0.01, 0.035, 0.12, 0.4]),
        (0.0..0.002, [0.003; 4]),
        (0.9..1.0, [0.025, 0.07, 0.2, 0.4]),
        (0.998..1.0, [0.02, 0.02, 0.05, 0.1]),
    ] {
        let (mut costs, random) = (Costs::new(), &mut Random::seed_from_u64(1));
        for _ in 0..100_000 {
            let probability = random.random_range(range.clone());
            costs.add(&mut Bernoulli::new(probability).unwrap(), random.random_bool(probability));
        }
        costs.assert_below(&format!("bits in {range:?}"), limits);
    }
}

#[test]
fn a_constant_at_an_edge_is_paid_for_once() {
    let mut at_edges = 0;
    for step in 0..2000 {
        let curve =
            Curve::laplace(f64::from(step) / 1000.0, 1.0 + f64::from(step) / 700.0).unwrap();
        let model = Support::new(-9..=9).unwrap().quantize(curve);
        let mut tolerance = Tolerance::new(1e-3).unwrap();
        let [first, later @ ..] = [(); 5].map(|()| {
            let mut meter = Meter::new();
            meter.encode(&mut tolerance.snap(&model), 0).map(|()| meter.bits()).unwrap()
        });
        at_edges += usize::from(first > later[0] + 4.0);
        assert!(later.iter().all(|&bits| bits < 4.0), "{step}");
    }
    assert!(at_edges > 0);
}
