//! A look-up table held in registers, which finds 64 symbols and their edges without a load.
//!
//! Symbols go by their *rank* in the interval. One permute gives the first rank of each slice, and
//! correction steps move on from there. If a slice is too crowded for those, each stands for several
//! ranks, and bisection does the rest.

use std::arch::x86_64::*;
use std::array::from_fn;

use super::edges::{EdgeFinder, permute};
use super::opaque::{opaque, pin};
use super::wide::{Edges, Wide};
use crate::kernel::cast;
use crate::lookup::Lookup;
use crate::span::Span;

/// The interval is cut into 64 slices of 256 steps.
pub(super) const STEPS: usize = 64 * 256;
/// They run side by side, where each step of a bisection waits for the one before.
const CORRECTIONS: usize = 6;

/// The slice and the step within it, in each of 64 lanes, in unpack order.
#[derive(Clone, Copy)]
pub(super) struct Places {
    slices: __m512i,
    steps: __m512i,
}

impl Places {
    #[inline]
    #[target_feature(enable = "avx512bw")]
    pub(super) fn new(values: [Wide; 2], lengths: [Wide; 2]) -> Self {
        // Brings together the first bytes of four numbers, then the second, and so on.
        let by_byte = opaque(_mm512_set4_epi32(0x0F0B_0703, 0x0E0A_0602, 0x0D09_0501, 0x0C08_0400));
        let bytes = |sixteen: usize| {
            let float =
                |lanes: [Wide; 2]| _mm512_cvtepu32_ps(lanes[sixteen / 2].unpack()[sixteen % 2]);
            // In this sum, the last bit of the mantissa is worth one step.
            let unit = _mm512_set1_ps(((1 << 23) / STEPS) as f32);
            const DOWN: i32 = _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC;
            let sum =
                _mm512_add_round_ps::<DOWN>(_mm512_div_ps(float(values), float(lengths)), unit);
            _mm512_shuffle_epi8(cast(sum), by_byte)
        };
        let left = _mm512_unpacklo_epi32(bytes(0), bytes(1));
        let right = _mm512_unpacklo_epi32(bytes(2), bytes(3));
        Self {
            slices: pin(_mm512_unpackhi_epi64(left, right)),
            steps: pin(_mm512_unpacklo_epi64(left, right)),
        }
    }
}

#[repr(C, align(64))]
pub(super) struct RegisterTable {
    /// By slice: the ranks at its start and at its end.
    first: [u8; 64],
    last: [u8; 64],
    /// By correction and slice: the last step before the correction applies.
    keys: [[u8; 64]; CORRECTIONS],
    /// By rank: the step at which it starts, its symbol, and its edges.
    starts: [u8; 256],
    symbols: [u8; 256],
    edges: EdgeFinder,
    /// The ranks that a correction moves on: a power of two.
    stride: u8,
    ranks: usize,
}

impl RegisterTable {
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    pub(super) fn new<const CONTEXTS: usize, const BUCKETS: usize>(
        lookup: &Lookup<CONTEXTS, BUCKETS>,
    ) -> Self {
        let (mut first, mut last) = ([0; 64], [0; 64]);
        let (mut starts, mut symbols, mut spans) = ([0; 256], [0; 256], [Span::default(); 256]);
        let mut ranks = 0;
        for (rank, (symbol, steps)) in (0..=u8::MAX).zip(lookup.runs()) {
            first[steps.start.div_ceil(256)..steps.end.div_ceil(256)].fill(rank);
            last[steps.start / 256..steps.end.div_ceil(256)].fill(rank);
            (starts[ranks], symbols[ranks]) = (steps.start as u8, symbol);
            spans[ranks] = lookup.spans()[0][usize::from(symbol)];
            ranks += 1;
        }
        let crowd = first.iter().zip(last).map(|(first, last)| usize::from(last - first) + 1);
        let stride = crowd.max().unwrap_or(1).div_ceil(CORRECTIONS + 1).next_power_of_two();
        let key = |correction: usize, slice: usize| {
            let rank = usize::from(first[slice]) + (correction + 1) * stride;
            if rank <= last[slice].into() { starts[rank] - 1 } else { u8::MAX }
        };
        Self {
            first,
            last,
            keys: from_fn(|correction| from_fn(|slice| key(correction, slice))),
            stride: stride as u8,
            ranks,
            starts,
            symbols,
            edges: EdgeFinder::new(&spans),
        }
    }

    /// Whether it needs no bisection, and one permute reaches all ranks. That holds for most text.
    pub(super) fn is_sparse(&self) -> bool {
        self.stride == 1 && self.ranks <= 128
    }

    /// The symbols at `places`, in unpack order, and their edges.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    pub(super) fn look_up<const SPARSE: bool>(
        &self,
        Places { slices, steps }: Places,
    ) -> (__m512i, [Edges; 2]) {
        let by_slice = |table: [u8; 64]| _mm512_permutexvar_epi8(slices, cast(table));
        let (mut ranks, stride) = (by_slice(self.first), _mm512_set1_epi8(self.stride as i8));
        for &keys in &self.keys {
            let is_past = _mm512_cmpgt_epu8_mask(steps, by_slice(keys));
            ranks = opaque(_mm512_mask_add_epi8(ranks, is_past, ranks, stride));
        }
        let mut distance = self.stride / 2;
        while !SPARSE && distance > 0 {
            let further = _mm512_adds_epu8(ranks, _mm512_set1_epi8(distance as i8));
            let further = _mm512_min_epu8(further, by_slice(self.last));
            let starts = permute::<SPARSE>(&self.starts, further);
            ranks = _mm512_mask_mov_epi8(ranks, _mm512_cmpge_epu8_mask(steps, starts), further);
            distance /= 2;
        }
        let (symbols, [left, right]) =
            (permute::<SPARSE>(&self.symbols, ranks), self.edges.find::<SPARSE>(ranks));
        let pinned = |edges: Edges| Edges { lower: pin(edges.lower), upper: pin(edges.upper) };
        (pin(symbols), [pinned(left), pinned(right)])
    }
}
