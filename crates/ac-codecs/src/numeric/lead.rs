//! When the lane coder need not be tried after this codec. Nothing here is part of the format.

use std::ops::Range;

use crate::codec::Job;
use crate::layout::Array;
use crate::sampling::{log2, scattered};

/// The sizes of payload that settle a block, if it is known to be mostly numbers.
///
/// The lane coder's order 1 does better on labels, states and text, where a value tells the next
/// and yet is not near it.
pub(super) fn settling_sizes(job: Job<'_>) -> Option<Range<usize>> {
    let is_wide = |array: &Array| array.fields.iter().any(|field| field.size > 1);
    let numbers =
        || job.layout.arrays.iter().filter(|array| is_wide(array) || !array.axes.is_empty());
    if job.layout.is_guess
        || numbers().map(|array| array.bytes.len()).sum::<usize>() <= job.data.len() / 2
    {
        return None;
    }
    let largest = numbers().max_by_key(|array| array.bytes.len())?;
    let stride: usize = largest.fields.iter().map(|field| field.size).sum();
    let bits = job
        .data
        .get(largest.bytes.clone())
        .and_then(|records| bits_after_the_last(records, stride));
    // The estimate is a low one, so a payload may be a good deal larger.
    let most = bits
        .map_or(usize::MAX, |bits| (1.3 * bits / 8.0 * (job.data.len() / stride) as f32) as usize);
    // In a map of labels, so few neighbours differ that a sample says little.
    Some(if is_wide(largest) { 0 } else { job.data.len() / 8 }..most)
}

/// The bits for a record given the one before, by Rényi's entropy of collisions, if it has enough.
fn bits_after_the_last(records: &[u8], stride: usize) -> Option<f32> {
    let places = (records.len() / stride).checked_sub(1).filter(|_| stride <= 8)?;
    let record = |at: usize| {
        records[at * stride..][..stride].iter().fold(0, |all, &byte| all << 8 | u64::from(byte))
    };
    let sample = scattered(places, (places / 64).clamp(256, 512));
    let all = sample.clone().count() as f32;
    // Numbers code a repeat as well as the lane coder does, so only changes are compared.
    let mut changes: Vec<(u64, u64)> =
        sample.map(|at| (record(at), record(at + 1))).filter(|pair| pair.0 != pair.1).collect();
    changes.sort_unstable();
    let collisions = |same: &[(u64, u64)]| same.len() * (same.len() - 1) / 2;
    let of_the_last: usize =
        changes.chunk_by(|left, right| left.0 == right.0).map(collisions).sum();
    let of_both: usize = changes.chunk_by(|left, right| left == right).map(collisions).sum();
    let share = changes.len() as f32 / all;
    let whether = [share, 1.0 - share].map(|share| -share * log2(share.max(1.0 / all)));
    (of_both >= 12)
        .then(|| whether[0] + whether[1] + share * log2(of_the_last as f32 / of_both as f32))
}
