//! Finds the step of floats that have one: a power of ten or of two, or any other.

use super::steps::gcd;
use crate::numeric::scale::Scale;
use crate::numeric::view::View;
use crate::numeric::word::Word;

/// The numbers that a scale is tested on.
const TESTED: usize = 96;

/// The views that are worth a trial, for floats of so many `bits`.
///
/// The `run` is numbers that follow one another, where the smallest gaps of a ramp are.
pub(super) fn views<W: Word>(sample: &[W], run: &[W], bits: u32) -> Vec<View<W>> {
    let mut views = vec![View::Floats { shift: idle_bits(sample, bits) }];
    let normal: Vec<W> = sample.iter().copied().filter(|number| number.to_float() != 0.0).collect();
    if bits == W::BITS && normal.len() >= 4 {
        let tested: Vec<W> =
            normal.iter().copied().step_by(normal.len().div_ceil(TESTED)).collect();
        let round = [decimal(&tested), binary(&normal)];
        let other = round[0].is_none().then(|| lattice(&normal, run, &tested)).flatten();
        views.extend(round.into_iter().chain([other]).flatten().map(View::Scaled));
        views.dedup();
    }
    views
}

/// How many low bits are zero, or all but zero, as when narrower floats have been widened.
fn idle_bits<W: Word>(sample: &[W], bits: u32) -> u32 {
    // Zeros say nothing of the rare others, which would each need a correction.
    if sample.iter().all(|number| number.get() == 0) {
        return 0;
    }
    let zeros =
        sample.iter().fold(1 << (bits - 2), |all, number| all | number.get()).trailing_zeros();
    let few = || {
        sample.iter().step_by(sample.len().div_ceil(32).max(1)).filter(|number| number.get() != 0)
    };
    // A number that is off costs its distance, and some bits to say so.
    let saved = |shift: &u32| {
        let cost =
            |number: &W| number.minus(number.rounded(*shift)).get().unsigned_abs().checked_ilog2();
        few()
            .map(|number| i64::from(*shift) - cost(number).map_or(2, |bits| i64::from(bits) + 6))
            .sum::<i64>()
    };
    let widened = [13, 16, 29].into_iter().filter(|&shift| shift > zeros && shift < bits * 2 / 3);
    widened.max_by_key(saved).filter(|shift| saved(shift) > saved(&zeros).max(0)).unwrap_or(zeros)
}

/// The distance from a float to the next.
fn spacing<W: Word>(number: W) -> f64 {
    (W::new(number.get() ^ 1).to_float() - number.to_float()).abs()
}

/// How many numbers lie within so many floats of a step, where steps are far wider than that.
fn hits<W: Word>(scale: Scale, numbers: &[W], within: u64) -> usize {
    if !scale.is_valid() {
        return 0;
    }
    let mut seen = numbers.to_vec();
    scale.to_integers(&mut seen);
    scale.to_floats(&mut seen);
    let is_hit = |&(&number, seen): &(&W, W)| {
        number.get().abs_diff(seen.get()) <= within
            && scale.multiplier / scale.divisor > (24 * within + 3) as f64 * spacing(number)
    };
    numbers.iter().zip(seen).filter(is_hit).count()
}

/// Of ways to compute the same steps, the first that gives most numbers exactly.
fn most_exact<W: Word>(
    scales: impl DoubleEndedIterator<Item = Scale>,
    tested: &[W],
) -> Option<Scale> {
    scales.filter(|scale| scale.is_valid()).rev().max_by_key(|&scale| hits(scale, tested, 0))
}

fn decimal<W: Word>(tested: &[W]) -> Option<Scale> {
    let powers = std::iter::successors(Some(1.0), |power| Some(power * 10.0)).take(19);
    let scales = powers.map(|divisor| Scale { divisor, ..Scale::ONE });
    let few: Vec<W> = tested.iter().copied().step_by(tested.len().div_ceil(12)).collect();
    let score = |scale: Scale| hits(scale, tested, 0).max(hits(scale, tested, 2));
    let likely =
        scales.filter(|&scale| 2 * hits(scale, &few, 0).max(hits(scale, &few, 2)) > few.len());
    // A digit more costs all numbers three bits, and a miss costs one number some thirty.
    let worth = |(digits, scale): &(usize, Scale)| {
        (12 * score(*scale)) as isize - (digits * tested.len()) as isize
    };
    let (_, scale) = likely.take(3).enumerate().max_by_key(worth)?;
    let mut integers = tested.to_vec();
    scale.to_integers(&mut integers);
    let common =
        integers.iter().fold(0, |common, integer| gcd(common, integer.get().unsigned_abs()));
    let (multiplier, step) = (common as f64, common as f64 / scale.divisor);
    let products =
        [step, (step as f32).into()].map(|multiplier| Scale { multiplier, ..Scale::ONE });
    most_exact([products[0], Scale { multiplier, ..scale }, products[1]].into_iter(), tested)
}

