//! What a sample of residuals would cost.

use ac_lanes::IntegerEncoder;

use crate::numeric::series::HOLE;
use crate::numeric::wide::{self, MAX_SHIFT};
use crate::sampling::log2;

/// The residuals of some numbers, and how many holes were among those.
#[derive(Default)]
pub(super) struct Residuals {
    pub(super) values: Vec<i64>,
    pub(super) holes: usize,
}

impl Residuals {
    fn count(&self) -> f32 {
        (self.values.len() + self.holes).max(1) as f32
    }

    /// The median of a few. Around zero it is zero, which is as good and is the likeliest mode.
    pub(super) fn centre(&self) -> i64 {
        let mut few: Vec<i64> =
            self.values.iter().copied().step_by((self.values.len() / 48) | 1).collect();
        few.sort_unstable();
        let at = |eighths: usize| few.get(few.len() * eighths / 8).copied().unwrap_or(0);
        if at(2) <= 0 && at(6) >= 0 { 0 } else { at(4) }
    }

    /// The low bits that are noise in nearly all residuals, as far as 32 bits cannot hold the rest.
    pub(super) fn shift(&self, centre: i64) -> u32 {
        let magnitudes = || self.values.iter().map(|value| value.wrapping_sub(centre));
        if wide::are_exact(magnitudes()) {
            return 0;
        }
        let mut lengths = [0; 65];
        magnitudes()
            .for_each(|value| lengths[64 - value.unsigned_abs().leading_zeros() as usize] += 1);
        let quantile = |rank: usize| {
            let mut below = 0;
            lengths.iter().take_while(|&count| (below += count, below <= rank).1).count() as u32
        };
        let outliers = self.values.len() / 128;
        let (least, most) = (quantile(outliers), quantile(self.values.len() - 1 - outliers));
        most.saturating_sub(29).min(least.saturating_sub(6)).min(MAX_SHIFT)
    }

    /// The bits for each number under one table. It sees lumps, and takes a sort.
    pub(super) fn bits(&self, is_wide: bool) -> f32 {
        let (centre, mut raw_bits) = (self.centre(), 0);
        let shift = if is_wide { self.shift(centre) } else { 0 };
        let narrow = |value: &i64| {
            let residual = value.wrapping_sub(centre);
            let (integer, width) =
                if is_wide { wide::narrow(residual, shift) } else { (residual as i32, 0) };
            raw_bits += width;
            integer
        };
        let mut integers: Vec<i32> = self.values.iter().map(narrow).collect();
        integers.resize(integers.len() + self.holes, HOLE);
        IntegerEncoder::estimate(&mut integers) + raw_bits as f32 / self.count()
    }

    /// About the bits for each number if the contexts knew each one's size. It is quick.
    pub(super) fn rough_bits(&self) -> f32 {
        let centre = self.centre();
        let bits = |value: &i64| log2(1.0 + 8.0 * (value.wrapping_sub(centre) as f32).abs());
        self.values.iter().map(bits).sum::<f32>() / self.count()
    }
}
