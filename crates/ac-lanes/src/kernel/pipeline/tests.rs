//! A wrong guess is corrected, so tests of the bytes would pass with any guess at all.

use std::array::from_fn;

use bytemuck::{Zeroable, bytes_of};

use super::stages::{Stages, Steps};
use crate::MAX_LANES;
use crate::decoder::Registers;
use crate::lookup::Lookup;
use crate::span::{Span, normalize};

/// Whether the tests of this kernel can run here.
pub(in crate::kernel) fn can_run(kernel: &str) -> bool {
    let is_available = kernel.parse::<crate::Kernel>().is_ok();
    if !is_available {
        assert_ne!(std::env::var("AC_REQUIRE_KERNEL").as_deref(), Ok(kernel));
        eprintln!("not run: this processor lacks {kernel}");
    }
    is_available
}

/// Gives a context so many symbols, under Zipf's law. Returns the symbol of each bucket but the last.
pub(in crate::kernel) fn set_zipf<const CONTEXTS: usize, const BUCKETS: usize>(
    lookup: &mut Lookup<CONTEXTS, BUCKETS>,
    context: u8,
    symbols: u32,
) -> Vec<u8> {
    let mut widths: Vec<u32> = (1..=symbols).map(|rank| 100_000 / rank).collect();
    widths.resize(256, 0);
    normalize(&mut widths, BUCKETS as u32 - 1);
    let (mut expected, unit) = (Vec::new(), (1 << 16) / BUCKETS as u32);
    let spans = (0..=u8::MAX).zip(widths).map(|(rank, width)| {
        let (symbol, lower) = (rank.wrapping_mul(77) ^ context, expected.len() as u32);
        expected.extend((0..width).map(|_| symbol));
        (symbol, Span::new(lower * unit, (lower + width) * unit))
    });
    lookup.set(context, spans);
    assert_eq!(expected.len(), BUCKETS - 1);
    expected
}

/// A value in the middle of a bucket, for a length that has its top bit set.
pub(in crate::kernel) fn middle(bucket: usize, buckets: usize) -> (u32, u32) {
    let length = 0xC000_0000;
    (length / buckets as u32 / 2 * (2 * bucket as u32 + 1), length)
}

pub(in crate::kernel) fn check_guesses(simd: impl Steps) {
    check::<_, 1, 16_384>(simd, &[0]);
    check::<_, 1, 4096>(simd, &[0]);
    check::<_, 256, 2048>(simd, &[0, 1, 130, 255]);
}

fn check<S: Steps, const CONTEXTS: usize, const BUCKETS: usize>(simd: S, contexts: &[u8]) {
    let mut lookup = Lookup::<CONTEXTS, BUCKETS>::new();
    let expected: Vec<_> =
        contexts.iter().map(|&context| set_zipf(&mut lookup, context, 200)).collect();
    for (&context, expected) in contexts.iter().zip(expected) {
        let mut guesses = Vec::new();
        for first in (0..BUCKETS).step_by(MAX_LANES) {
            let mut registers = Registers {
                values: from_fn(|lane| middle(first + lane, BUCKETS).0),
                lengths: from_fn(|lane| middle(first + lane, BUCKETS).1),
                places: [u32::MAX; MAX_LANES],
                contexts: [context; MAX_LANES],
                lanes: MAX_LANES,
            };
            let stages = Stages::new(simd, &mut registers, &lookup);
            for group in 0..MAX_LANES / S::WIDTH {
                let mut symbols = S::Bytes::zeroed();
                stages.look_up(group, &mut symbols);
                guesses.extend_from_slice(bytes_of(&symbols));
            }
        }
        assert!(guesses.starts_with(&expected), "context {context} of {BUCKETS} buckets");
    }
}
