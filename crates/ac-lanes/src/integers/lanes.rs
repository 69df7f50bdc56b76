//! The decoder's lanes, and their turn.

use super::contexts::Contexts;
use super::header::{DIGITS_ORDER, Header};
use super::narrowing::{FIRST_LENGTH, narrow, targets};
use super::{Row, entry, raw, vectors};
use crate::bits::BitReader;
use crate::error::fitted;
use crate::message::Interval;
use crate::simd::{Ints, Mask, SLACK, Simd, Task, Twice};
use crate::{Error, MAX_LANES};

/// All the digits that one turn of the lanes can take, and what a load reads past them.
type Window = [u8; 2 * MAX_LANES + 2 * SLACK];

/// A register of each lane, and the digits that they share.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
struct Stream<'a> {
    registers: Row,
    digits: &'a [u8],
    taken: usize,
    /// The last digits, followed by zeros.
    padded: Window,
}

impl Stream<'_> {
    /// Gives each vector of registers the digits that `step` asks for, by its mask.
    #[inline(always)]
    fn turn<S: Simd>(&mut self, lanes: usize, mut step: impl FnMut(&Row, usize) -> Low<S>) {
        let unread = self.digits.get(self.taken..).unwrap_or_default();
        let window: &Window = unread.first_chunk().unwrap_or_else(|| {
            self.padded[..unread.len()].copy_from_slice(unread);
            self.padded[unread.len()..].fill(0);
            &self.padded
        });
        let mut taken = 0;
        for lane in vectors::<S>(lanes) {
            let (registers, runs_low) = step(&self.registers, lane);
            let (simd, mut more) = (registers.0, 0);
            // The remainder changes nothing, but shows the compiler that the load is within bounds.
            let digits = &window[taken % (2 * MAX_LANES)..];
            let digits = Ints(simd, simd.take_digits(runs_low.1, digits, &mut more));
            (registers.unless(runs_low, registers << 16) | digits).store(&mut self.registers, lane);
            taken += more;
        }
        self.taken += taken;
    }
}

/// Registers, and which of them need a digit.
type Low<S> = (Ints<S>, Mask<S>);

#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(super) struct Lanes<'a> {
    lengths: Row,
    /// Within a turn: the places of the lanes' entries, and those entries' two words.
    turn: [Row; 3],
    /// Those of the low raw bits, of the high ones, and of the bins.
    streams: [Stream<'a>; 3],
    has_stream: [bool; 3],
    pub(super) header: Header,
    /// The paper's table look-up search: the entry of each count of each table.
    entries: Vec<[u32; 2]>,
    contexts: Option<Contexts>,
}

impl<'a> Lanes<'a> {
    /// What the registers of each stream hold after the last integer.
    const ENDS: [i32; 3] = [raw::EMPTY, raw::EMPTY, 0];

    pub(super) fn new(header: Header, unread: &mut &'a [u8]) -> Result<Self, Error> {
        let empty = |end| Stream { registers: [end; _], digits: &[], taken: 0, padded: [0; _] };
        let (mut streams, has_stream) = (Self::ENDS.map(empty), header.streams());
        let valid = [1 << 16..=u32::MAX, 1 << 16..=u32::MAX, 0..=FIRST_LENGTH as u32 - 1];
        for number in (0..streams.len()).filter(|&number| has_stream[number]) {
            let mut bits = BitReader::new(unread, 0);
            let digits: usize = fitted(bits.read_exp_golomb(DIGITS_ORDER)?)?;
            let mut take = |size: usize| unread.split_off(..size).ok_or(Error::Truncated);
            take(bits.finish()?)?;
            let (stream, firsts) = (&mut streams[number], take(4 * header.lanes)?.as_chunks().0);
            stream.digits = take(digits.saturating_mul(2))?;
            for (register, &bytes) in stream.registers.iter_mut().zip(firsts) {
                *register = i32::from_le_bytes(bytes);
                if !valid[number].contains(&(*register as u32)) {
                    return Err(Error::Corrupt);
                }
            }
        }
        let mut entries = Vec::new();
        if header.bins.len() > 1 {
            entries.reserve_exact((header.roots.len() / header.bins.len()) << header.precision);
            for (interval, &bin) in header.tables().flatten().zip(header.bins.iter().cycle()) {
                entries.resize(entries.len() + interval.counts().len(), entry::new(bin, interval));
            }
        }
        let contexts = header.rule.map(|rule| Contexts::new(rule, header.lanes, header.row));
        // With one bin, no turn changes these.
        let [entry, base] = entry::new(header.bins[0], Interval::EMPTY);
        let turn = [0, entry, base].map(|word| [word as i32; MAX_LANES]);
        Ok(Self {
            lengths: [FIRST_LENGTH; _],
            turn,
            streams,
            has_stream,
            header,
            entries,
            contexts,
        })
    }

