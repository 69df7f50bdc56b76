//! The worst drift: the encoder's numbers lie about a margin from an edge of the grid as it then
//! stands, and the decoder's lie as far towards that edge as they may.

use ac_lanes::{Error, Gaussian, Kernel};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{TOLERANCES, decoder, encoder};
use crate::plain::Grid;

const LENGTH: usize = 6000;

/// Which edges are aimed at.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Aim {
    Mean,
    Scale,
    Reach,
    /// None: the parameters are of any size that an `f64` has.
    Extremes,
}

/// The nearest `f32`, or as a caller does who keeps clear of subnormals.
fn round(number: f64, holds_small: bool) -> f32 {
    let least = if holds_small { f32::MIN_POSITIVE } else { f32::from_bits(1) };
    (number.abs() as f32).clamp(least, f32::MAX).copysign(number as f32)
}

/// A place between `low` and `high` where `cell` changes, if it differs at those.
fn edge<T: PartialEq>(mut low: f64, mut high: f64, cell: impl Fn(f32) -> T) -> f64 {
    for _ in 0..60 {
        let middle = low.midpoint(high);
        *if cell(middle as f32) == cell(low as f32) { &mut low } else { &mut high } = middle;
    }
    low
}

struct Attack {
    tolerance: f64,
    symbols: Vec<i32>,
    /// The encoder's, and the decoder's.
    means: [Vec<f32>; 2],
    scales: [Vec<f32>; 2],
    /// The curves that the plain grid snaps differently for the two.
    disagreements: usize,
}

impl Attack {
    /// The decoder's numbers are off by `drift`.
    fn new(aim: Aim, tolerance: f64, drift: f64) -> Self {
        let (random, mut grid) = (&mut Pcg64Mcg::seed_from_u64(1), Grid::new(tolerance));
        let (symbols, means, scales) = Default::default();
        let mut attack = Self { tolerance, symbols, means, scales, disagreements: 0 };
        for _ in 0..LENGTH {
            let mut sign = || if random.random() { 1.0 } else { -1.0 };
            let (mean_sign, mean_way, scale_way) = (sign(), sign(), sign());
            let (mut mean, mut scale) = match aim {
                Aim::Extremes => {
                    let mut any = || match random.random_range(0..3) {
                        0 => random.random_range(-200.0..200.0_f64).exp2(),
                        _ => {
                            let limit = [-149, -126, -20, 27, 31, 128][random.random_range(0..6)];
                            let off = random.random_range(-2.0..2.0) * (tolerance + 1e-7);
                            f64::from(limit).exp2() * (1.0 + off)
                        }
                    };
                    (any(), any())
                }
                _ => (
                    random.random_range(-12.0..32.0_f64).exp2(),
                    random.random_range(-21.0..28.0_f64).exp2(),
                ),
            };
            // From just across the edge to just outside the margin, and most often close to that.
            let distance = |random: &mut Pcg64Mcg, rounding: f64| match random.random_range(0..4) {
                0 => (tolerance + rounding) * random.random_range(-0.1..1.1),
                1 => f64::from(grid.drift) * random.random_range(0.99..1.02),
                _ => tolerance + rounding * random.random_range(-3.0..6.0),
            };
            mean *= mean_sign;
            if aim == Aim::Scale {
                scale = edge(scale, 5.0 * scale, |scale| grid.snap(0.0, scale).1);
                scale *= (1.0 - distance(random, 6e-8)).powf(scale_way);
            } else if aim != Aim::Extremes {
                mean = match aim {
                    Aim::Mean => edge(mean, mean + 4.0 * scale + 4.0 + mean.abs() / 1e4, |mean| {
                        grid.snap(mean, scale as f32)
                    }),
                    _ => edge(mean, 2.0 * mean + mean_sign * 1e7, |mean| {
                        grid.reach_cell(grid.reach(mean).to_bits().into())
                    }),
                };
                mean -= mean_way * distance(random, 6e-8 * mean.abs());
            }
            let drifted = (mean + mean_way * drift, scale / (1.0 - drift).powf(scale_way));
            // Past the tolerance, only what is aimed at drifts.
            let drifted = match aim {
                Aim::Mean if drift > tolerance => (drifted.0, scale),
                Aim::Scale if drift > tolerance => (mean, drifted.1),
                _ => drifted,
            };
            let [ours, theirs] = [(mean, scale), drifted]
                .map(|(mean, scale)| (round(mean, random.random()), round(scale, random.random())));
            let snapped = grid.settle(ours.0, ours.1);
            attack.disagreements += usize::from(snapped != grid.snap(theirs.0, theirs.1));
            attack.symbols.push((snapped.0 + snapped.1 * random.random_range(-2.0..2.0)) as i32);
            for (side, (mean, scale)) in [ours, theirs].into_iter().enumerate() {
                attack.means[side].push(mean);
                attack.scales[side].push(scale);
            }
        }
        attack
    }

    /// Whether the symbols came out right.
    fn run(&self, kernel: Kernel, check_every: Option<u32>) -> Result<bool, Error> {
        let model = |side: usize| Gaussian::new(&self.means[side], &self.scales[side]);
        let encoder = encoder(self.tolerance).with_kernel(kernel).with_lanes(64)?;
        let mut encoder = check_every.into_iter().fold(encoder, |it, all| it.with_check_every(all));
        encoder.encode(model(0), &self.symbols).unwrap();
        let (code, mut decoded) = (encoder.finish(), vec![0; LENGTH]);
        let decoder = decoder(&code, self.tolerance).with_kernel(kernel);
        let mut decoder = check_every.into_iter().fold(decoder, |it, all| it.with_check_every(all));
        decoder.decode(model(1), &mut decoded)?;
        if decoded != self.symbols {
            return Ok(false);
        }
        decoder.finish().map(|_| true)
    }
}

#[test]
fn drift_of_the_whole_tolerance_changes_no_symbol() {
    // The last two are stated with the least to spare.
    let tight = [0.0625, 1.0 / 1024.0].map(|stated| stated - 2.4e-7 - stated / 1e7);
    for tolerance in TOLERANCES.into_iter().chain(tight) {
        for aim in [Aim::Mean, Aim::Scale, Aim::Reach, Aim::Extremes] {
            let attack = Attack::new(aim, tolerance, tolerance);
            assert_eq!(attack.disagreements, 0, "{aim:?} at {tolerance}");
            for kernel in Kernel::available() {
                assert_eq!(
                    attack.run(kernel, Some(1)),
                    Ok(true),
                    "{aim:?} at {tolerance}, {kernel}"
                );
            }
        }
    }
}

#[test]
fn a_little_more_drift_does_and_checks_report_it() {
    for tolerance in TOLERANCES {
        for aim in [Aim::Mean, Aim::Scale] {
            let attack = Attack::new(aim, tolerance, 1.03 * tolerance + 4e-7);
            assert!(attack.disagreements > 0, "{aim:?} at {tolerance}");
            assert_ne!(attack.run(Kernel::default(), None), Ok(true), "{aim:?} at {tolerance}");
            let checked = attack.run(Kernel::default(), Some(1));
            assert!(matches!(checked, Err(Error::Drifted { .. })), "{aim:?} at {tolerance}");
        }
    }
}
