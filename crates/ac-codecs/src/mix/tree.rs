//! The binarization of bytes: a weight-balanced search tree.
//!
//! Frequent bytes take few binary decisions, which is what makes mixing fast.

use std::ops::RangeInclusive;

use ac_core::{Decode, Encode, Error};
use ac_models::Uniform;

const MAX_DEPTH: u32 = 24;
/// From here on nodes split evenly, which ends within eight more levels.
const WEIGHED_DEPTH: u32 = MAX_DEPTH - 8;
/// Set in a branch that leads to a byte and not to a node.
pub(super) const LEAF: u16 = 256;

/// A search tree over bytes. A node is named by its key, and asks whether the byte is at least that.
pub(super) struct Tree {
    pub(super) root: u16,
    pub(super) branches: [[u16; 2]; 256],
}

impl Tree {
    /// Encodes the tree whose every decision is as near to even in `data` as can be.
    pub(super) fn write(encoder: &mut impl Encode, data: &[u8]) -> Result<Self, Error> {
        let mut counts = [0_u64; 256];
        let mut last = 0;
        for &byte in data {
            // A run is mostly left to a match model.
            counts[usize::from(byte)] +=
                if byte == std::mem::replace(&mut last, byte) { 1 } else { 4 };
        }
        Self::grow(&mut |range, depth| {
            let bytes: Vec<u8> =
                range.clone().filter(|&byte| counts[usize::from(byte)] > 0).collect();
            let weight =
                |byte: &u8| if depth < WEIGHED_DEPTH { counts[usize::from(*byte)] } else { 1 };
            let (total, mut below) = (bytes.iter().map(weight).sum::<u64>(), 0);
            let key = bytes.windows(2).min_by_key(|pair| {
                below += weight(&pair[0]);
                total.abs_diff(2 * below)
            });
            let (is_leaf, byte) = key.map_or((true, bytes[0]), |pair| (false, pair[1]));
            encoder.encode_bits(is_leaf.into(), 1)?;
            encoder.encode(&mut choices(range, is_leaf)?, byte)?;
            Ok((is_leaf, byte))
        })
    }

    pub(super) fn read(decoder: &mut impl Decode) -> Result<Self, Error> {
        Self::grow(&mut |range, _| {
            let is_leaf = decoder.decode_bits(1)? == 1;
            Ok((is_leaf, decoder.decode(&mut choices(range, is_leaf)?)?))
        })
    }

    fn grow(choose: &mut Choose<'_>) -> Result<Self, Error> {
        let mut tree = Self { root: 0, branches: [[0; 2]; 256] };
        tree.root = tree.branch(0..=255, 0, choose)?;
        Ok(tree)
    }

    fn branch(
        &mut self,
        range: RangeInclusive<u8>,
        depth: u32,
        choose: &mut Choose<'_>,
    ) -> Result<u16, Error> {
        let (first, last) = range.clone().into_inner();
        match if first == last { (true, first) } else { choose(range, depth)? } {
            (true, byte) => Ok(LEAF | u16::from(byte)),
            _ if depth == MAX_DEPTH => Err(Error::Corrupt),
            (false, key) => {
                let below = self.branch(first..=key - 1, depth + 1, choose)?;
                self.branches[usize::from(key)] =
                    [below, self.branch(key..=last, depth + 1, choose)?];
                Ok(key.into())
            }
        }
    }
}

/// Says of several bytes at some depth whether only one occurs, and gives that byte or else a key.
type Choose<'a> = dyn FnMut(RangeInclusive<u8>, u32) -> Result<(bool, u8), Error> + 'a;

fn choices(range: RangeInclusive<u8>, is_leaf: bool) -> Result<Uniform<u8>, Error> {
    Uniform::new(range.start() + u8::from(!is_leaf)..=*range.end()).map_err(|_| Error::Corrupt)
}
