use alloc::vec::Vec;

use ac_core::{Decode, Encode, Error, Model};

use super::limit::check_symbol;
use crate::ShiftBit;

/// Codes a symbol below `2^BITS` from its top bit down, with a bit model for each prefix.
///
/// ```
/// use ac_models::{BitTree, CountingBit};
///
/// let bytes = BitTree::<8>::default();
/// let nibbles = BitTree::<4, _>::new(CountingBit::new());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BitTree<const BITS: u32, B = ShiftBit> {
    /// Indexed by a one followed by the prefix.
    nodes: Vec<B>,
}

impl<const BITS: u32, B: Clone> BitTree<BITS, B> {
    /// A tree with a copy of `node` at each node. `BITS` may be up to 24.
    pub fn new(node: B) -> Self {
        const { assert!(BITS <= crate::MAX_SYMBOLS.ilog2(), "a BitTree takes at most 24 BITS") };
        Self { nodes: alloc::vec![node; 1 << BITS] }
    }
}

impl<const BITS: u32, B: Clone + Default> Default for BitTree<BITS, B> {
    fn default() -> Self {
        Self::new(B::default())
    }
}

impl<const BITS: u32, B: Model<Symbol = bool>> Model for BitTree<BITS, B> {
    type Symbol = usize;

    #[inline]
    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: usize) -> Result<(), Error> {
        check_symbol(symbol, 1 << BITS)?;
        let (nodes, path) = (&mut self.nodes[..1 << BITS], symbol | 1 << BITS);
        for place in (0..BITS).rev() {
            encoder.encode(&mut nodes[path >> (place + 1)], path >> place & 1 == 1)?;
        }
        Ok(())
    }

    #[inline]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<usize, Error> {
        let (nodes, mut path) = (&mut self.nodes[..1 << BITS], 1);
        for _ in 0..BITS {
            path = 2 * path + usize::from(decoder.decode(&mut nodes[path])?);
        }
        Ok(path - (1 << BITS))
    }
}
