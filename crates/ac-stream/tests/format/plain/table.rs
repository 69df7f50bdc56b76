//! "Sharing out" and "Laying out": from weights to a table.

#[derive(Clone)]
pub struct Span {
    pub byte: u8,
    pub lower: u64,
    pub upper: u64,
}

/// The spans that are not empty.
pub type Table = Vec<Span>;

pub fn share_out(units: u64, weights: &[u64]) -> Vec<u64> {
    const ONE: u64 = 1 << 47;
    let total: u64 = weights.iter().sum();
    if total == 0 {
        return vec![0; 256];
    }
    let least = total.div_ceil(units * 2 / 3);
    let rare = weights.iter().filter(|weight| (1..least).contains(weight)).count() as u64;
    let shared: u64 = weights.iter().filter(|&&weight| weight >= least).sum();
    let scale = ((units - rare) * ONE).div_ceil(shared);
    let part = |&weight: &u64| if (1..least).contains(&weight) { ONE } else { weight * scale };
    differences(|byte| weights[..=byte].iter().map(part).sum::<u64>() / ONE)
}

/// The shares whose running sum up to and including each byte is `sum`.
pub fn differences(sum: impl Fn(usize) -> u64) -> Vec<u64> {
    (0..256).map(|byte| sum(byte) - if byte == 0 { 0 } else { sum(byte - 1) }).collect()
}

pub fn lay_out(shares: &[u64], order: impl IntoIterator<Item = usize>, grid: u64) -> Table {
    let (mut table, mut sum, mut edge) = (Table::new(), 0, 0);
    for byte in order.into_iter().filter(|&byte| shares[byte] > 0) {
        sum += shares[byte];
        let lower = edge;
        edge = if shares[byte] >= 2 * grid && sum < 65_535 { sum - sum % grid } else { sum };
        table.push(Span { byte: byte as u8, lower, upper: edge });
    }
    table
}
