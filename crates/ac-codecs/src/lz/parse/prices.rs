//! What each symbol will cost, learned from the matches chosen so far.

use std::array::from_fn;

use crate::lz::header::{LITERAL_CONTEXTS, OFFSET_CONTEXTS, literal_context, offset_context};
use crate::lz::matches::{Match, NEW, Repeats};
use crate::lz::symbols::{LONG_LITERALS, LONG_MATCH, OffsetCode, SHORTEST, Token, split_length};
use crate::sampling::log2;

/// Prices are in sixteenths of a bit.
pub(super) const BIT: u32 = 16;
/// Matches have prices up to this length, so many at a time.
pub(super) const LENGTHS: usize = 128;
pub(super) const STEP: usize = LONG_MATCH as usize + 1;
const OFFSETS: OffsetCode = OffsetCode { low: 3, high: 0 };
/// Counts fade so that they add up to no more than this.
const MEMORY: f32 = 8192.0;
/// On each sequence, for the time that it takes to decode.
const TOLL: u32 = 2 * BIT;

/// The counts of a sub-stream's symbols, with old ones fading, and the prices that follow from them.
#[derive(Clone)]
struct Stream {
    counts: [f32; 256],
    prices: [u32; 256],
}

impl Stream {
    /// Worth some hundred symbols, which would cost these `bits`.
    fn new(bits: impl Fn(u8) -> u32) -> Self {
        let counts = from_fn(|symbol| 128.0 / (1 << bits(symbol as u8).min(12)) as f32);
        Self { counts, prices: [0; 256] }
    }

    fn count(&mut self, symbol: u8) {
        self.counts[usize::from(symbol)] += 1.0;
    }

    #[inline(always)]
    fn price(&self, symbol: u8) -> u32 {
        self.prices[usize::from(symbol)]
    }

    #[inline(always)]
    fn length(&self, length: u32) -> u32 {
        let split = split_length(length);
        self.price(split.symbol) + split.width * BIT
    }

    /// Returns the mean price.
    #[inline(always)]
    fn update(&mut self) -> f32 {
        let total = sum(self.counts);
        let (all, fading) = (log2(total + 64.0), (MEMORY / total).min(1.0));
        let prices = self.counts.map(|count| (all - log2(count + 0.25)).min(15.0) * BIT as f32);
        let mean = sum(from_fn(|symbol| self.counts[symbol] * prices[symbol])) / total;
        // Adding 2²³ rounds to a whole number in the low bits, which vectorizes where a cast does not.
        self.prices = prices.map(|price| (price + 8_388_608.0).to_bits() & 0xFF);
        // A floor keeps them from the slow subnormal numbers.
        self.counts = self.counts.map(|count| (count * fading).max(0.01));
        mean
    }
}

/// In eight parts, which a vector holds.
#[inline(always)]
fn sum(numbers: [f32; 256]) -> f32 {
    let add = |sums: [f32; 8], part: &[f32; 8]| from_fn(|at| sums[at] + part[at]);
    numbers.as_chunks().0.iter().fold([0.0; 8], add).iter().sum()
}

pub(super) struct Prices {
    /// By context: as they are, and as differences.
    literals: [[Stream; 2]; LITERAL_CONTEXTS],
    tokens: Stream,
    literal_lengths: Stream,
    match_lengths: Stream,
    offsets: [Stream; OFFSET_CONTEXTS],
    /// Whether the block is long enough to be coded with contexts.
    has_contexts: bool,
    /// By context: the prices of the cheaper form of literals, and all ones if that is differences.
    literal_prices: [([u32; 256], u8); LITERAL_CONTEXTS],
    /// By literals and rank, and then by the length over the shortest.
    token_prices: Box<[[[u32; STEP]; LENGTHS / STEP]; 16]>,
}

impl Prices {
    /// A first guess for a block. It is of no use until it is updated.
    pub(super) fn new(data: &[u8]) -> Self {
        let mut literals = Stream::new(|_| 8);
        data.iter().take(1024).for_each(|&byte| literals.count(byte));
        let token_bits =
            |token: Token| token.excess() / 3 + if token.rank() == NEW { 4 } else { 7 };
        let lengths = Stream::new(|length| 2 + 2 * (u32::from(length) / 2 + 1).ilog2());
        Self {
            literals: from_fn(|_| [literals.clone(), Stream::new(|_| 8)]),
            tokens: Stream::new(|token| token_bits(Token(token))),
            literal_lengths: lengths.clone(),
            match_lengths: lengths,
            offsets: from_fn(|_| Stream::new(|symbol| 7 + u32::from(symbol) / 128)),
            has_contexts: data.len() > 1 << 16,
            literal_prices: [([0; _], 0); _],
            token_prices: Box::new([[[0; _]; _]; _]),
        }
    }

