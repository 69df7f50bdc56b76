use alloc::vec::Vec;
use core::hint::select_unpredictable;

use ac_core::{Decode, Encode, Error, Model};

use super::limit::check_symbol;
use crate::ShiftBit;

/// A loop over `0..$count`, written out eight at a time. The compiler would leave it rolled, and
/// among a coder's random branches its end is hard to predict.
macro_rules! unrolled {
    ($level:ident in $count:ident => $body:block) => {
        for first in (0..$count).step_by(8) {
            unrolled!(@each $level, $count, $body, first, 0 1 2 3 4 5 6 7);
        }
    };
    (@each $level:ident, $count:ident, $body:block, $first:ident, $($step:literal)*) => {$(
        let $level = $first + $step;
        if $level < $count $body
    )*};
}

/// Codes a symbol below `2^BITS` from its top bit down, with a bit model for each prefix, as in
/// LZMA.
///
/// ```
/// use ac_models::{BitTree, CountingBit, cost};
///
/// let mut bytes = BitTree::<8>::default();
/// assert_eq!(cost::of_message(&mut bytes, [200])?, 8.0);
/// let mut nibbles = BitTree::<4, _>::new(CountingBit::new());
/// assert!(cost::of_message(&mut nibbles, [9; 100])? < 27.0);
/// # Ok::<(), ac_core::Error>(())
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

impl<const BITS: u32, B: Model<Symbol = bool> + Clone> Model for BitTree<BITS, B> {
    type Symbol = usize;

    fn alphabet_size(&self) -> Option<usize> {
        Some(1 << BITS)
    }

    #[inline]
    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: usize) -> Result<(), Error> {
        check_symbol(symbol, 1 << BITS)?;
        let (nodes, path) = (&mut self.nodes[..1 << BITS], symbol | 1 << BITS);
        unrolled!(level in BITS => {
            encoder.encode(&mut nodes[path >> (BITS - level)], path >> (BITS - level - 1) & 1 == 1)?;
        });
        Ok(())
    }

    #[inline]
    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<usize, Error> {
        let (nodes, mut path) = (&mut self.nodes[..1 << BITS], 1);
        let Some(mut node) = nodes.get(1).cloned() else { return Ok(0) };
        unrolled!(level in BITS => {
            // Fetching both children first keeps the load out of the chain of dependent steps.
            let first_child = if level + 1 < BITS { 2 * path } else { 0 };
            let (left, right) = (nodes[first_child].clone(), nodes[first_child + 1].clone());
            let bit = decoder.decode(&mut node)?;
            nodes[path] = core::mem::replace(&mut node, select_unpredictable(bit, right, left));
            path = 2 * path + usize::from(bit);
        });
        Ok(path - (1 << BITS))
    }
}
