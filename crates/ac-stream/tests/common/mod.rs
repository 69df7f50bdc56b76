//! Seeded data. The golden files depend on it, so it has its own generator, which cannot change.

#![allow(dead_code, reason = "each test file uses a part")]

use proptest::test_runner::{Config, RngSeed};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn numbers(mut state: u64) -> impl Iterator<Item = u32> {
    std::iter::repeat_with(move || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 32) as u32
    })
}

pub fn noise(seed: u64, size: usize) -> Vec<u8> {
    numbers(seed).map(|number| (number >> 24) as u8).take(size).collect()
}

pub fn text(seed: u64, size: usize) -> Vec<u8> {
    let words: Vec<&str> =
        "the a of interval base length digit carry model symbol count, code.\n Value 42 narrows to"
            .split(' ')
            .collect();
    let word =
        |number: u32| words[(number >> 28).min(number >> 24 & 15) as usize].bytes().chain(*b" ");
    numbers(seed).flat_map(word).take(size).collect()
}

/// Four-byte records: noise, a small number, a constant and a slow counter.
pub fn records(seed: u64, size: usize) -> Vec<u8> {
    let record = |(index, number): (usize, u32)| {
        [(number >> 24) as u8, (number >> 8 & 3) as u8, 0x3F, (index / 500) as u8]
    };
    numbers(seed).enumerate().flat_map(record).take(size).collect()
}

/// Stretches of each kind of data, and of a constant.
pub fn mixed(seed: u64, size: usize) -> Vec<u8> {
    let kinds = [text, records, noise, |seed, size| vec![seed as u8; size]];
    let stretch = |number: u32| {
        kinds[(number >> 30) as usize](number.into(), 1 + number as usize % (size / 3 + 1))
    };
    numbers(seed).flat_map(stretch).take(size).collect()
}