    /// For each context, where `above` is the byte at the last offset.
    #[inline(always)]
    pub(super) fn literal(&self, byte: u8, above: u8) -> [u32; LITERAL_CONTEXTS] {
        from_fn(|context| {
            let (prices, mask) = &self.literal_prices[context];
            prices[usize::from(byte.wrapping_sub(above & mask))]
        })
    }

    /// What so many literals in a row cost beside the token and themselves.
    #[inline(always)]
    pub(super) fn literal_length(&self, literals: u32) -> u32 {
        literals.checked_sub(LONG_LITERALS).map_or(0, |rest| self.literal_lengths.length(rest))
    }

    /// The token and the match length, for the lengths of this `step`.
    #[inline(always)]
    pub(super) fn tokens(&self, literals: usize, rank: usize, step: usize) -> &[u32; STEP] {
        &self.token_prices[4 * literals + rank][step]
    }

    /// For the lengths of this `step`.
    #[inline(always)]
    pub(super) fn offset(&self, offset: u32, step: usize) -> [u32; STEP] {
        let split = OFFSETS.split(offset);
        let prices: [u32; OFFSET_CONTEXTS] = from_fn(|context| {
            let context = if step == 0 { context } else { OFFSET_CONTEXTS - 1 };
            self.offsets[context].price(split.symbol) + split.width * BIT
        });
        from_fn(|excess| prices[offset_context(Token::new(0, NEW, excess as u32))])
    }

    /// Counts a match and the literals from `anchor` up to it.
    pub(super) fn count(&mut self, data: &[u8], anchor: usize, found: Match, repeats: Repeats) {
        let (literals, rank) = (found.start - anchor as u32, repeats.rank(found.offset));
        let [plain, differences] =
            &mut self.literals[if self.has_contexts { literal_context(literals) } else { 0 }];
        for position in anchor..found.start as usize {
            plain.count(data[position]);
            differences.count(data[position].wrapping_sub(repeats.above(data, position)));
        }
        let excess = found.length - SHORTEST[rank];
        let token = Token::new(literals, rank, excess);
        self.tokens.count(token.0);
        if let Some(rest) = literals.checked_sub(LONG_LITERALS) {
            self.literal_lengths.count(split_length(rest).symbol);
        }
        if let Some(rest) = excess.checked_sub(LONG_MATCH) {
            self.match_lengths.count(split_length(rest).symbol);
        }
        if rank == NEW {
            self.offsets[offset_context(token)].count(OFFSETS.split(found.offset).symbol);
        }
    }

    /// Makes the prices follow the counts.
    #[inline(always)]
    pub(super) fn update(&mut self) {
        let Self { tokens, literal_lengths, match_lengths, offsets, .. } = self;
        for stream in [tokens, literal_lengths, match_lengths].into_iter().chain(offsets) {
            stream.update();
        }
        for ([plain, differences], prices) in self.literals.iter_mut().zip(&mut self.literal_prices)
        {
            let is_cheaper = differences.update() < plain.update();
            *prices = if is_cheaper { (differences.prices, 0xFF) } else { (plain.prices, 0) };
        }
        if !self.has_contexts {
            self.literal_prices = [self.literal_prices[0]; _];
        }
        let long: [u32; LENGTHS] = from_fn(|excess| {
            (excess as u32)
                .checked_sub(LONG_MATCH)
                .map_or(0, |rest| self.match_lengths.length(rest))
        });
        for (prices, tokens) in
            self.token_prices.iter_mut().zip(self.tokens.prices.as_chunks::<STEP>().0)
        {
            let prices = prices.as_flattened_mut();
            prices.fill(tokens[STEP - 1]);
            prices[..STEP].copy_from_slice(tokens);
            prices.iter_mut().zip(long).for_each(|(price, long)| *price += long + TOLL);
        }
    }
}
