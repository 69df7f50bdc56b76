use num_traits::Num;

use crate::Error;

/// A kind of number that the real coder works in: `f64` or `BigRational`.
pub trait Real: Num + Clone + PartialOrd + Arithmetic {}

pub trait Arithmetic: Sized {
    /// The bits after the point to which sums stay exact, if there is a limit.
    const EXACT_BITS: Option<u32>;
    const MAX_TOTAL: u32;
    fn from_integer(integer: u64) -> Self;
    /// The floor of a number that is not negative.
    fn whole(&self) -> u64;
}

impl Real for f64 {}

impl Arithmetic for f64 {
    const EXACT_BITS: Option<u32> = Some(48);
    const MAX_TOTAL: u32 = 1 << 24;

    fn from_integer(integer: u64) -> Self {
        integer as Self
    }

    fn whole(&self) -> u64 {
        *self as u64
    }
}

#[cfg(feature = "rational")]
impl Real for num_rational::BigRational {}

#[cfg(feature = "rational")]
impl Arithmetic for num_rational::BigRational {
    const EXACT_BITS: Option<u32> = None;
    const MAX_TOTAL: u32 = u32::MAX;

    fn from_integer(integer: u64) -> Self {
        Self::from_integer(integer.into())
    }

    fn whole(&self) -> u64 {
        num_traits::ToPrimitive::to_u64(&self.to_integer()).unwrap_or(u64::MAX)
    }
}

/// The arithmetic that encoder and decoder must do alike.
#[derive(Clone, Debug)]
pub(super) struct Precision<R> {
    pub(super) radix: R,
    /// The digits after the point that a register keeps, if it does not keep all.
    pub(super) digits: Option<u32>,
}

impl<R: Real> Precision<R> {
    pub(super) fn new(radix: u32) -> Result<Self, Error> {
        // Products may be rounded, but rescaling has to be exact.
        if !(2..=1 << 16).contains(&radix) || (R::EXACT_BITS.is_some() && !radix.is_power_of_two())
        {
            return Err(Error::UnsupportedRadix);
        }
        Ok(Self {
            radix: R::from_integer(radix.into()),
            digits: R::EXACT_BITS.map(|bits| bits / radix.ilog2()),
        })
    }

    /// `length · count / total`, cut off after the register's last digit.
    pub(super) fn edge(&self, length: &R, count: u32, total: u32) -> R {
        if count == total {
            return length.clone();
        }
        let product =
            length.clone() * R::from_integer(count.into()) / R::from_integer(total.into());
        let Some(digits) = self.digits else { return product };
        let scale = R::from_integer(self.radix.whole().pow(digits));
        R::from_integer((product * scale.clone()).whole()) / scale
    }

    pub(super) fn is_too_short(&self, length: &R) -> bool {
        length.clone() * self.radix.clone() <= R::one()
    }
}
