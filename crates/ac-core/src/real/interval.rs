use super::Real;

/// The numbers from `base` up to, but not including, `base + length`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval<R> {
    /// Where it starts.
    pub base: R,
    /// How long it is.
    pub length: R,
}

impl<R: Real> Interval<R> {
    /// From zero to one.
    pub fn unit() -> Self {
        Self { base: R::zero(), length: R::one() }
    }

    /// Where it ends.
    pub fn end(&self) -> R {
        self.base.clone() + self.length.clone()
    }

    /// The part of it between the fractions `lower` and `upper`.
    #[must_use]
    pub fn narrowed(&self, lower: R, upper: R) -> Self {
        let length = (upper - lower.clone()) * self.length.clone();
        Self { base: self.base.clone() + lower * self.length.clone(), length }
    }

    /// It, moved down by `shift` and then magnified by `factor`.
    #[must_use]
    pub fn rescaled(&self, shift: R, factor: R) -> Self {
        Self {
            base: (self.base.clone() - shift) * factor.clone(),
            length: self.length.clone() * factor,
        }
    }
}
