//! Finds the size of a record: the distance at which bytes are closest to one another.

use super::{CHANCE, closeness};
use crate::sampling::scattered;

pub(super) const LONGEST: usize = 256;
const PIECE: usize = 64;

/// A multiple of `unit` up to `longest`, or `None` if the bytes are noise at each such distance.
#[inline(always)]
pub(super) fn size(data: &[u8], unit: usize, longest: usize) -> Option<usize> {
    let longest = longest.min(LONGEST).min(data.len() / 64);
    let distances = (unit..=longest).step_by(unit);
    let places = data.len().checked_sub(PIECE + LONGEST).filter(|_| longest >= 8)?;
    let (mut sums, mut bytes) = ([0_u32; LONGEST + 1], 0.0_f32);
    for start in scattered(places + 1, (places / 2048).clamp(16, 24)) {
        let window = &data[start..][..PIECE + LONGEST];
        for distance in distances.clone() {
            let mut total = 0_u16;
            for (&left, &right) in window[..PIECE].iter().zip(&window[distance..][..PIECE]) {
                total += u16::from(closeness(left, right));
            }
            sums[distance] += u32::from(total);
        }
        bytes += PIECE as f32;
    }
    let mean = |distance: usize| sums[distance] as f32 / bytes;
    let [least, most] =
        [f32::min, f32::max].map(|extreme| distances.clone().map(mean).reduce(extreme));
    // Five deviations of a mean of noise.
    let (least, most, noise) = (least?, most?, 37.0 / bytes.sqrt());
    // The shortest of those that are about as good. In a grid, a row may be a little better.
    let enough = most - ((most - least) / 4.0).max(noise * 0.7);
    distances.clone().find(|&distance| mean(distance) >= enough).filter(|_| most >= CHANCE + noise)
}