    pub(super) fn are_at_the_end(&self) -> bool {
        self.streams.iter().zip(Self::ENDS).all(|(stream, end)| {
            stream.taken == stream.digits.len() && stream.registers == [end; MAX_LANES]
        })
    }

    /// Each step of a turn is a loop of its own, so that the processor overlaps its vectors.
    #[inline(always)]
    fn decode<S: Simd>(&mut self, simd: S, values: &mut [i32]) -> Result<(), Error> {
        let Self {
            lengths,
            turn: [places, found, bases],
            streams,
            has_stream,
            header,
            entries,
            contexts,
        } = self;
        let (lanes, precision, entries) = (header.lanes, header.precision as i32, &entries[..]);
        let [has_low, has_high, has_bins] = *has_stream;
        let ([low, high, bins], mut all_targets) = (streams, Ints::splat(simd, 0));
        for row in values.chunks_exact_mut(lanes) {
            if has_bins {
                let neighbours = contexts.as_ref().map(Contexts::neighbours);
                for lane in vectors::<S>(lanes) {
                    let units = Ints::load(simd, lengths, lane) >> precision;
                    let mut place = targets(Ints::load(simd, &bins.registers, lane), units);
                    all_targets = all_targets | place;
                    if let Some(neighbours) = &neighbours {
                        place = place + (neighbours.tables(simd, lane) << precision);
                    }
                    place.store(places, lane);
                }
                for lane in vectors::<S>(lanes) {
                    let [entry, base] = Ints::load(simd, places, lane).gather_pairs(entries);
                    entry.store(found, lane);
                    base.store(bases, lane);
                }
                bins.turn(
                    lanes,
                    #[inline(always)]
                    |values, lane| {
                        let units = Ints::load(simd, lengths, lane) >> precision;
                        let (offsets, narrowed, takes_digit) =
                            narrow(Ints::load(simd, found, lane), units);
                        narrowed.store(lengths, lane);
                        (Ints::load(simd, values, lane) - offsets, takes_digit)
                    },
                );
                if let Some(contexts) = contexts {
                    contexts.advance(simd, found);
                }
            }
            if has_low {
                low.turn(
                    lanes,
                    #[inline(always)]
                    |stacks, lane| {
                        let (bits, rest, runs_low) = raw::pop(
                            Ints::load(simd, stacks, lane),
                            Ints::load(simd, found, lane),
                            false,
                        );
                        (Ints::load(simd, bases, lane) + bits).store(row, lane);
                        (rest, runs_low)
                    },
                );
            } else {
                vectors::<S>(lanes).for_each(|lane| Ints::load(simd, bases, lane).store(row, lane));
            }
            if has_high {
                high.turn(
                    lanes,
                    #[inline(always)]
                    |stacks, lane| {
                        let (bits, rest, runs_low) = raw::pop(
                            Ints::load(simd, stacks, lane),
                            Ints::load(simd, found, lane),
                            true,
                        );
                        (Ints::load(simd, row, lane) + (bits << 16)).store(row, lane);
                        (rest, runs_low)
                    },
                );
            }
        }
        let overran = [bins, low, high].iter().any(|stream| stream.taken > stream.digits.len());
        // The truncated rule leaves the end of each interval unused.
        let strayed = (all_targets >> precision).is_above(0).any();
        if overran || strayed { Err(Error::Corrupt) } else { Ok(()) }
    }
}

/// Decodes whole turns of the lanes.
pub(super) struct Rows<'a, 'b>(pub(super) &'a mut Lanes<'b>, pub(super) &'a mut [i32]);

impl Task for Rows<'_, '_> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Result<(), Error> {
        let Self(lanes, values) = self;
        if const { S::WIDTH >= 8 } && lanes.header.lanes >= 2 * S::WIDTH {
            lanes.decode(Twice(simd), values)
        } else {
            lanes.decode(simd, values)
        }
    }
}
