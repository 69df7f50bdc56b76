//! When this codec is worth its time, and when the lane coder is not. Nothing here is part of the
//! format.

mod survey;

pub(crate) use survey::Survey;

use super::cost::Pairs;
use super::write;
use crate::codec::{Job, Lead};
use crate::payload::PayloadWriter;
use crate::sampling::scattered;

/// With less than this share of a block seen to repeat, there is nothing to gain.
const NEXT_TO_NOTHING: f32 = 1.0 / 128.0;
/// With this share, matches are likely to beat the lane coder.
const PLENTY: f32 = 1.0 / 8.0;
/// The most bytes of a trial, for each MiB of the block.
const TRIAL: usize = 1 << 15;

/// Up to here, far matches gain too little to make up for a greedy parser, and gzip would often win.
const SHORT: u64 = 640 << 10;

/// The level to parse at. The default has time for the lazy parser on a short input.
pub(super) fn effort(Job { data, layout, level, .. }: Job<'_>) -> u32 {
    let is_array = !layout.is_guess && !layout.arrays.is_empty();
    let is_short = layout.position.saturating_add(data.len() as u64) <= SHORT;
    if level == 3 && is_short && !is_array { 4 } else { level }
}

fn survey(job: Job<'_>) -> Survey {
    *job.survey.get_or_init(|| Survey::of(job.data))
}

/// This codec leads if the block is rich in repeats, and not known to be numbers.
pub(super) fn lead(job: Job<'_>) -> Option<Lead> {
    let (Job { data, layout, .. }, size) = (job, job.data.len());
    let in_arrays: usize = layout.arrays.iter().map(|array| array.bytes.len()).sum();
    let is_known = !layout.is_guess && in_arrays > size / 2 || job.stride.is_some();
    // On a short block, an estimate would take as long as the lane coder does.
    if is_known || size < 1 << 14 || survey(job).repeated < PLENTY {
        return None;
    }
    let largest = layout.arrays.iter().max_by_key(|array| array.bytes.len());
    let stride = largest.map_or(1, |array| array.fields.iter().map(|field| field.size).sum());
    let bits = lane_bits(data, stride);
    let in_lanes = bits / 8.0 * size as f32;
    // A close call is left to the lane coder, and so is a run, which takes one byte.
    let settling = 0..if bits < 0.01 { 0 } else { (0.95 * in_lanes) as usize };
    Some(Lead { settling, forecast: Some(in_lanes.min(survey(job).likely_size()) as usize) })
}

/// About the bits a byte that the lane coder takes: under order 1, or in planes of this `stride`.
fn lane_bits(data: &[u8], stride: usize) -> f32 {
    const PIECE: usize = 256;
    let starts = || scattered(data.len() - PIECE, 64);
    let mut pairs = Pairs::default();
    let neighbours = starts().flat_map(|start| data[start..][..PIECE].array_windows().copied());
    let order1 = pairs.tally(neighbours).bits_a_symbol();
    if !(2..=32).contains(&stride) {
        return order1;
    }
    let places = starts().flat_map(|start| start..start + PIECE);
    order1.min(pairs.tally(places.map(|at| [(at % stride) as u8, data[at]])).bits_a_symbol())
}

/// Whether a payload may well be smaller than the best so far.
pub(super) fn is_promising(job: Job<'_>, payload: &mut PayloadWriter<'_>) -> bool {
    let (Survey { repeated, size }, to_beat) = (survey(job), job.size_to_beat as f32);
    let (likely, least) = (survey(job).likely_size(), size * (1.0 - 3.0 * repeated).max(0.1));
    match () {
        () if repeated < NEXT_TO_NOTHING => false,
        // A block that is all long repeats is parsed in next to no time.
        () if likely < to_beat || size < job.data.len() as f32 / 16.0 => true,
        () if job.is_settled || least >= to_beat => false,
        () => job.data.len() <= TRIAL || 0.8 * trial(job.data, payload) < to_beat,
    }
}

/// The size of a payload, going by pieces of `data`. Alone, they have fewer matches.
fn trial(data: &[u8], payload: &mut PayloadWriter<'_>) -> f32 {
    let parts = data.chunks_exact(data.len() / data.len().div_ceil(1 << 20));
    let pieces = parts.map(|part| &part[part.len() / 2..][..TRIAL.min(part.len() / 4)]);
    let (mut tried, mut size) = (0, 0);
    for piece in pieces {
        size += payload.size_of(|payload| write::block(3, piece, payload));
        tried += piece.len();
    }
    size as f32 / tried as f32 * data.len() as f32
}
