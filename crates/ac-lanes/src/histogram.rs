//! Counting bytes.

use std::array::from_fn;

use crate::Kernel;

/// The fractional part of the golden ratio, out of 2³².
pub(crate) const GOLDEN_RATIO: u32 = 0x9E37_79B9;

/// How often each byte occurs, or `u32::MAX` if more often.
pub(crate) fn histogram(data: &[u8]) -> [u32; 256] {
    let mut counts = [0_u32; 256];
    for part in data.chunks(1 << 30) {
        // A repeated byte would wait on its own counter, so neighbours count in separate tables.
        let mut tables = [[0_u32; 256]; 8];
        let (words, rest) = part.as_chunks::<8>();
        for word in words {
            for (table, &byte) in tables.iter_mut().zip(word) {
                table[usize::from(byte)] += 1;
            }
        }
        rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
        for (byte, count) in counts.iter_mut().enumerate() {
            *count = count.saturating_add(tables.iter().map(|table| table[byte]).sum());
        }
    }
    counts
}

/// About how often each byte occurs, with zero for just those that do not.
///
/// Counting takes longer than coding, so a long input has one byte in eight counted. That costs
/// under a byte of output for each value. Values too rare for the sample are counted in full.
pub(crate) fn estimate(kernel: Kernel, data: &[u8]) -> [u32; 256] {
    if !(1 << 17..=1 << 30).contains(&data.len()) {
        return histogram(data);
    }
    let (lines, rest) = data.as_chunks::<64>();
    let mut tables = [[0_u32; 256]; 8];
    let mut phase = 0_u32;
    for line in lines {
        // Steps of the golden ratio (a Weyl sequence) fall in with no record length.
        phase = phase.wrapping_add(GOLDEN_RATIO);
        for (table, word) in tables.iter_mut().zip(line.as_chunks::<8>().0) {
            table[usize::from(word[(phase >> 29) as usize])] += 1;
        }
    }
    let sampled: [u32; 256] = from_fn(|byte| tables.iter().map(|table| table[byte]).sum());
    let is_rare = sampled.map(|count| count < 3);
    let mut counts = sampled.map(|count| if count < 3 { 0 } else { 8 * count });
    if is_rare.contains(&true) {
        kernel.count_some(lines, &is_rare, &mut counts);
    }
    rest.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    counts
}
