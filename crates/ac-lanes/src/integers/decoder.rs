use super::contexts::Contexts;
use super::filter::Filtering;
use super::header::Header;
use super::narrowing::{FIRST_LENGTH, narrow, targets};
use super::{TILE, entry, raw};
use crate::simd::{Ints, Simd, Task};
use crate::{Error, Kernel, MAX_LANES};

/// Decodes what an [`IntegerEncoder`](super::IntegerEncoder) wrote, in pieces of any size.
///
/// It holds under 2 MiB, whatever the code. Once a call has failed, what it gives is undefined.
#[derive(Clone, Debug)]
pub struct IntegerDecoder<'a> {
    kernel: Kernel,
    lanes: Box<Lanes<'a>>,
    size: usize,
    /// The integers that the lanes have yet to give.
    left: usize,
    /// A tile in the order of the lanes.
    transposed: Vec<i32>,
    /// A tile of which a call took only a part, and how much of it that left.
    ready: Vec<i32>,
    unread: usize,
}

impl<'a> IntegerDecoder<'a> {
    /// A decoder of `count` integers, on the fastest kernel. Whatever follows the code is left alone.
    ///
    /// # Errors
    ///
    /// [`Error::Truncated`] if the code is cut, and [`Error::Corrupt`] if its model is damaged.
    pub fn new(code: &'a [u8], count: usize) -> Result<Self, Error> {
        let (header, size) = Header::read(code)?;
        let mut unread = &code[size..];
        let lanes = Box::new(Lanes::new(header, &mut unread)?);
        let (transposed, ready, size) = (Vec::new(), Vec::new(), code.len() - unread.len());
        Ok(Self {
            kernel: Kernel::default(),
            lanes,
            size,
            left: count,
            transposed,
            ready,
            unread: 0,
        })
    }

    /// Runs on `kernel`. The integers do not depend on it.
    #[must_use]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// The length of the code in bytes.
    pub fn code_size(&self) -> usize {
        self.size
    }

    /// Fills `values` with the next integers. Multiples of 16,384 are a little faster than others.
    ///
    /// # Errors
    ///
    /// [`Error::Truncated`] if there are fewer. [`Error::Corrupt`] if the code is damaged, which may
    /// show only with the last integer, and in raw bits not at all.
    pub fn decode(&mut self, mut values: &mut [i32]) -> Result<(), Error> {
        while !values.is_empty() {
            let count = self.left.min(TILE);
            let padded = count.next_multiple_of(self.lanes.header.lanes);
            if self.unread > 0 {
                let ready = &self.ready[self.ready.len() - self.unread..];
                let (now, later) = values.split_at_mut(ready.len().min(values.len()));
                now.copy_from_slice(&ready[..now.len()]);
                (self.unread, values) = (self.unread - now.len(), later);
            } else if count == 0 {
                return Err(Error::Truncated);
            } else if values.len() >= padded {
                self.decode_tile(&mut values[..padded])?;
                values = &mut values[count..];
            } else {
                let mut ready = std::mem::take(&mut self.ready);
                ready.resize(padded, 0);
                self.decode_tile(&mut ready)?;
                ready.truncate(count);
                (self.ready, self.unread) = (ready, count);
            }
        }
        Ok(())
    }

    fn decode_tile(&mut self, tile: &mut [i32]) -> Result<(), Error> {
        let (kernel, lanes) = (self.kernel, &mut *self.lanes);
        let (width, is_series) = (lanes.header.lanes, lanes.header.row.is_none());
        self.left = self.left.saturating_sub(tile.len());
        if lanes.header.streams() == [false; 3] && lanes.header.filter.is_none() {
            tile.fill(lanes.header.bins[0].base);
        } else if is_series {
            self.transposed.resize(tile.len(), 0);
            kernel.vectorize(width, Rows(lanes, &mut self.transposed))?;
            if let Some(filter) = &lanes.header.filter {
                let tile = &mut self.transposed[..];
                kernel.vectorize(width, Filtering { filter, lanes: width, tile, is_inverse: true });
            }
            kernel.transpose_words(&self.transposed, tile.len() / width, tile);
        } else {
            kernel.vectorize(width, Rows(lanes, tile))?;
        }
        if self.left > 0 || lanes.are_at_the_end() { Ok(()) } else { Err(Error::Corrupt) }
    }
}

/// A register of each lane, and the digits that they share.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
struct Stream<'a> {
    registers: [i32; MAX_LANES],
    digits: &'a [u8],
    taken: usize,
}

#[derive(Clone, Debug)]
#[repr(C, align(64))]
struct Lanes<'a> {
    lengths: [i32; MAX_LANES],
    /// Those of the bins, and of the low and the high raw bits.
    streams: [Stream<'a>; 3],
    header: Header,
    /// The paper's table look-up search: the entry of each count of each table.
    entries: Vec<[u32; 2]>,
    contexts: Option<Contexts>,
}

