//! From 64 symbols to their edges.
//!
//! Unpacking works within each quarter of a vector. So bytes here are in *unpack order*: each
//! quarter holds eight of the first 32 lanes, and then the matching eight of the second 32.

use std::arch::x86_64::*;

use super::wide::Edges;
use crate::kernel::cast;
use crate::span::Spans;

#[inline]
#[target_feature(enable = "avx512bw")]
pub(super) fn to_unpack_order(bytes: [u8; 64]) -> __m512i {
    _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7), cast(bytes))
}

#[inline]
#[target_feature(enable = "avx512bw")]
pub(super) fn from_unpack_order(bytes: __m512i) -> [u8; 64] {
    cast(_mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), bytes))
}

/// The 16-bit numbers with these bytes in unpack order, for the first 32 lanes and for the second.
#[inline]
#[target_feature(enable = "avx512bw")]
pub(super) fn words(low: __m512i, high: __m512i) -> [__m512i; 2] {
    [_mm512_unpacklo_epi8(low, high), _mm512_unpackhi_epi8(low, high)]
}

/// The entries of a table of 256 bytes. With `HALF`, places count modulo 128, which is faster.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi")]
pub(super) fn permute<const HALF: bool>(table: &[u8; 256], places: __m512i) -> __m512i {
    let table: [__m512i; 4] = cast(*table);
    let lower = _mm512_permutex2var_epi8(table[0], places, table[1]);
    if HALF {
        return lower;
    }
    let upper = _mm512_permutex2var_epi8(table[2], places, table[3]);
    _mm512_mask_mov_epi8(lower, _mm512_movepi8_mask(places), upper)
}

/// A table for each of the four bytes of a span.
#[repr(align(64))]
pub(super) struct EdgeFinder([[u8; 256]; 4]);

impl EdgeFinder {
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    pub(super) fn new(spans: &Spans) -> Self {
        let mut planes = [[0; 256]; 4];
        for (place, plane) in planes.iter_mut().enumerate() {
            for (byte, span) in plane.iter_mut().zip(spans) {
                *byte = (span.0 >> (8 * place)) as u8;
            }
        }
        Self(planes)
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    pub(super) fn find<const HALF: bool>(&self, symbols: __m512i) -> [Edges; 2] {
        let plane = |place: usize| permute::<HALF>(&self.0[place], symbols);
        let (lower, upper) = (words(plane(0), plane(1)), words(plane(2), plane(3)));
        [Edges { lower: lower[0], upper: upper[0] }, Edges { lower: lower[1], upper: upper[1] }]
    }
}
