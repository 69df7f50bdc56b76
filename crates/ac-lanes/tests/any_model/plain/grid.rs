//! Snapping under a tolerance, and the encoder's moves.

use super::Bits;
use super::curves::{floor_log2, hold};

#[derive(Default)]
pub struct Grid {
    pub drift: f32,
    /// That of the scales, and that of the means.
    shifts: [i64; 2],
    gap: u64,
    level: u64,
    pub moves: Bits,
}

fn bits(number: f32) -> i64 {
    number.to_bits().into()
}

fn float(bits: i64) -> f32 {
    f32::from_bits(bits as u32)
}

fn power_of_two(exponent: i32) -> f32 {
    float(i64::from(exponent + 127) << 23)
}

fn middle(number: i64, width: i64, shift: i64) -> i64 {
    let offset = shift * width / 64;
    (number + offset + width / 2).div_euclid(width) * width - offset
}

fn held(mean: f32, scale: f32) -> (f32, f32) {
    (hold(mean), scale.clamp(power_of_two(-20), power_of_two(27)))
}

impl Grid {
    pub fn new(tolerance: f64) -> Self {
        let stated = bits(tolerance as f32 + power_of_two(-22)) / 65_536 + 1;
        Self { drift: float(stated * 65_536), ..Self::default() }
    }

    pub fn reach(&self, mean: f32) -> f32 {
        mean.abs() * 6e-8 + self.drift
    }

    pub fn reach_cell(&self, bits: i64) -> i64 {
        middle(bits, 1 << 20, self.shifts[0])
    }

    fn scale_cell(&self, scale: f32) -> i64 {
        middle(bits(scale), 1 << (26 + floor_log2(self.drift).div_euclid(3)), self.shifts[0])
    }

    fn mean_cell(&self, mean: f32, step: i32) -> i64 {
        middle((mean * power_of_two(6 - step)) as i64, 64, self.shifts[1])
    }

    fn step(&self, mean: f32, scale: f32) -> i32 {
        let reach = float(self.reach_cell(bits(self.reach(mean))));
        let scale = float(self.scale_cell(scale));
        let cube_root = (floor_log2(reach * scale * scale) + 9).div_euclid(3);
        cube_root.max((floor_log2(reach) + 5).div_euclid(2)).max(floor_log2(reach) + 4)
    }

    /// What either side codes under.
    pub fn snap(&self, mean: f32, scale: f32) -> (f32, f32) {
        let (mean, scale) = held(mean, scale);
        let step = self.step(mean, scale);
        (
            self.mean_cell(mean, step) as f32 * power_of_two(step - 6),
            float(self.scale_cell(scale)).max(power_of_two(step - 2)),
        )
    }

    /// Makes the moves that a curve needs, and snaps it.
    pub fn settle(&mut self, mean: f32, scale: f32) -> (f32, f32) {
        let (mean, scale) = held(mean, scale);
        let (reach, less) = (self.reach(mean), 1.0 - self.drift);
        while self.scale_cell(scale * less) != self.scale_cell(scale * (1.0 / less))
            || self.reach_cell(bits(reach) - 8) != self.reach_cell(bits(reach) + 8)
        {
            self.shift(0);
        }
        let step = self.step(mean, scale);
        while self.mean_cell(mean - reach, step) != self.mean_cell(mean + reach, step) {
            self.shift(1);
        }
        self.gap += 1;
        self.snap(mean, scale)
    }

    fn shift(&mut self, axis: usize) {
        self.moves.exp_golomb(self.gap, (self.level / 8 + 1).ilog2());
        self.moves.write(axis as u64, 1);
        (self.level, self.gap) = (self.level - self.level / 4 + self.gap, 0);
        self.shifts[axis] = (self.shifts[axis] + 25) % 64;
    }
}
