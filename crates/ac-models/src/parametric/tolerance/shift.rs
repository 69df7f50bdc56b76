//! Where a grid's edges lie, and the flags that move them.
//!
//! Positions on a grid are counted in ticks. A shift stays until some parameter rules it out, so
//! one flag serves many parameters, and a constant at an edge is paid for once.

use core::hint::cold_path;

use ac_core::{Decode, Encode, Error};

/// The ticks in a cell, and so the number of shifts.
pub(super) const TICKS: u8 = 32;
/// Odd, so that moves visit every shift, and near the golden section, so that each is far from the
/// last few.
const STRIDE: u8 = 13;

/// The ticks of the lowest and highest position that the decoder may have, in either order.
#[derive(Clone, Copy, Default)]
pub(super) struct Span([i64; 2]);

impl Span {
    #[inline(always)]
    pub(super) fn new(from: f64, to: f64) -> Self {
        Self([tick(from), tick(to)])
    }

    /// How many spans, each at most `width` ticks wide, are sure to leave a shift free.
    pub(super) fn most_per_shift(width: f64) -> u8 {
        // Each boundary between ticks is an edge in one shift. The 1% is for rounding.
        (TICKS - 1) / ((width * 1.01) as u8 + 1)
    }
}

/// The tick that holds a position below 2⁵¹ in size. It never falls as the position rises.
#[inline(always)]
fn tick(position: f64) -> i64 {
    // Adding this leaves the nearest integer in the low bits.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    (position - 0.5 + ROUNDER).to_bits() as i64 - ROUNDER.to_bits() as i64
}

/// One of the grid's shifts. The first has position zero in the middle of a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Shift {
    ticks: u8,
    /// The flags since the last move.
    stays: u16,
}

impl Shift {
    pub(super) const BITS: u32 = TICKS.ilog2() + u16::BITS;

    pub(super) fn to_bits(self) -> u64 {
        u64::from(self.ticks) << u16::BITS | u64::from(self.stays)
    }

    pub(super) fn from_bits(bits: u64) -> Self {
        Self { ticks: (bits >> u16::BITS) as u8 % TICKS, stays: bits as u16 }
    }

    /// The middle of the cell that holds `position`.
    #[inline(always)]
    pub(super) fn snap(self, position: f64) -> f64 {
        self.middle(tick(position)) as f64
    }

    /// What [`snap`](Self::snap) gives throughout a span that [`write`](Self::write) has cleared.
    #[inline(always)]
    pub(super) fn snap_span(self, span: Span) -> f64 {
        self.middle(span.0[0]) as f64
    }

    /// Moves on until no span holds an edge. By chance, one flag in `period` is a move.
    #[inline(always)]
    pub(super) fn write<E: Encode>(
        &mut self,
        encoder: &mut E,
        period: f64,
        spans: &[Span],
    ) -> Result<(), Error> {
        for _ in 0..TICKS {
            let is_clear =
                spans.iter().all(|&Span([from, to])| self.middle(from) == self.middle(to));
            encoder.encode_bit(is_clear, self.probability_of_move(period))?;
            if self.follow(is_clear) {
                return Ok(());
            }
        }
        // No grid is fine enough for this: see `most_per_shift`.
        Err(Error::InvalidInterval)
    }

    #[inline(always)]
    pub(super) fn read<D: Decode>(&mut self, decoder: &mut D, period: f64) -> Result<(), Error> {
        for _ in 0..TICKS {
            if self.follow(decoder.decode_bit(self.probability_of_move(period))?) {
                return Ok(());
            }
        }
        Err(Error::Corrupt)
    }

    #[inline(always)]
    fn middle(self, tick: i64) -> i64 {
        let (cell, shift) = (i64::from(TICKS), i64::from(self.ticks));
        ((tick + shift + cell / 2) & -cell) - shift
    }

    /// Out of 65,536. It falls as a shift lasts, so steady parameters pay next to nothing for flags.
    #[inline(always)]
    fn probability_of_move(self, period: f64) -> u16 {
        (65_536.0 / (period + 0.75 + f64::from(self.stays) / 4.0)) as u16
    }

    /// Acts on a flag, and passes it on.
    #[inline(always)]
    fn follow(&mut self, is_staying: bool) -> bool {
        if is_staying {
            self.stays = self.stays.saturating_add(1);
        } else {
            cold_path();
            *self = Self { ticks: (self.ticks + STRIDE) % TICKS, stays: 0 };
        }
        is_staying
    }
}

#[cfg(test)]
impl Span {
    /// The shifts that it rules out.
    pub(super) fn width(self) -> u64 {
        self.0[0].abs_diff(self.0[1])
    }
}
