//! A symbol look-up table held in registers, since gathers are slow, above all on AMD.
//!
//! It takes long to build, so it is for static models. One permute gives the first symbol of each
//! slice, and correction steps move on to later ones.

use std::arch::x86_64::*;
use std::ops::Range;

use super::guess::{Guess, by_byte, targets};
use super::opaque::opaque;
use super::wide::Wide;
use crate::kernel::cast;

/// The interval is cut into 64 slices of 256 steps.
pub(super) const STEPS: usize = 64 * 256;

/// A symbol, and the steps that it covers.
pub(super) type Run = (u8, Range<usize>);

/// The slice and the step within it, in each of 64 lanes.
#[derive(Clone, Copy)]
struct Places {
    slices: __m512i,
    steps: __m512i,
}

impl Places {
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn new(values: [Wide; 2], lengths: [Wide; 2]) -> Self {
        let bytes =
            |sixteen| _mm512_shuffle_epi8(targets(values, lengths, sixteen, STEPS), by_byte());
        let left = _mm512_unpacklo_epi32(bytes(0), bytes(1));
        let right = _mm512_unpacklo_epi32(bytes(2), bytes(3));
        Self {
            slices: _mm512_unpackhi_epi64(left, right),
            steps: _mm512_unpacklo_epi64(left, right),
        }
    }
}

/// Each correction holds, for every slice, the step at which one more symbol takes over.
pub(super) struct RegisterTable<const CORRECTIONS: usize> {
    /// The symbol at the start of each slice.
    first: [u8; 64],
    /// The last step before the change, and the symbol after it.
    corrections: [([u8; 64], [u8; 64]); CORRECTIONS],
    /// How many corrections the most crowded slice needs.
    depth: usize,
}

impl<const CORRECTIONS: usize> RegisterTable<CORRECTIONS> {
    /// `None` if some slice has more changes than there are corrections.
    pub(super) fn new(runs: impl Iterator<Item = Run>) -> Option<Self> {
        let mut table =
            Self { first: [0; 64], corrections: [([u8::MAX; 64], [0; 64]); _], depth: 0 };
        let mut used = 0;
        for (symbol, steps) in runs {
            let (slice, step) = (steps.start / 256, steps.start % 256);
            if step > 0 {
                let (keys, symbols) = table.corrections.get_mut(used)?;
                (keys[slice], symbols[slice]) = (step as u8 - 1, symbol);
                used += 1;
                table.depth = table.depth.max(used);
            }
            table.first[steps.start.div_ceil(256)..steps.end.div_ceil(256)].fill(symbol);
            used *= usize::from(steps.end / 256 == slice);
        }
        Some(table)
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    fn look_up(&self, Places { slices, steps }: Places) -> __m512i {
        let mut found = _mm512_permutexvar_epi8(slices, cast(self.first));
        for &(keys, symbols) in self.corrections.iter().take(self.depth) {
            let keys = _mm512_permutexvar_epi8(slices, cast(keys));
            let is_past = _mm512_cmpgt_epu8_mask(steps, keys);
            found = _mm512_mask_permutexvar_epi8(found, is_past, slices, cast(symbols));
        }
        found
    }
}

impl<const CORRECTIONS: usize> Guess for RegisterTable<CORRECTIONS> {
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    unsafe fn guess(&self, values: [Wide; 2], lengths: [Wide; 2], _: __m512i) -> __m512i {
        self.look_up(Places::new(values, lengths))
    }
}

/// For crowded tables: one look-up finds four neighbours, and three comparisons the symbol.
pub(super) struct TwoLevelTable {
    groups: RegisterTable<16>,
    /// By place in the group, and then by group.
    symbols: [[u8; 64]; 4],
    /// The slice and step just before each symbol but the first.
    keys: [([u8; 64], [u8; 64]); 3],
}

impl TwoLevelTable {
    pub(super) fn new(runs: impl Iterator<Item = Run>) -> Option<Self> {
        let (mut symbols, mut keys) = ([[0; 64]; 4], [([u8::MAX; 64], [0; 64]); 3]);
        let mut groups = [const { 0..0 }; 64];
        for (rank, (symbol, steps)) in runs.enumerate() {
            let (group, place) = (rank / 4, rank % 4);
            symbols[place][group] = symbol;
            groups[group].end = steps.end;
            if place == 0 {
                groups[group].start = steps.start;
            } else {
                let (slices, last_steps) = &mut keys[place - 1];
                [slices[group], last_steps[group]] = (steps.start as u16 - 1).to_be_bytes();
            }
        }
        let groups =
            RegisterTable::new((0..64).zip(groups).filter(|(_, steps)| !steps.is_empty()))?;
        Some(Self { groups, symbols, keys })
    }
}

impl Guess for TwoLevelTable {
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    unsafe fn guess(&self, values: [Wide; 2], lengths: [Wide; 2], _: __m512i) -> __m512i {
        let places = Places::new(values, lengths);
        let groups = self.groups.look_up(places);
        let pick = |by_group: [u8; 64]| _mm512_permutexvar_epi8(groups, cast(by_group));
        let next_slices = opaque(_mm512_add_epi8(places.slices, _mm512_set1_epi8(1)));
        let mut found = pick(self.symbols[0]);
        for (&(slices, steps), &symbols) in self.keys.iter().zip(&self.symbols[1..]) {
            // Two bytes compare like a subtraction: the low ones carry into the high ones.
            let carries = _mm512_cmpgt_epu8_mask(places.steps, pick(steps));
            let carried = _mm512_mask_mov_epi8(places.slices, carries, next_slices);
            let is_past = _mm512_cmpgt_epu8_mask(carried, pick(slices));
            found = _mm512_mask_mov_epi8(found, is_past, opaque(pick(symbols)));
        }
        found
    }
}
