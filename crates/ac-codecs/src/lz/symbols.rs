//! How a sequence becomes symbols: a token, and one for each value that the token cannot hold.

use super::matches::NEW;

/// A literal length from here on, and a match length so far over its least, have a symbol.
pub(super) const LONG_LITERALS: u32 = 3;
pub(super) const LONG_MATCH: u32 = 15;
/// The shortest match, by the rank of its offset.
pub(super) const SHORTEST: [u32; NEW + 1] = [1, 2, 2, 3];

/// Literal length, rank and match length in one symbol, so that a table sees them together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Token(pub(super) u8);

impl Token {
    /// `excess` is the match length over the shortest.
    #[inline(always)]
    pub(super) fn new(literals: u32, rank: usize, excess: u32) -> Self {
        Self((literals.min(LONG_LITERALS) << 6 | (rank as u32) << 4 | excess.min(LONG_MATCH)) as u8)
    }

    #[inline(always)]
    pub(super) fn literals(self) -> u32 {
        u32::from(self.0 >> 6)
    }

    #[inline(always)]
    pub(super) fn rank(self) -> usize {
        usize::from(self.0 >> 4 & 3)
    }

    #[inline(always)]
    pub(super) fn excess(self) -> u32 {
        u32::from(self.0 & 15)
    }
}

/// A value as a symbol and raw bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Split {
    pub(super) symbol: u8,
    pub(super) bits: u32,
    pub(super) width: u32,
}

/// Lengths below this are their own symbols. Each octave from there on has four.
pub(super) const SHORT_LENGTHS: u32 = 128;

#[inline(always)]
pub(super) fn split_length(length: u32) -> Split {
    if length < SHORT_LENGTHS {
        return Split { symbol: length as u8, bits: 0, width: 0 };
    }
    let width = length.ilog2() - 2;
    let symbol = SHORT_LENGTHS + 4 * (width - 5) + (length >> width & 3);
    Split { symbol: symbol as u8, bits: length & ((1 << width) - 1), width }
}

/// The least length with this symbol and the width of its raw bits, if it is below 2³¹.
pub(super) fn long_lengths(symbol: u8) -> Option<(u32, u32)> {
    let step = u32::from(symbol).checked_sub(SHORT_LENGTHS)?;
    let width = step / 4 + 5;
    (width < 29).then(|| ((4 + step % 4) << width, width))
}

/// Which bits of an offset go into its symbol, beside its magnitude: at most three in all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct OffsetCode {
    /// The lowest, which tell in aligned data.
    pub(super) low: u32,
    /// Those after the leading one.
    pub(super) high: u32,
}

impl OffsetCode {
    #[inline(always)]
    pub(super) fn split(self, offset: u32) -> Split {
        let Self { low, high } = self;
        let shifted = ((offset - 1) >> low) + (1 << high);
        let width = shifted.ilog2() - high;
        let bucket = (width << high) + (shifted >> width) - (1 << high);
        let symbol = bucket << low | (offset - 1) & ((1 << low) - 1);
        Split { symbol: symbol as u8, bits: shifted & ((1 << width) - 1), width }
    }

    /// The least offset with this symbol and the width of its raw bits, if all fit 32 bits.
    pub(super) fn offsets(self, symbol: u8) -> Option<(u32, u8)> {
        let (Self { low, high }, symbol) = (self, u32::from(symbol));
        let (width, leading) = (symbol >> low >> high, (symbol >> low) % (1 << high) + (1 << high));
        let least = || (((leading << width) - (1 << high)) << low) + symbol % (1 << low) + 1;
        (width + low + high < 32).then(|| (least(), width as u8))
    }
}
