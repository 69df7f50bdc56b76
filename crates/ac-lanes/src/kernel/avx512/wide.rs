//! Thirty-two registers in a pair of vectors, one vector for each digit.
//!
//! Multiplying is then cheap, and renormalizing is a masked move.

use std::arch::x86_64::*;
use std::array::from_fn;

use bytemuck::must_cast_ref;

use super::opaque::{multiply_high, one};
use crate::kernel::cast;

/// A 32-bit number in each of 32 lanes.
#[derive(Clone, Copy)]
pub(super) struct Wide {
    pub(super) high: __m512i,
    pub(super) low: __m512i,
}

/// The cumulative counts of 32 symbols.
#[derive(Clone, Copy)]
pub(super) struct Edges {
    pub(super) lower: __m512i,
    pub(super) upper: __m512i,
}

impl Wide {
    #[inline]
    #[target_feature(enable = "avx512bw")]
    pub(super) fn split(lanes: [u32; 32]) -> Self {
        let [left, right]: [__m512i; 2] = cast(lanes);
        let pick = |word: u16| {
            let places: [u16; 32] = from_fn(|lane| 2 * lane as u16 + word);
            _mm512_permutex2var_epi16(left, cast(places), right)
        };
        Self { high: pick(1), low: pick(0) }
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    pub(super) fn join(self) -> [u32; 32] {
        let sixteen = |first: u16| {
            let places: [u16; 32] = from_fn(|word| first + word as u16 / 2 + word as u16 % 2 * 32);
            _mm512_permutex2var_epi16(self.low, cast(places), self.high)
        };
        cast([sixteen(0), sixteen(16)])
    }

    #[inline]
    pub(super) fn get(&self, lane: usize) -> u32 {
        let word = |words: &__m512i| u32::from(must_cast_ref::<_, [u16; 32]>(words)[lane]);
        word(&self.high) << 16 | word(&self.low)
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    pub(super) fn set(&mut self, lane: usize, number: u32) {
        self.high = _mm512_mask_set1_epi16(self.high, 1 << lane, (number >> 16) as i16);
        self.low = _mm512_mask_set1_epi16(self.low, 1 << lane, number as i16);
    }

    /// As whole numbers: the first four lanes of every eight, and then the other four.
    #[inline]
    #[target_feature(enable = "avx512bw")]
    pub(super) fn unpack(self) -> [__m512i; 2] {
        [_mm512_unpacklo_epi16(self.low, self.high), _mm512_unpackhi_epi16(self.low, self.high)]
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    pub(super) fn add(self, other: Self) -> Self {
        let high = _mm512_add_epi16(self.high, other.high);
        let low = _mm512_add_epi16(self.low, other.low);
        let carry = _mm512_cmplt_epu16_mask(low, self.low);
        Self { high: _mm512_mask_add_epi16(high, carry, high, one()), low }
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    pub(super) fn subtract(self, other: Self) -> Self {
        let high = _mm512_sub_epi16(self.high, other.high);
        let low = _mm512_sub_epi16(self.low, other.low);
        let borrow = _mm512_cmplt_epu16_mask(self.low, other.low);
        Self { high: _mm512_mask_sub_epi16(high, borrow, high, one()), low }
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    pub(super) fn is_at_least(self, length: Self) -> u32 {
        let low_is_less = _mm512_cmplt_epu16_mask(self.low, length.low);
        // A narrowed length is below 2³² - 2¹⁶, so adding one cannot wrap.
        let needed = _mm512_mask_add_epi16(length.high, low_is_less, length.high, one());
        _mm512_cmpge_epu16_mask(self.high, needed)
    }

    /// The offset and length of the part of this length between `edges`.
    #[inline]
    #[target_feature(enable = "avx512bw")]
    pub(super) fn part(self, edges: Edges) -> (Self, Self) {
        // An edge is high · count + (low · count >> 16). The second term rises with the count, so
        // the difference of two needs no borrow.
        let times = |count: __m512i, low: __m512i| {
            let high = multiply_high(self.high, count);
            Self { high, low: _mm512_mullo_epi16(self.high, count) }
                .add(Self { high: _mm512_setzero_si512(), low })
        };
        let (lower, upper) =
            (multiply_high(self.low, edges.lower), multiply_high(self.low, edges.upper));
        let width = _mm512_sub_epi16(edges.upper, edges.lower);
        (times(edges.lower, lower), times(width, _mm512_sub_epi16(upper, lower)))
    }

    /// Shifts up each length that is too short, and returns the renormalization mask too.
    #[inline]
    #[target_feature(enable = "avx512bw")]
    pub(super) fn renormalize(self) -> (Self, u32) {
        let mask = _mm512_testn_epi16_mask(self.high, self.high);
        let high = _mm512_mask_mov_epi16(self.high, mask, self.low);
        (Self { high, low: _mm512_mask_mov_epi16(self.low, mask, _mm512_setzero_si512()) }, mask)
    }
}
