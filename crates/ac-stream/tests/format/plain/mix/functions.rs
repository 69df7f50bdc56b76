//! "Functions".

use std::sync::LazyLock;

pub fn hash(first: u32, second: u32) -> u32 {
    let product = first.wrapping_add(second).wrapping_add(1).wrapping_mul(0x9E37_79B1);
    product ^ (product >> 15)
}

pub fn clamp(logit: i64) -> i64 {
    logit.clamp(-3071, 3071)
}

pub fn squash(logit: i64) -> i64 {
    static ODDS: LazyLock<Vec<u64>> = LazyLock::new(|| {
        let next = |odds: &u64| Some((odds * 4_278_222_805) >> 32);
        std::iter::successors(Some(1 << 32), next).take(3072).collect()
    });
    if logit < 0 {
        return 65_536 - squash(-logit);
    }
    (1 << 48) / ((1 << 32) + ODDS[logit as usize] as i64)
}

pub fn stretch(probability: i64) -> i64 {
    static BY_SIXTEENS: LazyLock<Vec<i64>> = LazyLock::new(|| {
        let least = |middle| (-3071..=3071).find(|&logit| squash(logit) >= middle).unwrap();
        (8..65_536).step_by(16).map(least).collect()
    });
    BY_SIXTEENS[probability as usize / 16]
}
