//! What a curve and a mixture have in common: a distribution over the reals for each symbol.

use std::ops::Range;

use super::curve::Curves;
use crate::Error;
use crate::simd::{Floats, Ints, Simd};

/// The parameters of a call.
pub(super) trait Family {
    type Cdf<'a, S: Simd>: Cdf<S>
    where
        Self: 'a;

    fn check(&self, count: usize) -> Result<(), Error>;

    /// Its curves, unless it mixes them.
    fn as_single(&self) -> Option<Curves<'_>>;

    /// The distributions of the symbols from `index` on, if their parameters are valid.
    fn load<S: Simd>(&self, simd: S, index: usize) -> Result<Self::Cdf<'_, S>, Error>;
}

/// A distribution for each lane. Places are measured from a `centre` near its mean, so that they
/// keep their precision however large that is.
pub(super) trait Cdf<S: Simd> {
    /// Whether it can be dense in one part and spread thin in another.
    const IS_UNEVEN: bool;

    fn outline(&self) -> Outline<S>;

    /// Of so many `counts` in all, those below the integer `place`, less half of all. That never
    /// falls as the place rises, and is at most half of them either way.
    fn counts_to(&self, centre: Floats<S>, place: Floats<S>, counts: Floats<S>) -> Floats<S>;

    /// Two places that nearly always have a quantile between them. They affect speed alone.
    ///
    /// The smaller tail beyond the quantile has one in so many `parts`, and lies on the `side`
    /// of this number's sign.
    fn bracket(&self, centre: Floats<S>, parts: Floats<S>, side: Floats<S>) -> Range<Floats<S>>;
}

/// Where a distribution lies, and how wide it is.
pub(super) struct Outline<S: Simd> {
    pub(super) mean: Floats<S>,
    pub(super) greatest_scale: Floats<S>,
    /// About how many counts belong to values too rare for one, under the narrowest curve alone.
    pub(super) stray: Floats<S>,
}

/// The nearest integer, or the next to it, held within `first` and `last`.
#[inline(always)]
pub(super) fn nearest<S: Simd>(place: Floats<S>, first: Ints<S>, last: Ints<S>) -> Ints<S> {
    const LIMIT: f32 = (1 << 30) as f32;
    (place + place.filled(0.5).times_sign_of(place))
        .clamp(-LIMIT, LIMIT)
        .truncate()
        .clamp(first, last)
}
