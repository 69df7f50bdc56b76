//! For estimates from samples. They decide which bytes are written, so all platforms must agree.

/// About `count` places below `length`, or all of them. They are even, but keep to no period.
pub(crate) fn scattered(length: usize, count: usize) -> impl Iterator<Item = usize> + Clone {
    const GOLDEN_RATIO: u32 = 0x9E37_79B9;
    let step = (length / count).max(1);
    (0..length / step).map(move |number| {
        let phase = (number as u32).wrapping_mul(GOLDEN_RATIO);
        number * step + ((u64::from(phase) * step as u64) >> 32) as usize
    })
}

/// The logarithm of a positive number, to within 0.01.
#[inline(always)]
pub(crate) fn log2(number: f32) -> f32 {
    let linear = (number.to_bits() as i32 - (127 << 23)) as f32 / (1 << 23) as f32;
    let fraction = (number.to_bits() & 0x7F_FFFF) as i32 as f32 / (1 << 23) as f32;
    linear + 0.346 * fraction * (1.0 - fraction)
}

/// The logarithm of a positive number, to within 0.0002: for differences of long sums.
#[inline(always)]
pub(crate) fn fine_log2(number: f32) -> f32 {
    let linear = (number.to_bits() as i32 - (127 << 23)) as f32 / (1 << 23) as f32;
    let fraction = (number.to_bits() & 0x7F_FFFF) as i32 as f32 / (1 << 23) as f32;
    linear + fraction * (1.0 - fraction) * (0.438_07 - fraction * (0.236_69 - 0.080_31 * fraction))
}

/// The bits for symbols with these counts.
pub(crate) fn entropy(counts: &[u32; 256]) -> f32 {
    let total = counts.iter().sum::<u32>() as i32 as f32;
    let mut sums = [0.0; 8];
    for part in counts.as_chunks::<8>().0 {
        for (sum, count) in sums.iter_mut().zip(part.map(|count| count as i32 as f32)) {
            *sum += count * fine_log2(total.max(1.0) / count.max(1.0));
        }
    }
    sums.iter().sum()
}

/// The same for one symbol, or 0 if there are none.
pub(crate) fn entropy_a_symbol(counts: &[u32; 256]) -> f32 {
    entropy(counts) / counts.iter().sum::<u32>().max(1) as f32
}
