//! Sixty-four lanes at a time, on processors with AVX-512 VBMI2.

mod count;
mod decode;
mod edges;
mod encode;
mod opaque;
mod register_table;
mod simd;
mod steps;
#[cfg(test)]
mod tests;
mod wide;

pub(super) use super::avx2::{transpose_tile, transpose_words, with_shorts};
pub(super) use count::count_some;
pub(super) use decode::decode;
pub(super) use encode::{emit, narrow};
pub(super) use simd::vectorize;

pub(super) fn is_available() -> bool {
    is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("fma")
        && is_x86_feature_detected!("f16c")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
}

#[inline]
#[target_feature(enable = "avx512bw,avx512dq,avx512vl,avx512vbmi,bmi1,bmi2,popcnt")]
pub(super) fn run<T>(work: impl FnOnce() -> T) -> T {
    work()
}
