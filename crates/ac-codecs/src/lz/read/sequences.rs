//! From tokens to lengths and offsets, with no branch that depends on a token.
//!
//! Every token looks at the next symbol of each sub-stream, and steps past it only if it is its own.
//! So a damaged payload may read on into the next sub-stream, which `finish` finds out. The steps
//! are fields of one word, since cursors in memory would each wait for the token before.

use std::array::from_fn;
use std::hint::{cold_path, select_unpredictable};
use std::ops::Range;

use ac_lanes::internal::prefetch_at;

use super::Places;
use super::offsets::Offsets;
use crate::Error;
use crate::lz::header::{Header, literal_context, offset_context};
use crate::lz::matches::{NEW, Repeats};
use crate::lz::symbols::{LONG_LITERALS, LONG_MATCH, SHORT_LENGTHS, SHORTEST, Token, long_lengths};
use crate::payload::BitReader;

/// The most sequences at a time. A byte counts the symbols that they take from a sub-stream.
pub(super) const BATCH: usize = 128;
/// The bits of a place among the symbols.
const PLACE_BITS: u32 = 21;

#[derive(Clone, Copy, Default)]
pub(super) struct Sequence {
    /// Where the literals are among the symbols.
    pub(super) source: u32,
    pub(super) literals: u32,
    pub(super) length: u32,
    pub(super) offset: u32,
}

/// What a token says.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct Meaning {
    /// Of the literals and of the match: the length, and all ones if a symbol adds to it.
    lengths: [u8; 2],
    are_long: [u8; 2],
    literal_shift: u8,
    rank: u8,
    offset_shift: u8,
    /// A one in the byte of its context, if the offset is new.
    offset_step: u32,
}

pub(super) struct Sequences<'a> {
    /// With [`BATCH`] to spare.
    symbols: &'a [u8],
    places: Places,
    length_bits: BitReader<'a>,
    offsets: Offsets<'a>,
    /// A byte for each context: how many new offsets the batch has.
    wanted: u32,
    pub(super) repeats: Repeats,
    /// The place of the next literal in each context.
    literals: u64,
    meanings: [Meaning; 256],
}

impl<'a> Sequences<'a> {
    pub(super) fn new(
        header: Header,
        symbols: &'a [u8],
        places: Places,
        (length_bits, offsets): (BitReader<'a>, Offsets<'a>),
        repeats: Repeats,
    ) -> Self {
        let context = |context: usize| if header.has_contexts { context as u8 } else { 0 };
        let mask = |is_set: bool| if is_set { 0xFF } else { 0 };
        let meanings = from_fn(|token| {
            let token = Token(token as u8);
            let (rank, offset_context) = (token.rank(), context(offset_context(token)));
            Meaning {
                lengths: [token.literals() as u8, (SHORTEST[rank] + token.excess()) as u8],
                are_long: [token.literals() == LONG_LITERALS, token.excess() == LONG_MATCH]
                    .map(mask),
                literal_shift: context(literal_context(token.literals())) * PLACE_BITS as u8,
                rank: rank as u8,
                offset_shift: 8 * offset_context,
                offset_step: u32::from(rank == NEW) << (8 * offset_context),
            }
        });
        let literals =
            places.literals.iter().rfold(0, |all, place| all << PLACE_BITS | place.start as u64);
        Self { symbols, places, length_bits, offsets, wanted: 0, repeats, literals, meanings }
    }

