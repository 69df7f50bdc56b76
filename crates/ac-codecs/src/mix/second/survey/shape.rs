//! How a block falls into rows and fields.

use crate::mix::second::block::SEGMENT;

/// The longest record that is looked for in a block, and in a segment.
const MAX_RECORDS: [usize; 2] = [4096, 256];
const SAMPLED_LINES: usize = 256;

/// The length of each segment's records, or 0.
#[inline(always)]
pub(super) fn records(data: &[u8]) -> Vec<usize> {
    let of_block = record_length(data, MAX_RECORDS[0], 128).unwrap_or(0);
    let mut records = vec![of_block; data.len().div_ceil(SEGMENT)];
    // Programs, databases and archives hold arrays of many kinds.
    for (record, segment) in records.iter_mut().zip(data.chunks(SEGMENT)) {
        *record = record_length(segment, MAX_RECORDS[1], 8).unwrap_or(of_block);
    }
    records
}

/// The distance at which bytes repeat most often, if one stands out. Runs do not count.
#[inline(always)]
fn record_length(data: &[u8], longest: usize, pieces: usize) -> Option<usize> {
    const PIECE: usize = 128;
    let longest = longest.min(data.len() / 16);
    // At most 256 pieces are looked at, so no count passes 2¹⁵, and their sum not 2²⁸.
    let (mut repeats, mut changes) = (vec![0_u32; longest + 1], 0);
    for window in data.windows(longest + PIECE + 1).step_by((data.len() / pieces).max(8 * PIECE)) {
        let piece = &window[longest + 1..][..PIECE];
        let is_change: [u8; PIECE] =
            std::array::from_fn(|at| u8::from(piece[at] != window[longest + at]));
        changes += is_change.iter().map(|&one| u32::from(one)).sum::<u32>();
        for (distance, repeats) in repeats.iter_mut().enumerate().skip(2) {
            let pairs =
                piece.iter().zip(&window[longest + 1 - distance..][..PIECE]).zip(&is_change);
            *repeats += u32::from(
                pairs.map(|((now, then), change)| u8::from(now == then) & change).sum::<u8>(),
            );
        }
    }
    let (most, mean) = (*repeats.iter().max()?, repeats.iter().sum::<u32>() / repeats.len() as u32);
    let stands_out = most - mean > changes / 8 + 8;
    repeats.iter().position(|&count| count >= most - most / 16).filter(|_| stands_out)
}

/// A byte that most lines hold as often as the line before does, and more than once.
pub(super) fn separator(data: &[u8]) -> Option<u8> {
    let sample = data[data.len() / 2..].chunks(1 << 16).next()?;
    let lines: Vec<&[u8]> =
        sample.split(|&byte| byte == b'\n').skip(1).take(SAMPLED_LINES).collect();
    let regular_lines = |&separator: &u8| {
        let counts: Vec<usize> =
            lines.iter().map(|line| memchr::memchr_iter(separator, line).count()).collect();
        counts.array_windows().filter(|[before, count]| before == count && *count > 1).count()
    };
    // The last wins a tie.
    b" |;,\t"
        .iter()
        .copied()
        .max_by_key(regular_lines)
        .filter(|best| regular_lines(best) > lines.len() / 2)
}
