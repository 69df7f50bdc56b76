use std::ops::Range;

use super::{Bits, Grid, zigzag};
use crate::calls::{Call, Kind};

/// `unit`, `a`, `b`, `c`, `numerator`, `addend` and `rarity`.
const SHAPES: [[f32; 7]; 3] = [
    [0.165754, 0.294894, 0.871544, 0.19831, 0.5, 0.0, 0.25],
    [0.030345, 2.059523, 2.126115, 1.397129, 0.5, 0.0, 1.0],
    [0.030345, 2.059523, 2.126115, 1.397129, 1.0, 1.0, 1.0],
];

struct Curve {
    shape: [f32; 7],
    share: f32,
    mean: f32,
    scale: f32,
}

impl Curve {
    fn side(&self, n: f32, centre: i32, place: i64) -> f32 {
        let [unit, a, b, c, numerator, addend, _] = self.shape;
        let x = (place as f32 - (self.mean - centre as f32 + 0.5)) * (unit / self.scale);
        let d = x.abs();
        let power = (0..4).fold((((d + c) * d + b) * d + a) * d + 1.0, |power, _| power * power);
        (n * 0.5 - n * numerator / (power + addend)).copysign(x)
    }
}

pub fn hold(mean: f32) -> f32 {
    mean.clamp(-2_147_483_520.0, 2_147_483_520.0)
}

pub fn floor_log2(number: f32) -> i32 {
    (number.to_bits() >> 23) as i32 - 127
}

pub fn interval(
    call: &Call,
    index: usize,
    mut grid: Option<&mut Grid>,
    bits: &mut Bits,
) -> Range<u32> {
    let is_mixed = matches!(call.kind, Kind::Mixture | Kind::WildMixture);
    let held = |weight: f32| if weight == 0.0 { 0.0 } else { weight.clamp(1e-30, 1e30) };
    let weights = || call.components.iter().map(|one| held(one.weights[index]));
    let curves = call.components.iter().zip(weights()).map(|(one, weight)| {
        let (mean, scale) = (one.means[index], one.scales[index]);
        let (mean, scale) = grid.as_mut().map_or((mean, scale), |grid| grid.settle(mean, scale));
        Curve {
            shape: SHAPES[one.shape],
            share: if is_mixed {
                (weight * (1.0 / weights().sum::<f32>())).max(1.0 / 16_777_216.0)
            } else {
                1.0
            },
            mean: hold(mean),
            scale: scale.clamp(1.0 / 1_048_576.0, 134_217_728.0),
        }
    });
    let curves: Vec<Curve> = curves.collect();
    let mixed =
        |term: &dyn Fn(&Curve) -> f32| curves.iter().map(|one| one.share * term(one)).sum::<f32>();
    let middle = hold(mixed(&|one| one.mean.trunc()));
    let narrowest = curves.iter().map(|one| one.scale * one.shape[6]).fold(f32::MAX, f32::min);
    let widest = curves.iter().map(|one| one.scale).fold(0.0, f32::max);

    let (first, last) = call.support.clone().unwrap_or(i32::MIN..=i32::MAX).into_inner();
    let (span, centre) = (last.abs_diff(first), (middle as i32).clamp(first, last));
    let span_bits = 32 - span.leading_zeros() as i32;
    let (low, high) = match call.support {
        Some(_) => (i64::from(first - centre), i64::from(last - centre)),
        None => (-1 << 30, (1 << 30) - 1),
    };
    let shift = (floor_log2(narrowest) - 6).clamp(0, (span_bits - 7).max(0));
    let escape = 65_535 - ((narrowest.min(32768.0) as u32).min(span / 4) >> shift);
    let edge = |place: i64| {
        let n = escape as f32;
        let below = curves.iter().map(|one| one.side(one.share * n, centre, place)).sum::<f32>();
        match place {
            _ if place == low => 0,
            _ if place > high => escape,
            _ => (n * 0.5 + 0.5 + below.clamp(n * -0.5, n * 0.5)) as u32,
        }
    };

    let place = i64::from((call.symbols[index] as i32).wrapping_sub(centre));
    let (cell, raw_bits) = match place >> shift << shift {
        _ if place == low || place == high => (place..place + 1, 0),
        start => (start.max(low + 1)..high.min(start + (1 << shift)), shift as u32),
    };
    let block = |bits: i32| place >> bits << bits..((place >> bits) + 1) << bits;
    let is_thin = |Range { start, end }| low < start && end <= high && edge(end) - edge(start) < 4;
    let merged = (shift + 1..=floor_log2(widest)).rfind(|&bits| is_mixed && is_thin(block(bits)));
    let (cell, raw_bits) = merged.map_or((cell, raw_bits), |bits| (block(bits), bits as u32));
    if (low..=high).contains(&place) && edge(cell.start) < edge(cell.end) {
        bits.write(place as u64, raw_bits);
        return edge(cell.start)..edge(cell.end);
    }
    bits.exp_golomb(zigzag(place), (floor_log2(widest) + 4).clamp(0, span_bits) as u32);
    escape..65_536
}
