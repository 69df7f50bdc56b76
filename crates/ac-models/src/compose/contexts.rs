use alloc::collections::BTreeMap;

/// A model for each context, made when that context first comes up.
///
/// For a few contexts that are small numbers, a plain array of models is faster.
///
/// ```
/// use ac_core::Encode;
/// use ac_models::{Contexts, CountTree, cost::Meter};
///
/// let (mut after_pair, mut meter) = (Contexts::new(CountTree::new(256)?), Meter::new());
/// for window in b"abcabcabc".windows(3) {
///     meter.encode(after_pair.select([window[0], window[1]]), window[2].into())?;
/// }
/// assert_eq!(after_pair.iter().count(), 3);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Contexts<K: Ord, M> {
    fresh: M,
    models: BTreeMap<K, M>,
}

impl<K: Ord, M: Clone> Contexts<K, M> {
    /// A set in which each context starts with a copy of `fresh`.
    pub const fn new(fresh: M) -> Self {
        Self { fresh, models: BTreeMap::new() }
    }

    /// The model of `context`. Assign to it to give that context a model of its own.
    pub fn select(&mut self, context: K) -> &mut M {
        self.models.entry(context).or_insert_with(|| self.fresh.clone())
    }

    /// The contexts that have come up, in order, with their models.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &M)> {
        self.models.iter()
    }
}
