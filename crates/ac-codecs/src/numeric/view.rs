//! Ways to see a field's numbers as small integers.
//!
//! The ideas of common steps, in integers and in floats, are those of Martin Loncaric's pco.

use super::palette::Palette;
use super::scale::Scale;
use super::word::Word;

/// A view may miss a number. A series of *corrections* then makes up the difference.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum View<W> {
    /// `offset + step × q`.
    Integers {
        step: W,
        offset: W,
    },
    /// Floats of any size in their order, without their lowest bits.
    Floats {
        shift: u32,
    },
    Scaled(Scale),
    Palette(Palette<W>),
}

impl<W: Word> View<W> {
    pub(super) fn plain() -> Self {
        Self::Integers { step: W::new(1), offset: W::new(0) }
    }

    /// Whether it never misses a number.
    pub(super) fn is_exact(&self) -> bool {
        match self {
            Self::Integers { step, .. } => step.get() == 1,
            Self::Floats { shift } => *shift == 0,
            Self::Scaled(_) => false,
            Self::Palette(palette) => palette.shift == 0,
        }
    }

    /// How many low bits of its integers count, in a field of so many `bits`.
    pub(super) fn bits(&self, bits: u32) -> u32 {
        match self {
            Self::Integers { .. } | Self::Floats { .. } => bits,
            Self::Scaled(_) | Self::Palette(_) => W::BITS,
        }
    }

    /// Turns numbers of so many `bits` into integers.
    #[inline(always)]
    pub(super) fn to_integers(&self, values: &mut [W], bits: u32) {
        match *self {
            Self::Integers { step, .. } if step.get() == 1 => {}
            Self::Integers { step, offset } => {
                let (step, half) = (step.get(), step.get() / 2);
                for value in values {
                    *value =
                        W::new(value.minus(offset).get().saturating_add(half).div_euclid(step));
                }
            }
            Self::Floats { shift } => {
                for value in values {
                    let at_the_top = W::new(value.rounded(shift).get() << (W::BITS - bits));
                    *value = W::new(at_the_top.ordered().get() >> (W::BITS - bits + shift));
                }
            }
            Self::Scaled(scale) => scale.to_integers(values),
            Self::Palette(ref palette) => palette.to_indexes(values),
        }
    }

    /// Turns integers into numbers, of which only the low `bits` count.
    #[inline(always)]
    pub(super) fn to_numbers(&self, values: &mut [W], bits: u32) {
        match *self {
            Self::Integers { step, offset } if step.get() == 1 && offset.get() == 0 => {}
            Self::Integers { step, offset } => {
                for value in values {
                    *value = W::new(value.get().wrapping_mul(step.get())).plus(offset);
                }
            }
            Self::Floats { shift } => {
                let (magnitude, sign) =
                    (W::new(i64::MAX >> (64 - bits + shift) << shift), W::new(1 << (bits - 1)));
                for value in values {
                    let number = W::new(value.get() << shift);
                    let flips = if number.and(sign).get() == 0 { 0 } else { magnitude.get() };
                    *value = W::new(number.get() ^ flips);
                }
            }
            Self::Scaled(scale) => scale.to_floats(values),
            Self::Palette(ref palette) => palette.to_values(values),
        }
    }

    /// Turns `numbers` into their corrections, given their integers.
    #[inline(always)]
    pub(super) fn to_corrections(
        &self,
        numbers: &mut [W],
        integers: &[W],
        bits: u32,
        scratch: &mut [W],
    ) {
        let seen = &mut scratch[..integers.len()];
        seen.copy_from_slice(integers);
        self.to_numbers(seen, bits);
        let pairs = numbers.iter_mut().zip(seen);
        match self {
            Self::Scaled(_) => {
                pairs.for_each(|(number, seen)| *number = number.ordered().minus(seen.ordered()))
            }
            _ => pairs.for_each(|(number, seen)| *number = number.minus(*seen).sign_extended(bits)),
        }
    }

    #[inline(always)]
    pub(super) fn correct(&self, numbers: &mut [W], corrections: &[W]) {
        let pairs = numbers.iter_mut().zip(corrections);
        match self {
            Self::Scaled(_) => {
                pairs.for_each(|(number, &more)| *number = number.ordered().plus(more).ordered())
            }
            _ => pairs.for_each(|(number, &more)| *number = number.plus(more)),
        }
    }
}
