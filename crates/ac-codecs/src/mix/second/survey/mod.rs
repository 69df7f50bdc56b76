//! A quick look at a block, to choose its contexts. None of this is part of the format.

mod lists;
mod shape;

use std::borrow::Cow;

use super::block::SEGMENT;
use super::calls;
use super::header::Header;
use crate::Kernel;
use crate::hashing::scatter;
use crate::sampling::{entropy_a_symbol, scattered};

/// A trial codes one segment for so many bytes of the block, and never one alone.
const BYTES_A_TRIAL: usize = 2 << 20;

/// All that a code is written from.
pub(super) struct Plan<'a, const N: usize> {
    pub(super) header: Header<N>,
    pub(super) records: Vec<usize>,
    pub(super) data: Cow<'a, [u8]>,
}

/// `size_of_code` tries a header on some segments, given their records.
pub(super) fn plan<'a, const N: usize>(
    kernel: Kernel,
    data: &'a [u8],
    stride: Option<usize>,
    size_of_code: impl Fn(Header<N>, &[usize], &[u8]) -> usize,
) -> Plan<'a, N> {
    let (mut data, counts) = (Cow::Borrowed(data), counts(data));
    let is_text = stride.is_none() && is_text(&counts);
    let has_calls = !is_text && calls::are_common(&data);
    if has_calls {
        calls::make_absolute(data.to_mut());
    }
    let separator = shape::separator(&data).filter(|_| is_text);
    let records = if is_text || stride.is_some() {
        vec![stride.unwrap_or(0); data.len().div_ceil(SEGMENT)]
    } else {
        kernel.run(
            #[inline(always)]
            || shape::records(&data),
        )
    };
    // The likelier list comes first.
    let lists = match (is_text, separator, 4 * records.iter().filter(|&&record| record > 0).count())
    {
        (true, Some(_), _) => [lists::TABLE, lists::TEXT],
        (true, None, _) => [lists::TEXT, lists::SERIES],
        (false, _, with_records) if with_records > 3 * records.len() => {
            [lists::RECORDS, lists::BINARY]
        }
        (false, ..) => [lists::BINARY, lists::RECORDS],
    };
    let (separator, gear_shift) = (separator.unwrap_or(b'\n'), gear_shift(&counts));
    let [likelier, other] =
        lists.map(|list| Header { has_calls, separator, gear_shift, contexts: list.take() });

    // A sample favours short contexts, so a narrow win means nothing.
    let (sample, its_records) = sample(&data, &records);
    let size = |header| size_of_code(header, &its_records, &sample);
    let other_is_better = !sample.is_empty() && size(other) < size(likelier) / 64 * 63;
    Plan { header: if other_is_better { other } else { likelier }, records, data }
}

/// A few whole segments from all over the block, and their records.
fn sample(data: &[u8], records: &[usize]) -> (Vec<u8>, Vec<usize>) {
    let count =
        if data.len() < BYTES_A_TRIAL { 0 } else { (data.len() / BYTES_A_TRIAL).clamp(2, 8) };
    let chosen = (0..count).map(|index| (2 * index + 1) * records.len() / (2 * count));
    let segments = chosen.clone().flat_map(|segment| &data[segment * SEGMENT..][..SEGMENT]);
    (segments.copied().collect(), chosen.map(|segment| records[segment]).collect())
}

/// How often each byte occurs in a sample.
fn counts(data: &[u8]) -> [u32; 256] {
    let mut counts = [0; 256];
    scattered(data.len(), 1 << 14).for_each(|place| counts[usize::from(data[place])] += 1);
    counts
}

/// Zeros may be the padding of an archive.
fn is_text(counts: &[u32; 256]) -> bool {
    let all: u32 = counts.iter().sum();
    let controls = (1..b' ').filter(|byte| !byte.is_ascii_whitespace());
    controls.map(|byte| counts[usize::from(byte)]).sum::<u32>() <= all / 128 && counts[0] <= all / 3
}

/// The less a byte says, the more of them it takes to find a match.
fn gear_shift(counts: &[u32; 256]) -> u32 {
    ((2.2 * entropy_a_symbol(counts)) as u32).clamp(2, 16)
}

/// Whether a hundredth or more of `data` is copies of other parts, which counting cannot see.
pub(super) fn has_copies(data: &[u8]) -> bool {
    // Sampling by content picks the same places in each copy.
    let hashes = data.array_windows().map(|&bytes| scatter(u64::from_le_bytes(bytes)));
    let mut samples: Vec<u64> =
        hashes.filter(|hash| hash >> 56 == 0x55).take(data.len() / 64).collect();
    let sampled = samples.len();
    samples.sort_unstable();
    samples.dedup();
    // A short period may hold no sampled place at all.
    sampled < data.len() / 1024 || sampled - samples.len() > sampled / 100
}
