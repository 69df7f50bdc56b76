//! Eight lanes to a vector, on processors with AVX2.

mod bytes;
mod decode;
mod encode;
pub(super) mod loads;
mod shorts;
mod simd;
mod steps;
mod words;

pub(super) use bytes::{count_some, transpose_tile};
pub(super) use decode::decode;
pub(super) use encode::{emit, narrow};
pub(super) use shorts::with_shorts;
pub(super) use simd::vectorize;
pub(super) use steps::collect;
pub(super) use words::transpose_words;

pub(super) fn is_available() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("popcnt")
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn run<T>(work: impl FnOnce() -> T) -> T {
    work()
}
