use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use ac_core::{Decode, Encode, Error, Model};

use crate::error::{check_alphabet, check_room};
use crate::{ModelError, Static, requirement};

/// Lets a model of `0..n` code `n` symbols of any ordered type.
///
/// ```
/// use ac_core::Encode;
/// use ac_models::{Alphabet, CountTree, cost::Meter};
///
/// let mut weather = Alphabet::new(CountTree::new(4)?, ["sun", "rain", "fog", "snow"])?;
/// let mut meter = Meter::new();
/// meter.encode(&mut weather, "fog")?;
/// assert_eq!(meter.bits(), 2.0);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Alphabet<T, M = Static> {
    symbols: Vec<T>,
    model: M,
    /// The indexes of `symbols`, in the symbols' own order.
    #[cfg_attr(feature = "serde", serde(skip))]
    sorted: Vec<u32>,
}

impl<T: Ord, M: Model<Symbol = usize>> Alphabet<T, M> {
    /// Codes the first of `symbols` as the model's symbol 0, and so on. None may come twice.
    ///
    /// # Errors
    ///
    /// If there are no symbols or more than [`MAX_SYMBOLS`](crate::MAX_SYMBOLS), if the model is
    /// known to have fewer, or if one comes twice.
    pub fn new(model: M, symbols: impl IntoIterator<Item = T>) -> Result<Self, ModelError> {
        let symbols: Vec<T> = symbols.into_iter().take(crate::MAX_SYMBOLS + 1).collect();
        check_alphabet(symbols.len())?;
        check_room(&model, symbols.len())?;
        let mut sorted: Vec<u32> = (0..symbols.len() as u32).collect();
        sorted.sort_by_key(|&index| &symbols[index as usize]);
        match sorted.windows(2).find(|pair| symbols[pair[0] as usize] == symbols[pair[1] as usize])
        {
            Some(pair) => Err(ModelError::at(pair[1] as usize, requirement::DISTINCT)),
            None => Ok(Self { symbols, model, sorted }),
        }
    }

    /// The symbols, in the model's order.
    pub fn symbols(&self) -> &[T] {
        &self.symbols
    }

    /// The model inside.
    pub fn model(&self) -> &M {
        &self.model
    }

    /// The same symbols under a model made from this one, such as one with another search.
    pub fn map<N>(self, change: impl FnOnce(M) -> N) -> Alphabet<T, N> {
        Alphabet { symbols: self.symbols, model: change(self.model), sorted: self.sorted }
    }
}

impl<T: Ord> Alphabet<T> {
    /// The table of the symbols in `sample`, sorted by rising count as the sorted searches like it.
    ///
    /// # Errors
    ///
    /// If the sample is empty, has more than [`MAX_SYMBOLS`](crate::MAX_SYMBOLS) different symbols,
    /// or has counts whose sum does not fit a `u32`.
    pub fn by_frequency(sample: impl IntoIterator<Item = T>) -> Result<Self, ModelError> {
        let mut counts = BTreeMap::<T, u32>::new();
        for symbol in sample {
            let count = counts.entry(symbol).or_default();
            *count = count.saturating_add(1);
        }
        let mut counted: Vec<(T, u32)> = counts.into_iter().collect();
        counted.sort_by_key(|&(_, count)| count);
        let (symbols, counts): (Vec<T>, Vec<u32>) = counted.into_iter().unzip();
        Self::new(Static::from_counts(&counts)?, symbols)
    }
}

impl<T: Ord + Clone, M: Model<Symbol = usize>> Model for Alphabet<T, M> {
    type Symbol = T;

    #[inline]
    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: T) -> Result<(), Error> {
        let place =
            self.sorted.binary_search_by(|&index| self.symbols[index as usize].cmp(&symbol));
        encoder.encode(
            &mut self.model,
            self.sorted[place.map_err(|_| Error::SymbolOutsideModel)?] as usize,
        )
    }

    #[inline]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<T, Error> {
        self.symbols.get(decoder.decode(&mut self.model)?).cloned().ok_or(Error::Corrupt)
    }
}

#[cfg(feature = "serde")]
impl<'de, T, M> serde::Deserialize<'de> for Alphabet<T, M>
where
    T: Ord + serde::Deserialize<'de>,
    M: Model<Symbol = usize> + serde::Deserialize<'de>,
{
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(rename = "Alphabet")]
        struct Unchecked<T, M> {
            symbols: Vec<T>,
            model: M,
        }
        let Unchecked { symbols, model } = Unchecked::<T, M>::deserialize(deserializer)?;
        Self::new(model, symbols).map_err(serde::de::Error::custom)
    }
}
