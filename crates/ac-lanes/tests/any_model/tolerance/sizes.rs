//! What a tolerance costs, in bits a symbol over the same curves without one.

use std::f64::consts::TAU;

use ac_lanes::{Encoder, Gaussian, LaneModel, Laplace, Logistic};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{TOLERANCES, encoder};
use crate::plain::Grid;

const LENGTH: usize = 100_000;

/// The cost at each tolerance, for symbols drawn from the Gaussian, Laplace or logistic curves
/// whose mean and scale `curve` gives.
fn costs<const N: usize>(
    shape: usize,
    tolerances: [f64; N],
    curve: impl Fn(&mut Pcg64Mcg) -> (f32, f32),
) -> [f64; N] {
    let random = &mut Pcg64Mcg::seed_from_u64(1);
    let (means, scales): (Vec<f32>, Vec<f32>) = (0..LENGTH).map(|_| curve(random)).unzip();
    let draw = |(&mean, &scale): (&f32, &f32)| {
        let (uniform, turn): (f64, f64) = (random.random_range(1e-12..1.0), random.random());
        let gaussian = (-2.0 * uniform.ln()).sqrt() * (TAU * turn).cos();
        let all = [gaussian, uniform.ln().copysign(turn - 0.5), (uniform / (1.0 - uniform)).ln()];
        (f64::from(mean) + f64::from(scale) * all[shape]).round() as i32
    };
    let symbols: Vec<i32> = means.iter().zip(&scales).map(draw).collect();
    let models: [&dyn LaneModel; 3] = [
        &Gaussian::new(&means, &scales),
        &Laplace::new(&means, &scales),
        &Logistic::new(&means, &scales),
    ];
    let bits = |mut encoder: Encoder| {
        encoder.encode(models[shape], &symbols).unwrap();
        8.0 * encoder.finish().len() as f64 / LENGTH as f64
    };
    let plain = bits(Encoder::new());
    tolerances.map(|tolerance| bits(encoder(tolerance)) - plain)
}

/// From 0.11 to 256, evenly in the logarithm.
fn any_scale(random: &mut Pcg64Mcg) -> f32 {
    0.11 * (256.0 / 0.11_f32).powf(random.random())
}

#[track_caller]
fn assert_below<const N: usize>(costs: [f64; N], limits: [f64; N]) {
    assert!(costs.iter().zip(limits).all(|(&cost, limit)| cost < limit), "{costs:.4?}");
}

#[test]
fn each_curve_at_each_tolerance() {
    for shape in 0..3 {
        let costs =
            costs(shape, TOLERANCES, |random| (random.random_range(-8.0..8.0), any_scale(random)));
        assert_below(costs, [0.002, 0.002, 0.002, 0.004, 0.009, 0.031, 0.125, 0.44, 1.45]);
    }
}

#[test]
fn narrow_curves_cost_the_most() {
    for (scale, limits) in [
        (1e-9, [0.025, 0.25, 1.7]),
        (0.11, [0.012, 0.18, 1.5]),
        (1.0, [0.005, 0.065, 1.0]),
        (256.0, [0.002, 0.002, 0.05]),
    ] {
        let curve = |random: &mut Pcg64Mcg| (random.random_range(-8.0..8.0), scale);
        assert_below(costs(0, [1e-5, 1e-3, 0.1], curve), limits);
    }
}

#[test]
fn large_means_pay_for_their_rounding() {
    for (most, limit) in [(256.0, 0.01), (65_536.0, 0.11), (1e6, 0.4)] {
        let curve = |random: &mut Pcg64Mcg| (random.random_range(0.0..most), any_scale(random));
        assert_below(costs(0, [1e-5], curve), [limit]);
    }
}

#[test]
fn latents_that_are_certain_cost_nearly_nothing() {
    let scale =
        |random: &mut Pcg64Mcg| if random.random_ratio(9, 10) { 0.11 } else { any_scale(random) };
    let tolerances = [1e-5, 1e-3, 1e-2, 0.1];
    assert_below(costs(0, tolerances, |random| (0.0, scale(random))), [0.0015, 0.013, 0.045, 0.25]);
    assert_below(costs(0, tolerances, |_| (0.0, 0.11)), [0.0004, 0.0004, 0.0004, 0.07]);
}

#[test]
fn a_constant_at_an_edge_costs_one_move() {
    for tolerance in TOLERANCES {
        let grid = Grid::new(tolerance);
        // The first float past `start` at which the snapped curve changes.
        let edge = |start: f32, snap: &dyn Fn(f32) -> (f32, f32)| {
            let (mut low, mut high) = (start.to_bits(), (start * 9.0).to_bits());
            while high - low > 1 {
                let middle = low.midpoint(high);
                *if snap(f32::from_bits(middle)) == snap(start) { &mut low } else { &mut high } =
                    middle;
            }
            f32::from_bits(high)
        };
        let scale = edge(1.0, &|scale| grid.snap(0.0, scale));
        let mean = edge(3.0, &|mean| grid.snap(mean, 0.11));
        for (mean, scale) in [(0.0, scale), (mean, 0.11), (mean, scale)] {
            // A support of one value takes no digits, which leaves the moves.
            let size = |mut encoder: Encoder| {
                encoder
                    .encode(Gaussian::new(&[mean], &[scale]).within(0..=0), &vec![0; LENGTH])
                    .unwrap();
                encoder.finish().len()
            };
            let extra = size(encoder(tolerance)) - size(Encoder::new());
            assert!((4..=6).contains(&extra), "{extra} at {tolerance}");
        }
    }
}
