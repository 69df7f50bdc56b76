//! The functions at the top of the page.

/// `a ⊗ b`.
pub fn times(first: i64, second: i64) -> i64 {
    (first * second + 16_384) >> 15
}

/// `a ⊕ b`.
pub fn plus(first: i64, second: i64) -> i64 {
    (first + second).clamp(-32_768, 32_767)
}

pub fn scatter(number: u64) -> u64 {
    number.wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

pub fn slot(hash: u64, end: usize) -> usize {
    (((hash >> 32) * end as u64) >> 32) as usize
}