fn binary<W: Word>(numbers: &[W]) -> Option<Scale> {
    let lowest_bit = |number: &W| {
        let bits = number.to_float().to_bits();
        (bits >> 52 & 0x7FF) as i64 - 52 + i64::from((bits | 1 << 52).trailing_zeros())
    };
    let least = numbers.iter().map(lowest_bit).min()?;
    // In any floats, the smallest have the lowest bits. On steps, many share the very lowest.
    let shared = numbers.iter().filter(|number| lowest_bit(number) == least).count();
    let scale = Scale { multiplier: f64::from_bits((least.max(1) as u64) << 52), ..Scale::ONE };
    let largest = numbers.iter().fold(0.0, |most, number| number.to_float().abs().max(most));
    let fits = largest / scale.multiplier < (1_u64 << (W::BITS - 2).min(50)) as f64;
    (4 * shared > numbers.len() && fits && scale.is_valid()).then_some(scale)
}

/// Steps of any size from any start, which the gaps between close numbers give away.
fn lattice<W: Word>(numbers: &[W], run: &[W], tested: &[W]) -> Option<Scale> {
    let mut sorted: Vec<W> = numbers
        .iter()
        .step_by(numbers.len().div_ceil(512))
        .chain(run.iter().filter(|number| number.to_float() != 0.0))
        .map(|number| number.ordered())
        .collect();
    sorted.sort_unstable();
    sorted.dedup_by(|right, left| right.get().abs_diff(left.get()) <= 2);
    let floats: Vec<f64> = sorted.iter().map(|number| number.ordered().to_float()).collect();
    let gaps = || floats.windows(2).map(|pair| pair[1] - pair[0]);
    // Each wider gap is a multiple of the step as known so far, and makes it more exact.
    let mut step = gaps().reduce(f64::min)?;
    for reach in [1.5, 6.5, 24.5, 200.5, 5000.5] {
        let near = || gaps().filter(|&gap| gap < reach * step);
        let misses = near().filter(|gap| (gap / step - nearest(gap / step)).abs() > 0.2).count();
        if 8 * misses > near().count() {
            return None;
        }
        step = near().sum::<f64>() / near().map(|gap| nearest(gap / step)).sum::<f64>();
    }
    let count = |steps: &mut f64, gap: f64| {
        *steps += nearest(gap / step);
        Some(*steps)
    };
    let steps: Vec<f64> = [0.0].into_iter().chain(gaps().scan(0.0, count)).collect();
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let (middle, centre) = (mean(&steps), mean(&floats));
    // The least-squares line through a point.
    let slope = |(at, value): (f64, f64)| {
        let rises = steps.iter().zip(&floats).map(|(steps, float)| (steps - at) * (float - value));
        rises.sum::<f64>() / steps.iter().map(|steps| (steps - at) * (steps - at)).sum::<f64>()
    };
    let multiplier = slope((middle, centre));
    let start = centre / multiplier - middle;
    let shifted = Scale { offset: start - nearest(start), multiplier, divisor: 1.0 };
    let through_zero = slope((-nearest(start), 0.0));
    // Where floats are far more exact than the sums, the largest alone gives the step best.
    let end = if floats[0].abs() > floats[floats.len() - 1] { 0 } else { floats.len() - 1 };
    let by_the_end = floats[end] / (steps[end] + nearest(start));
    let nearby =
        (-2..=2).map(|floats| f64::from_bits(by_the_end.to_bits().wrapping_add_signed(floats)));
    let products = nearby
        .chain([through_zero, (through_zero as f32).into()])
        .map(|multiplier| Scale { multiplier, ..Scale::ONE });
    let quotient = Scale { divisor: nearest(1.0 / through_zero), ..Scale::ONE };
    let scale = most_exact(products.chain([quotient, shifted]), tested)?;
    (2 * hits(scale, tested, 2).max(hits(scale, tested, 0)) > tested.len()).then_some(scale)
}

fn nearest(number: f64) -> f64 {
    use crate::numeric::word::ROUNDER;
    number + ROUNDER - ROUNDER
}