impl<'a> Lanes<'a> {
    /// What the registers of each stream hold after the last integer.
    const ENDS: [i32; 3] = [0, raw::EMPTY, raw::EMPTY];

    fn new(header: Header, unread: &mut &'a [u8]) -> Result<Self, Error> {
        let mut streams =
            Self::ENDS.map(|end| Stream { registers: [end; MAX_LANES], digits: &[], taken: 0 });
        let valid = [0..=FIRST_LENGTH as u32 - 1, 1 << 16..=u32::MAX, 1 << 16..=u32::MAX];
        for (number, _) in header.streams().iter().enumerate().filter(|stream| *stream.1) {
            let mut take = |size: usize| unread.split_off(..size).ok_or(Error::Truncated);
            let (stream, firsts) = (&mut streams[number], take(4 * header.lanes)?.as_chunks().0);
            stream.digits = take(header.digits[number].saturating_mul(2))?;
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
        Ok(Self { lengths: [FIRST_LENGTH; MAX_LANES], streams, header, entries, contexts })
    }

    fn are_at_the_end(&self) -> bool {
        self.streams.iter().zip(Self::ENDS).all(|(stream, end)| {
            stream.taken == stream.digits.len() && stream.registers == [end; MAX_LANES]
        })
    }
}

/// Decodes whole rows of an integer for each lane.
struct Rows<'a, 'b>(&'a mut Lanes<'b>, &'a mut [i32]);

impl Task for Rows<'_, '_> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Result<(), Error> {
        let Self(Lanes { lengths, streams, header, entries, contexts }, tile) = self;
        let ([bins, low, high], [has_bins, has_low, has_high]) = (streams, header.streams());
        let (lanes, precision) = (header.lanes.min(MAX_LANES), header.precision as i32);
        let vectors = || (0..lanes / S::WIDTH).map(|vector| vector * S::WIDTH);
        let [only_entry, only_base] = entry::new(header.bins[0], crate::message::Interval::EMPTY);
        let (mut places, mut found) = ([0; MAX_LANES], [only_entry as i32; MAX_LANES]);
        let mut taken = [bins.taken, low.taken, high.taken];
        let mut all_targets = Ints::splat(simd, 0);
        // Each step is a loop of its own, so that the processor overlaps the vectors of a row.
        for row in tile.chunks_exact_mut(lanes) {
            if has_bins {
                let mut neighbours = contexts.as_mut().map(Contexts::advance);
                for lane in vectors() {
                    let units = Ints::load(simd, lengths, lane) >> precision;
                    let mut place = targets(Ints::load(simd, &bins.registers, lane), units);
                    all_targets = all_targets | place;
                    if let Some(neighbours) = &neighbours {
                        place = place + (neighbours.tables(simd, lane) << precision);
                    }
                    place.store(&mut places, lane);
                }
                for lane in vectors() {
                    let [entry, bases] = Ints::load(simd, &places, lane).gather_pairs(entries);
                    entry.store(&mut found, lane);
                    bases.store(row, lane);
                }
                for lane in vectors() {
                    let entry = Ints::load(simd, &found, lane);
                    let units = Ints::load(simd, lengths, lane) >> precision;
                    let (offsets, narrowed, takes_digit) = narrow(entry, units);
                    let values = Ints::load(simd, &bins.registers, lane) - offsets;
                    let digits = simd.take_digits(takes_digit.1, bins.digits, &mut taken[0]);
                    (values.unless(takes_digit, values << 16) | Ints(simd, digits))
                        .store(&mut bins.registers, lane);
                    narrowed.store(lengths, lane);
                    if let Some(neighbours) = &mut neighbours {
                        neighbours.update(lane, entry::levels(entry));
                    }
                }
            } else {
                row.fill(only_base as i32);
            }
            if has_low {
                for lane in vectors() {
                    let (stacks, digits) =
                        ((&mut low.registers[..], lane), (low.digits, &mut taken[1]));
                    let bits = raw::pop(Ints::load(simd, &found, lane), false, stacks, digits);
                    (Ints::load(simd, row, lane) + bits).store(row, lane);
                }
            }
            if has_high {
                for lane in vectors() {
                    let (stacks, digits) =
                        ((&mut high.registers[..], lane), (high.digits, &mut taken[2]));
                    let bits = raw::pop(Ints::load(simd, &found, lane), true, stacks, digits);
                    (Ints::load(simd, row, lane) + bits).store(row, lane);
                }
            }
        }
        [bins.taken, low.taken, high.taken] = taken;
        let overran = [bins, low, high].iter().any(|stream| stream.taken > stream.digits.len());
        // The truncated rule leaves the end of each interval unused.
        let strayed = (all_targets >> precision).is_above(0).any();
        if overran || strayed { Err(Error::Corrupt) } else { Ok(()) }
    }
}
