//! The encoder's two passes over a chunk, which `chunks.rs` explains.
//!
//! A chunk is whole rows, and whole groups. There are at least as many lanes as a vector has.

use super::Interval;
use super::interval::part;
use crate::simd::{Ints, Mask, Simd, Task};

/// The symbols whose renormalization masks fill a word.
pub(super) const GROUP: usize = 64;

/// Pass one: narrows each lane's length by its intervals, and leaves their offsets in their place.
pub(super) struct Narrow<'a> {
    pub(super) lengths: &'a mut [u32],
    pub(super) intervals: &'a mut [Interval],
    pub(super) masks: &'a mut [u8],
}

impl Task for Narrow<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { lengths, intervals, masks } = self;
        let groups = intervals.as_chunks_mut::<GROUP>().0.iter_mut().zip(masks.as_chunks_mut().0);
        for (group, (intervals, masks)) in groups.enumerate() {
            let mut word = 0;
            for vector in 0..GROUP / S::WIDTH {
                let at = vector * S::WIDTH;
                let lane = (group * GROUP + at) & (lengths.len() - 1);
                let (offset, length) =
                    part(Ints::load(simd, intervals, at), Ints::load(simd, lengths, lane));
                let takes_digit = (length >> 16).equals(0);
                length.unless(takes_digit, length << 16).store(lengths, lane);
                offset.store(intervals, at);
                word |= u64::from(takes_digit.bits()) << at;
            }
            *masks = word.to_le_bytes();
        }
    }
}

/// Pass two: undoes the symbols from last to first. It puts their digits at the end of `digits`,
/// and returns where they start.
pub(super) struct Emit<'a> {
    pub(super) values: &'a mut [u32],
    pub(super) offsets: &'a [Interval],
    pub(super) masks: &'a [u8],
    /// Two bytes a symbol, and the slack.
    pub(super) digits: &'a mut [u8],
}

impl Task for Emit<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let Self { values, offsets, masks, digits } = self;
        let mut start = digits.len();
        let groups = offsets.as_chunks::<GROUP>().0.iter().zip(masks.as_chunks().0);
        for (group, (offsets, &masks)) in groups.enumerate().rev() {
            for vector in (0..GROUP / S::WIDTH).rev() {
                let at = vector * S::WIDTH;
                let lane = (group * GROUP + at) & (values.len() - 1);
                let took_digit = simd.mask((u64::from_le_bytes(masks) >> at) as u32);
                let value = Ints::load(simd, values, lane);
                simd.put_digits(took_digit, value.1, digits, &mut start);
                let value = value.unless(Mask(simd, took_digit), value >> 16);
                (value + Ints::load(simd, offsets, at)).store(values, lane);
            }
        }
        start
    }
}
