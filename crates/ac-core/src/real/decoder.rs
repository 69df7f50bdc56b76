use core::ops::Range;

use super::Real;
use super::number::Precision;
use crate::register::{check_interval, check_total};
use crate::{Decode, Error};

/// The decoder on real numbers. Its coding methods are those of [`Decode`].
///
/// The code is taken to go on with zeros, so it decodes past the message's end without an error.
#[derive(Clone, Debug)]
pub struct Decoder<'a, R> {
    precision: Precision<R>,
    /// The code value less the base. Sums are exact, so the two need not be kept apart.
    value: R,
    length: R,
    /// The weight of the register's last digit.
    last_place: R,
    unread: core::slice::Iter<'a, u32>,
}

impl<'a, R: Real> Decoder<'a, R> {
    /// A decoder for `digits` in `radix`.
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedRadix`] for a radix that the [encoder](super::Encoder::new) refuses, and
    /// [`Error::Corrupt`] for a digit that is not below it.
    pub fn new(radix: u32, digits: &'a [u32]) -> Result<Self, Error> {
        let precision = Precision::new(radix)?;
        if digits.iter().any(|&digit| digit >= radix) {
            return Err(Error::Corrupt);
        }
        let register = precision.digits.map_or(digits.len(), |digits| digits as usize);
        let mut decoder = Self {
            precision,
            value: R::zero(),
            length: R::one(),
            last_place: R::one(),
            unread: digits.iter(),
        };
        for _ in 0..register {
            decoder.last_place = decoder.last_place / decoder.precision.radix.clone();
            decoder.read_digit();
        }
        Ok(decoder)
    }

    /// Where the code value lies within the current interval, from zero to one.
    pub fn normalized_value(&self) -> R {
        self.value.clone() / self.length.clone()
    }

    fn read_digit(&mut self) {
        if let Some(&digit) = self.unread.next() {
            self.value =
                self.value.clone() + R::from_integer(digit.into()) * self.last_place.clone();
        }
    }
}

impl<R: Real> Decode for Decoder<'_, R> {
    const MAX_TOTAL: u32 = R::MAX_TOTAL;

    fn decode_interval<T>(
        &mut self,
        total: u32,
        find: impl FnOnce(u32) -> (T, Range<u32>),
    ) -> Result<T, Error> {
        check_total(total, R::MAX_TOTAL)?;
        let edge = |count: u32| self.precision.edge(&self.length, count, total);
        // The quotient is only a guess: the encoder's own products decide.
        let mut target = ((self.normalized_value() * R::from_integer(total.into())).whole() as u32)
            .min(total - 1);
        while edge(target) > self.value {
            target -= 1;
        }
        while edge(target + 1) <= self.value {
            target += 1;
        }
        let (found, interval) = find(target);
        check_interval(&interval, total)?;
        if !interval.contains(&target) {
            return Err(Error::InvalidInterval);
        }
        let (lower, upper) = (edge(interval.start), edge(interval.end));
        (self.value, self.length) = (self.value.clone() - lower.clone(), upper - lower);
        while self.precision.is_too_short(&self.length) {
            self.value = self.value.clone() * self.precision.radix.clone();
            self.length = self.length.clone() * self.precision.radix.clone();
            self.read_digit();
        }
        Ok(found)
    }
}
