//! Finds where numbers change their size or their alignment, as between the members of an archive.
//!
//! A window's *pattern* is how close each of its bytes is to the one eight places on, by place
//! modulo eight. The high bytes of numbers are close, and their low bytes are not.

use std::ops::Range;

use super::closeness;

const WINDOW: usize = 512;
/// The distance between windows. A part has two or more.
const STEP: usize = 8192;

type Pattern = [i32; 8];

/// Parts that cover `data`. There is one if the user has given a `stride`.
#[inline(always)]
pub(super) fn parts(data: &[u8], stride: Option<usize>) -> Vec<Range<usize>> {
    let (mut parts, mut start) = (Vec::new(), 0);
    let windows =
        if stride.is_some() { 0 } else { data.len().saturating_sub(WINDOW + 8).div_ceil(STEP) };
    // The last window with a clear pattern, and one after it that differs.
    let (mut usual, mut odd) = (None::<(usize, Pattern)>, None::<(usize, Pattern)>);
    for at in (0..windows).map(|window| window * STEP) {
        let here = pattern(data, at);
        if norm(here) < CLEAR * CLEAR {
            continue;
        }
        match (usual, odd) {
            (Some((last, before)), Some((first, after)))
                if are_alike(after, here) && !are_alike(before, here) =>
            {
                let end = boundary(data, last..first, before, after);
                parts.push(std::mem::replace(&mut start, end)..end);
                (usual, odd) = (Some((at, here)), None);
            }
            (Some((_, before)), _) if !are_alike(before, here) => odd = Some((at, here)),
            _ => (usual, odd) = (Some((at, here)), None),
        }
    }
    parts.push(start..data.len());
    parts
}

/// The length of the weakest pattern that counts: ten deviations of one place's sum in noise.
const CLEAR: i32 = 600;

/// The pattern of the window at a multiple of eight, less its mean.
#[inline(always)]
fn pattern(data: &[u8], at: usize) -> Pattern {
    let (window, mut sums) = (&data[at..][..WINDOW + 8], [0_u8; 64]);
    for (left, right) in window.as_chunks::<64>().0.iter().zip(window[8..].as_chunks::<64>().0) {
        for place in 0..64 {
            sums[place] += closeness(left[place], right[place]);
        }
    }
    let sums: Pattern = std::array::from_fn(|place| {
        sums[place..].iter().step_by(8).map(|&sum| i32::from(sum)).sum()
    });
    let mean = sums.iter().sum::<i32>() / 8;
    sums.map(|sum| sum - mean)
}

fn product(left: Pattern, right: Pattern) -> i32 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

fn norm(pattern: Pattern) -> i32 {
    product(pattern, pattern)
}

/// The same numbers with more or less noise in them have patterns within an angle of 70 degrees.
fn are_alike(left: Pattern, right: Pattern) -> bool {
    let product = i64::from(product(left, right));
    product > 0 && 8 * product * product > i64::from(norm(left)) * i64::from(norm(right))
}

/// Where the pattern `before` gives way to that `after`, by bisection between two windows' starts.
fn boundary(data: &[u8], mut between: Range<usize>, before: Pattern, after: Pattern) -> usize {
    while between.len() > 16 {
        let middle = between.start.midpoint(between.end) / 8 * 8;
        let here = pattern(data, middle);
        let share = |other: Pattern| product(here, other) as f32 / norm(other) as f32;
        if share(before) > share(after) { between.start = middle } else { between.end = middle }
    }
    between.start + WINDOW / 2
}
