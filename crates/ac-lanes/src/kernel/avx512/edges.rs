//! From 64 symbols to their edges.
//!
//! Unpacking works within each quarter of a vector. So bytes here are in *unpack order*: each
//! quarter holds eight of the first 32 lanes, and then the matching eight of the second 32.

use std::arch::x86_64::*;

use super::gather::gather;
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

/// Finds edges by permutes if there is one context, and else by gathers.
pub(super) struct EdgeFinder<'a, const CONTEXTS: usize> {
    spans: &'a [Spans; CONTEXTS],
    /// Each of the four bytes of the first context's spans, 64 symbols to a vector.
    planes: [[__m512i; 4]; 4],
    /// Whether no symbol above 127 can occur, which halves the permutes.
    is_ascii: bool,
}

impl<'a, const CONTEXTS: usize> EdgeFinder<'a, CONTEXTS> {
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    pub(super) fn new(spans: &'a [Spans; CONTEXTS]) -> Self {
        let mut planes = [[0; 256]; 4];
        for (place, plane) in planes.iter_mut().enumerate() {
            for (byte, span) in plane.iter_mut().zip(&spans[0]) {
                *byte = (span.0 >> (8 * place)) as u8;
            }
        }
        let is_ascii =
            spans[0][128..].iter().fold(0, |any, span| any | (span.lower() ^ span.upper())) == 0;
        Self { spans, planes: cast(planes), is_ascii }
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    pub(super) fn find(&self, contexts: __m512i, symbols: __m512i) -> [Edges; 2] {
        if CONTEXTS > 1 {
            let [first, second] = words(symbols, contexts);
            return [self.gather(first), self.gather(second)];
        }
        let from = |first: u8| _mm512_cmpge_epu8_mask(symbols, _mm512_set1_epi8(first as i8));
        let mut bytes = [_mm512_setzero_si512(); 4];
        let mut take = |quarter: usize, lanes: u64| {
            for (bytes, plane) in bytes.iter_mut().zip(&self.planes) {
                *bytes = _mm512_mask_permutexvar_epi8(*bytes, lanes, symbols, plane[quarter]);
            }
        };
        take(0, _mm512_cmplt_epu8_mask(symbols, _mm512_set1_epi8(64)));
        take(1, _mm512_cmpgt_epi8_mask(symbols, _mm512_set1_epi8(63)));
        if !self.is_ascii {
            take(2, from(128));
            take(3, from(192));
        }
        let (lower, upper) = (words(bytes[0], bytes[1]), words(bytes[2], bytes[3]));
        [Edges { lower: lower[0], upper: upper[0] }, Edges { lower: lower[1], upper: upper[1] }]
    }

    /// The edges at 32 places, each a context above a symbol.
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn gather(&self, places: __m512i) -> Edges {
        assert!(CONTEXTS == 256);
        // Each quarter becomes four lower edges, and then four upper ones.
        let sorted = _mm512_set4_epi32(0x0F0E_0B0A, 0x0706_0302, 0x0D0C_0908, 0x0504_0100);
        let sixteen = |places: __m512i| {
            // SAFETY: a place has 16 bits, and by the assertion there are 2¹⁶ spans.
            let spans = unsafe { gather::<4>(self.spans.as_ptr().cast(), places) };
            _mm512_shuffle_epi8(spans, sorted)
        };
        let left = sixteen(_mm512_unpacklo_epi16(places, _mm512_setzero_si512()));
        let right = sixteen(_mm512_unpackhi_epi16(places, _mm512_setzero_si512()));
        Edges {
            lower: _mm512_unpacklo_epi64(left, right),
            upper: _mm512_unpackhi_epi64(left, right),
        }
    }
}
