//! "Normalizing frequencies" and "Cumulative frequencies".

#[derive(Clone)]
pub struct Span {
    pub byte: u8,
    pub lower: u64,
    pub upper: u64,
}

/// The spans that are not empty.
pub type Table = Vec<Span>;

pub fn normalize(units: u64, frequencies: &[u64]) -> Vec<u64> {
    const ONE: u64 = 1 << 47;
    let total: u64 = frequencies.iter().sum();
    if total == 0 {
        return vec![0; 256];
    }
    let least = total.div_ceil(units * 2 / 3);
    let rare = frequencies.iter().filter(|frequency| (1..least).contains(frequency)).count() as u64;
    let common: u64 = frequencies.iter().filter(|&&frequency| frequency >= least).sum();
    let scale = ((units - rare) * ONE).div_ceil(common);
    let part =
        |&frequency: &u64| if (1..least).contains(&frequency) { ONE } else { frequency * scale };
    differences(|byte| frequencies[..=byte].iter().map(part).sum::<u64>() / ONE)
}

/// The widths whose running sum up to and including each byte is `sum`.
pub fn differences(sum: impl Fn(usize) -> u64) -> Vec<u64> {
    (0..256).map(|byte| sum(byte) - if byte == 0 { 0 } else { sum(byte - 1) }).collect()
}

pub fn accumulate(widths: &[u64], order: impl IntoIterator<Item = usize>, grid: u64) -> Table {
    let (mut table, mut sum, mut edge) = (Table::new(), 0, 0);
    for byte in order.into_iter().filter(|&byte| widths[byte] > 0) {
        sum += widths[byte];
        let lower = edge;
        edge = if widths[byte] >= 2 * grid && sum < 65_535 { sum - sum % grid } else { sum };
        table.push(Span { byte: byte as u8, lower, upper: edge });
    }
    table
}