    /// Fills in all of the `batch` but its offsets.
    #[inline(always)]
    pub(super) fn read_lengths(
        &mut self,
        tokens: &[u8],
        batch: &mut [Sequence],
    ) -> Result<(), Error> {
        let [of_literals, of_matches] = &self.places.lengths;
        let windows = [window(self.symbols, of_literals)?, window(self.symbols, of_matches)?];
        let (mut taken, mut places, mut wanted) = ([0_u8; 2], self.literals, 0);
        for (&token, sequence) in tokens.iter().zip(batch) {
            let meaning = &self.meanings[usize::from(token)];
            let mut more: [u32; 2] = from_fn(|kind| {
                let symbol =
                    windows[kind][usize::from(taken[kind]) % BATCH] & meaning.are_long[kind];
                taken[kind] = taken[kind].wrapping_sub(meaning.are_long[kind]);
                symbol.into()
            });
            if more[0] | more[1] >= SHORT_LENGTHS {
                cold_path();
                more = [
                    length(more[0], &mut self.length_bits)?,
                    length(more[1], &mut self.length_bits)?,
                ];
            }
            [sequence.literals, sequence.length] =
                from_fn(|kind| u32::from(meaning.lengths[kind]) + more[kind]);
            // A place overflows only after literals past the last symbol, which no copy takes.
            sequence.source = (places >> meaning.literal_shift) as u32 % (1 << PLACE_BITS);
            places = places.wrapping_add(u64::from(sequence.literals) << meaning.literal_shift);
            wanted += meaning.offset_step;
        }
        (self.literals, self.wanted) = (places, wanted);
        self.places
            .lengths
            .iter_mut()
            .zip(taken)
            .for_each(|(place, taken)| place.start += usize::from(taken));
        Ok(())
    }

    /// Fills in the offsets, and sends for the matches of a batch that is to fill `rest`.
    #[inline(always)]
    pub(super) fn read_offsets(
        &mut self,
        tokens: &[u8],
        batch: &mut [Sequence],
        rest: &[u8],
    ) -> Result<(), Error> {
        let mut news = [0; BATCH];
        self.offsets.read(self.wanted.to_le_bytes(), &mut news)?;
        // Each byte becomes the sum of those below it, which is where its context starts.
        let mut next = self.wanted.wrapping_mul(0x0101_0100);
        let (mut repeats, mut position) = (self.repeats, 0_usize);
        for (&token, sequence) in tokens.iter().zip(batch) {
            let meaning = &self.meanings[usize::from(token)];
            let new = news[(next >> meaning.offset_shift) as usize % BATCH];
            next += meaning.offset_step;
            let (rank, [first, second, third]) = (usize::from(meaning.rank), repeats.0);
            let (newer, older) = (
                select_unpredictable(rank > 0, second, first),
                select_unpredictable(rank > 2, new, third),
            );
            let offset = select_unpredictable(rank > 1, older, newer);
            (sequence.offset, repeats) = (offset, repeats.after(rank, offset));

            position = position.wrapping_add(sequence.literals as usize);
            let source = position.wrapping_sub(offset as usize);
            prefetch_at(rest, source);
            prefetch_at(rest, source.wrapping_add(31));
            position = position.wrapping_add(sequence.length as usize);
        }
        self.repeats = repeats;
        Ok(())
    }

    /// Checks that all is used up but for some literals, and returns where those are.
    pub(super) fn finish(self) -> Result<Range<usize>, Error> {
        self.length_bits.finish()?;
        self.offsets.finish()?;
        let Places { literals: [run, single, pair], lengths } = self.places;
        let next: [usize; 3] = from_fn(|context| {
            (self.literals >> (PLACE_BITS * context as u32)) as usize % (1 << PLACE_BITS)
        });
        let is_used_up = lengths.iter().all(|place| place.start == place.end);
        let is_sound = is_used_up && next[0] <= run.end && next[1..] == [single.end, pair.end];
        is_sound.then_some(next[0]..run.end).ok_or(Error::Corrupt)
    }
}

#[inline(always)]
fn window<'a>(symbols: &'a [u8], place: &Range<usize>) -> Result<&'a [u8; BATCH], Error> {
    symbols.get(place.start..).and_then(<[u8]>::first_chunk).ok_or(Error::Corrupt)
}

#[inline(always)]
fn length(symbol: u32, bits: &mut BitReader<'_>) -> Result<u32, Error> {
    if symbol < SHORT_LENGTHS {
        return Ok(symbol);
    }
    let (least, width) = long_lengths(symbol as u8).ok_or(Error::Corrupt)?;
    Ok(least + bits.read(width) as u32)
}
