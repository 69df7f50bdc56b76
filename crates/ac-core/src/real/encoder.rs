use alloc::vec::Vec;
use core::ops::Range;

use super::number::Precision;
use super::{Interval, Real};
use crate::register::{check_interval, check_total};
use crate::{Encode, Error};

/// What changed a real encoder's interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A model narrowed it.
    Narrowed,
    /// Its base reached one, and that was added to the digits before.
    Carry,
    /// This digit left its base, and the rest was magnified by the radix.
    Digit(u32),
    /// It shrank to the code value.
    ValueChosen,
}

/// The encoder on real numbers. Its coding methods are those of [`Encode`].
#[derive(Clone, Debug)]
#[must_use = "the code is incomplete until `finish` is called"]
pub struct Encoder<R> {
    precision: Precision<R>,
    interval: Interval<R>,
    digits: Vec<u32>,
    trace: Option<Vec<(Event, Interval<R>)>>,
}

impl<R: Real> Encoder<R> {
    /// An encoder for digits in `radix`, from 2 to 65,536.
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedRadix`] for any other radix, and over `f64` for one that is not a power
    /// of two.
    pub fn new(radix: u32) -> Result<Self, Error> {
        Ok(Self {
            precision: Precision::new(radix)?,
            interval: Interval::unit(),
            digits: Vec::new(),
            trace: None,
        })
    }

    /// Also notes each event, with the rescaled interval after it.
    pub fn traced(self) -> Self {
        Self { trace: Some(Vec::new()), ..self }
    }

    /// The interval of the message so far, as it would be with no rescaling.
    pub fn interval(&self) -> Interval<R> {
        let shrink = R::one() / self.precision.radix.clone();
        self.digits.iter().rev().fold(self.interval.clone(), |interval, &digit| {
            interval.rescaled(R::zero() - R::from_integer(digit.into()), shrink.clone())
        })
    }

    /// Ends the code with one digit, and returns all digits. They must be followed by zeros.
    pub fn finish(self) -> Vec<u32> {
        self.finish_traced().0
    }

    /// As [`finish`](Self::finish), with the events noted since [`traced`](Self::traced).
    pub fn finish_traced(mut self) -> (Vec<u32>, Vec<(Event, Interval<R>)>) {
        let (base, radix) = (self.interval.base.clone(), self.precision.radix.clone());
        // Algorithm 5 chooses between one half and one. This is the same for radix 2.
        let value = if base.clone() + base.clone() > R::one() && self.interval.end() > R::one() {
            radix.whole()
        } else {
            let scaled = base * radix.clone();
            (scaled.whole() + u64::from(R::from_integer(scaled.whole()) < scaled)).max(1)
        };
        let carries = value == radix.whole();
        self.step(
            Event::ValueChosen,
            Interval { base: R::from_integer(value) / radix, length: R::zero() },
        );
        if carries {
            self.carry();
        }
        self.push_digit(if carries { 0 } else { value as u32 });
        (self.digits, self.trace.unwrap_or_default())
    }

    fn step(&mut self, event: Event, interval: Interval<R>) {
        if let Some(trace) = &mut self.trace {
            trace.push((event, interval.clone()));
        }
        self.interval = interval;
    }

    fn carry(&mut self) {
        let radix = self.precision.radix.whole() as u32;
        for digit in self.digits.iter_mut().rev() {
            *digit = (*digit + 1) % radix;
            if *digit != 0 {
                break;
            }
        }
        self.step(Event::Carry, self.interval.rescaled(R::one(), R::one()));
    }

    fn push_digit(&mut self, digit: u32) {
        let radix = self.precision.radix.clone();
        self.digits.push(digit);
        self.step(
            Event::Digit(digit),
            self.interval.rescaled(R::from_integer(digit.into()) / radix.clone(), radix),
        );
    }
}

impl<R: Real> Encode for Encoder<R> {
    const MAX_TOTAL: u32 = R::MAX_TOTAL;

    fn encode_interval(&mut self, interval: Range<u32>, total: u32) -> Result<(), Error> {
        check_total(total, R::MAX_TOTAL)?;
        check_interval(&interval, total)?;
        let [lower, upper] = [interval.start, interval.end]
            .map(|count| self.precision.edge(&self.interval.length, count, total));
        let base = self.interval.base.clone() + lower.clone();
        self.step(Event::Narrowed, Interval { base, length: upper - lower });
        if self.interval.base >= R::one() {
            self.carry();
        }
        while self.precision.is_too_short(&self.interval.length) {
            self.push_digit(
                (self.interval.base.clone() * self.precision.radix.clone()).whole() as u32
            );
        }
        Ok(())
    }
}
