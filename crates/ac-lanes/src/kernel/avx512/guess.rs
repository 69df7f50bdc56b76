//! From 64 registers to the symbols that they most likely point at.

use std::arch::x86_64::*;
use std::array::from_fn;

use super::edges::words;
use super::gather::gather;
use super::opaque::opaque;
use super::wide::Wide;
use crate::kernel::cast;
use crate::lookup::SymbolLookup;
use crate::span::Spans;

/// A way to guess. `contexts` and the result are in unpack order.
pub(super) trait Guess {
    /// # Safety
    ///
    /// The processor must be able to run this kernel.
    unsafe fn guess(&self, values: [Wide; 2], lengths: [Wide; 2], contexts: __m512i) -> __m512i;
}

/// `steps · value / length` for sixteen of the lanes, in the low bits of each result.
#[inline]
#[target_feature(enable = "avx512bw")]
pub(super) fn targets(
    values: [Wide; 2],
    lengths: [Wide; 2],
    sixteen: usize,
    steps: usize,
) -> __m512i {
    let float = |lanes: [Wide; 2]| _mm512_cvtepu32_ps(lanes[sixteen / 2].unpack()[sixteen % 2]);
    let (value, length) = (float(values), float(lengths));
    // One step of Newton's method is as exact as the divider, and sooner done.
    let rough = _mm512_rcp14_ps(length);
    let inverse = _mm512_mul_ps(rough, _mm512_fnmadd_ps(rough, length, _mm512_set1_ps(2.0)));
    // In this sum, the last bit of the mantissa is worth one step.
    let unit = _mm512_set1_ps(((1 << 23) / steps) as f32);
    cast(_mm512_fmadd_round_ps::<{ _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC }>(value, inverse, unit))
}

/// Gathers from the look-up table in memory. This works for any model.
impl<const CONTEXTS: usize, const BUCKETS: usize> Guess for SymbolLookup<CONTEXTS, BUCKETS> {
    #[inline]
    #[target_feature(enable = "avx512bw")]
    unsafe fn guess(&self, values: [Wide; 2], lengths: [Wide; 2], contexts: __m512i) -> __m512i {
        let zero = _mm512_setzero_si512();
        let contexts = words(if CONTEXTS == 256 { contexts } else { zero }, zero);
        let fetch = |sixteen: usize| {
            let bucket = targets(values, lengths, sixteen, BUCKETS);
            let bucket = _mm512_and_si512(bucket, _mm512_set1_epi32(BUCKETS as i32 - 1));
            let context = Wide { high: zero, low: contexts[sixteen / 2] }.unpack()[sixteen % 2];
            let first = _mm512_sllv_epi32(context, _mm512_set1_epi32(BUCKETS.ilog2() as i32));
            // Loading from a little before puts each sixteen's guesses in a byte of their own.
            let table = self.as_ptr().wrapping_sub(sixteen);
            // SAFETY: context and bucket are within the table, which has a margin on both sides.
            unsafe { gather::<1>(table.cast(), _mm512_or_si512(first, bucket)) }
        };
        let blend = |from_left: i32, left: __m512i, right: __m512i| {
            _mm512_ternarylogic_epi32::<0xE4>(left, right, _mm512_set1_epi32(from_left))
        };
        let left = blend(0x00FF_00FF, fetch(0), fetch(1));
        let right = blend(0x00FF_00FF, fetch(2), fetch(3));
        _mm512_shuffle_epi8(blend(0xFFFF, left, right), by_byte())
    }
}

/// A shuffle that brings together the first bytes of four numbers, then the second, and so on.
#[inline]
#[target_feature(enable = "avx512bw")]
pub(super) fn by_byte() -> __m512i {
    opaque(_mm512_set4_epi32(0x0F0B_0703, 0x0E0A_0602, 0x0D09_0501, 0x0C08_0400))
}

/// Bisects over bytes in their own order. It takes next to no time to build.
pub(super) struct Bisection {
    /// The lower edge of byte `8 · group + place`, by place and then by group.
    keys: [[u16; 32]; 8],
}

impl Bisection {
    #[inline]
    pub(super) fn new(spans: &Spans) -> Self {
        Self { keys: from_fn(|place| from_fn(|group| spans[8 * group + place].lower() as u16)) }
    }

    /// The group that each target lies in, for two sets side by side.
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn groups(&self, targets: [__m512i; 2]) -> [__m512i; 2] {
        let mut groups = [_mm512_setzero_si512(); 2];
        for bit in [16, 8, 4, 2, 1] {
            for (group, target) in groups.iter_mut().zip(targets) {
                // Shifted like this, the keys need no index but the group so far.
                let key = _mm512_permutexvar_epi16(*group, cast(self.shifted(bit)));
                *group = add(*group, _mm512_cmpge_epu16_mask(target, key), bit as i16);
            }
        }
        groups
    }

    #[inline]
    fn shifted(&self, groups: usize) -> [u16; 32] {
        self.keys.as_flattened()[groups..].first_chunk().copied().unwrap_or_default()
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn byte(&self, group: __m512i, target: __m512i) -> __m512i {
        let reaches = |key: __m512i| _mm512_cmpge_epu16_mask(target, key);
        let key = |place: usize| _mm512_permutexvar_epi16(group, cast(self.keys[place]));
        let is_high = reaches(key(4));
        let key = |place: usize| {
            _mm512_mask_permutexvar_epi16(key(place), is_high, group, cast(self.keys[place + 4]))
        };
        let byte = add(_mm512_slli_epi16::<3>(group), is_high, 4);
        add(add(add(byte, reaches(key(1)), 1), reaches(key(2)), 1), reaches(key(3)), 1)
    }
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn add(sums: __m512i, lanes: u32, step: i16) -> __m512i {
    opaque(_mm512_mask_add_epi16(sums, lanes, sums, opaque(_mm512_set1_epi16(step))))
}

impl Guess for Bisection {
    #[inline]
    #[target_feature(enable = "avx512bw")]
    unsafe fn guess(&self, values: [Wide; 2], lengths: [Wide; 2], _: __m512i) -> __m512i {
        let target = |sixteen| {
            _mm512_and_si512(
                targets(values, lengths, sixteen, 1 << 16),
                opaque(_mm512_set1_epi32(0xFFFF)),
            )
        };
        let targets =
            [_mm512_packus_epi32(target(0), target(1)), _mm512_packus_epi32(target(2), target(3))];
        let groups = self.groups(targets);
        _mm512_packus_epi16(self.byte(groups[0], targets[0]), self.byte(groups[1], targets[1]))
    }
}
