//! Finds the size of a record: the distance at which bytes are closest to one another.

use super::{CHANCE, closeness};
use crate::sampling::scattered;

const LONGEST: usize = 256;
const PIECE: usize = 64;

/// `None` if the bytes are noise at every distance.
#[inline(always)]
pub(super) fn size(data: &[u8]) -> Option<usize> {
    let longest = LONGEST.min(data.len() / 64);
    let places = data.len().checked_sub(PIECE + LONGEST).filter(|_| longest >= 8)?;
    let (mut sums, mut pieces) = ([0_u32; LONGEST + 1], 0);
    for start in scattered(places + 1, (places / 2048).clamp(16, 24)) {
        let window = &data[start..][..PIECE + LONGEST];
        for (distance, sum) in sums[..=longest].iter_mut().enumerate().skip(1) {
            let mut total = 0_u16;
            for (&left, &right) in window[..PIECE].iter().zip(&window[distance..][..PIECE]) {
                total += u16::from(closeness(left, right));
            }
            *sum += u32::from(total);
        }
        pieces += 1;
    }
    let means = sums.map(|sum| sum as f32 / (pieces * PIECE) as f32);
    let (least, most) = means[1..=longest]
        .iter()
        .fold((24.0_f32, 0.0_f32), |(least, most), &mean| (least.min(mean), most.max(mean)));
    // Five deviations of a mean of noise.
    let noise = 37.0 / ((pieces * PIECE) as f32).sqrt();
    if most < CHANCE + noise {
        return None;
    }
    // The shortest of those that are about as good. In a grid, a row may be a little better.
    let enough = most - ((most - least) / 4.0).max(noise * 0.7);
    (1..=longest).find(|&distance| means[distance] >= enough)
}
