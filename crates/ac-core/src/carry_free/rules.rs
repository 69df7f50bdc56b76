use num_traits::{One, Zero};

use crate::Format;
use crate::format::Convert;
use crate::register::Register;

/// Rubin's rule: a digit leaves once both ends of the interval agree on it. Any radix.
///
/// An interval that straddles a digit boundary can get too short for the next model. It is then
/// cut to its larger side, which costs at most a bit. Subbotin's carryless range coder cuts such an
/// interval too.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rubin;

/// The rule of Witten, Neal and Cleary: an interval in the middle half is doubled about the
/// middle, and the bit that this leaves pending is counted until it is known.
///
/// It needs radix 2 and three digits or more, and takes half the format's largest total.
#[derive(Clone, Copy, Debug, Default)]
pub struct WittenNealCleary;

/// [`Rubin`] or [`WittenNealCleary`].
pub trait Renormalization<F: Format>: Rule<F> {}

impl<F: Format, R: Rule<F>> Renormalization<F> for R {}

/// One rescaling of the interval.
pub struct Rescaling<W> {
    /// What is first cut off the low end.
    pub cut: W,
    /// The digit that leaves, if it is known yet.
    pub digit: Option<u32>,
    pub base: W,
    pub length: W,
}

pub trait Rule<F: Format> {
    const MAX_TOTAL: u32;

    /// The next rescaling, if any is due before coding under a model with this `total`.
    fn rescaling(base: F::Word, length: F::Word, total: u32) -> Option<Rescaling<F::Word>>;
}

/// Shifts out the leading digit, if the whole interval shares it.
fn settled<F: Format>(base: F::Word, length: F::Word) -> Option<Rescaling<F::Word>> {
    let (digit, shifted) = F::shift(base);
    // A length of exactly one leading digit would overflow the register, and can wait.
    (length < F::top_place() && digit == F::shift(base + (length - One::one())).0).then(|| {
        Rescaling {
            cut: Zero::zero(),
            digit: Some(digit),
            base: shifted,
            length: length * F::radix(),
        }
    })
}

impl<F: Format> Rule<F> for Rubin {
    const MAX_TOTAL: u32 = F::MAX_TOTAL;

    fn rescaling(base: F::Word, length: F::Word, total: u32) -> Option<Rescaling<F::Word>> {
        settled::<F>(base, length).or_else(|| {
            if length.widen() >= total.into() {
                return None;
            }
            let below = F::top_place() - base % F::top_place();
            if below >= length - below {
                settled::<F>(base, below)
            } else {
                settled::<F>(base + below, length - below)
                    .map(|step| Rescaling { cut: below, ..step })
            }
        })
    }
}

impl<F: Format> Rule<F> for WittenNealCleary {
    const MAX_TOTAL: u32 = {
        assert!(
            F::RADIX == 2 && F::DIGITS >= 3,
            "Witten-Neal-Cleary needs radix 2 and three digits"
        );
        if F::DIGITS > 33 { u32::MAX } else { (F::TOP_PLACE / 2) as u32 }
    };

    fn rescaling(base: F::Word, length: F::Word, _total: u32) -> Option<Rescaling<F::Word>> {
        settled::<F>(base, length).or_else(|| {
            let (half, quarter) = (F::top_place(), F::top_place() >> 1);
            (length < half && base >= quarter && base - quarter <= half - length).then(|| {
                Rescaling {
                    cut: Zero::zero(),
                    digit: None,
                    base: (base - quarter) << 1,
                    length: length << 1,
                }
            })
        })
    }
}
