//! A quick look at a block, to choose its contexts. None of this is part of the format.

use super::contexts::{ABOVE, ABOVE_RIGHT, COLUMN, LAST_WORD, TWO_ABOVE, WORD, order};

const MAX_RECORD: usize = 4096;

// In each list the most useful come first, and a level takes as many as it has room for.
const FOR_TEXT: [u16; 7] = [
    order(2),
    order(4),
    WORD | order(1),
    order(3),
    order(1),
    WORD | LAST_WORD | order(1),
    order(6),
];
const FOR_RECORDS: [u16; 7] = [
    order(2),
    ABOVE | COLUMN,
    ABOVE | ABOVE_RIGHT | order(1),
    order(4),
    COLUMN | order(1),
    ABOVE | TWO_ABOVE,
    order(1),
];
const FOR_OTHERS: [u16; 7] =
    [order(1), order(2), order(4), order(3), order(6), SPARSE, WORD | order(1)];

/// The two bytes before the last.
const SPARSE: u16 = order(3) - order(1);

/// The features of `N` contexts, and the length of a record or 0.
#[inline(always)]
pub(super) fn choose<const N: usize>(data: &[u8], stride: Option<usize>) -> ([u16; N], usize) {
    let controls = data.iter().filter(|&&byte| byte < b' ' && !byte.is_ascii_whitespace()).count();
    let is_text = controls < data.len() / 32 + 1;
    let record = stride.or_else(|| record_length(data).filter(|_| !is_text));
    let list = match record {
        Some(_) => FOR_RECORDS,
        None if is_text => FOR_TEXT,
        None => FOR_OTHERS,
    };
    (std::array::from_fn(|index| list[index]), record.unwrap_or(0))
}

/// The distance at which bytes repeat most often, if one stands out. Runs do not count.
#[inline(always)]
fn record_length(data: &[u8]) -> Option<usize> {
    const PIECE: usize = 128;
    let longest = MAX_RECORD.min(data.len() / 16);
    // Under 256 pieces are looked at, so no count passes 2¹⁵, and their sum not 2²⁸.
    let (mut repeats, mut changes) = (vec![0_u32; longest + 1], 0);
    for window in data.windows(longest + PIECE + 1).step_by((data.len() / 128).max(8 * PIECE)) {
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

/// Whether a hundredth or more of `data` is copies of other parts, which counting cannot see.
pub(super) fn has_copies(data: &[u8]) -> bool {
    // Sampling by content picks the same places in each copy.
    let hashes = data
        .array_windows()
        .map(|&bytes| u64::from_le_bytes(bytes).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let mut samples: Vec<u64> =
        hashes.filter(|hash| hash >> 56 == 0x55).take(data.len() / 64).collect();
    let sampled = samples.len();
    samples.sort_unstable();
    samples.dedup();
    // A short period may hold no sampled place at all.
    sampled < data.len() / 1024 || sampled - samples.len() > sampled / 100
}
