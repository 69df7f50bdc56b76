//! Floats that are whole numbers of some step: decimals, fixed-point samples, packed grids.

use super::word::{ROUNDER, Word};
use crate::Error;
use crate::payload::{PayloadReader, PayloadWriter};

/// The integer `q` stands for `(q + offset) × multiplier / divisor`, in steps of 64-bit floats.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scale {
    pub(super) offset: f64,
    pub(super) multiplier: f64,
    pub(super) divisor: f64,
}

impl Scale {
    pub(super) const ONE: Self = Self { offset: 0.0, multiplier: 1.0, divisor: 1.0 };

    /// Whether no result is NaN or subnormal, which processors treat differently.
    pub(super) fn is_valid(self) -> bool {
        let power = |exponent: i64| f64::from_bits(((1023 + exponent) as u64) << 52);
        let moderate = power(-64)..=power(64);
        let offset = self.offset.to_bits() == 0 || (power(-60)..=1.0).contains(&self.offset.abs());
        let factors = [self.multiplier, self.divisor, self.multiplier / self.divisor];
        offset && factors.iter().all(|factor| moderate.contains(factor))
    }

    /// Turns the bits of floats into the nearest integers, or into any if those are too large.
    #[inline(always)]
    pub(super) fn to_integers<W: Word>(self, values: &mut [W]) {
        let inverse = self.divisor / self.multiplier;
        for value in values {
            let steps = value.to_float() * inverse - self.offset;
            let steps = if steps.abs() < ROUNDER / 4.0 { steps } else { 0.0 };
            *value = W::new((steps + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64);
        }
    }

    #[inline(always)]
    pub(super) fn to_floats<W: Word>(self, values: &mut [W]) {
        let product = |value: W| (value.to_whole_float() + self.offset) * self.multiplier;
        if self.divisor == 1.0 {
            values.iter_mut().for_each(|value| *value = W::from_float(product(*value)));
        } else {
            values
                .iter_mut()
                .for_each(|value| *value = W::from_float(product(*value) / self.divisor));
        }
    }

    /// With their bytes reversed, round floats are short numbers.
    pub(super) fn write(self, payload: &mut PayloadWriter<'_>) {
        for float in [self.offset, self.multiplier, self.divisor] {
            payload.number(float.to_bits().swap_bytes());
        }
    }

    pub(super) fn read(payload: &mut PayloadReader<'_>) -> Result<Self, Error> {
        let mut float = || payload.number().map(|number| f64::from_bits(number.swap_bytes()));
        let scale = Self { offset: float()?, multiplier: float()?, divisor: float()? };
        scale.is_valid().then_some(scale).ok_or(Error::Corrupt)
    }
}
