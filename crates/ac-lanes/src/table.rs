use std::ops::Range;
use std::sync::OnceLock;

use crate::Error;
use crate::encoder::Symbols;
use crate::histogram::histogram;
use crate::lookup::Lookup;
use crate::span::{Span, Spans, TOP, normalize, snap};

/// With so many entries the look-up table stays in the first-level cache.
const BUCKETS: usize = 1 << 14;
/// The counts in one bucket.
const GRID: u32 = (1 << 16) / BUCKETS as u32;
/// A symbol with so many counts fills one of the 64 slices that the AVX-512 search works in.
const WIDE: u32 = 1 << 10;

/// A static distribution over bytes, in frequencies out of 65,536.
///
/// ```
/// use ac_lanes::Table;
///
/// let table = Table::from_counts(&[3, 0, 1])?;
/// assert_eq!(table.interval(0).len() / 1000, 49);
/// assert!(table.interval(1).is_empty());
/// # Ok::<(), ac_lanes::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Table {
    spans: Box<Spans>,
    /// The bytes, in the order of their spans.
    order: [u8; 256],
    /// Built when first asked for, which encoders never do.
    lookup: OnceLock<Lookup<1, BUCKETS>>,
}

impl Table {
    /// The table nearest to `counts`, the first of which is for byte 0.
    ///
    /// A byte with no count cannot be encoded. The same counts give the same table everywhere.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidCounts`] if there are more than 256 counts, or none above zero.
    pub fn from_counts(counts: &[u32]) -> Result<Self, Error> {
        if counts.len() > 256 || counts.iter().all(|&count| count == 0) {
            return Err(Error::InvalidCounts);
        }
        let mut frequencies = [0; 256];
        frequencies[..counts.len()].copy_from_slice(counts);
        Ok(Self::from_frequencies(&frequencies))
    }

    /// The table of the bytes in `data`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidCounts`] if `data` is empty.
    pub fn from_data(data: &[u8]) -> Result<Self, Error> {
        Self::from_counts(&histogram(data))
    }

    /// The part of `0..65536` that stands for `byte`. It is empty if the byte cannot be encoded.
    pub fn interval(&self, byte: u8) -> Range<u32> {
        let span = self.spans[usize::from(byte)];
        span.lower()..span.upper()
    }

    pub(crate) fn from_frequencies(frequencies: &[u32; 256]) -> Self {
        let (mut counts, mut spans) = (*frequencies, Box::new([Span::default(); 256]));
        normalize(&mut counts, TOP);
        let order = spread(&counts);
        let (mut sum, mut lower) = (0, 0);
        for symbol in order.map(usize::from) {
            sum += counts[symbol];
            let upper = if counts[symbol] == 0 { lower } else { snap(sum, counts[symbol], GRID) };
            (spans[symbol], lower) = (Span::new(lower, upper), upper);
        }
        Self { spans, order, lookup: OnceLock::new() }
    }

    pub(crate) fn symbols<'a>(&'a self, bytes: &'a [u8]) -> Symbols<'a> {
        Symbols::Bytes(&self.spans, bytes)
    }

    pub(crate) fn lookup(&self) -> &Lookup<1, BUCKETS> {
        self.lookup.get_or_init(|| {
            let mut lookup = Lookup::new();
            lookup.set(0, self.order.map(|byte| (byte, self.spans[usize::from(byte)])));
            lookup
        })
    }
}

/// An order of the bytes in which the narrow ones are spread evenly over the gaps around the wide
/// ones, so that no slice of the interval has many edges.
fn spread(counts: &[u32; 256]) -> [u8; 256] {
    let having = |range: Range<u32>| {
        (0..=u8::MAX).filter(move |&byte| range.contains(&counts[usize::from(byte)]))
    };
    let (narrow, wide): (Vec<u8>, Vec<u8>) =
        (having(1..WIDE).collect(), having(WIDE..u32::MAX).collect());
    let gaps = (0..=wide.len()).flat_map(|gap| {
        narrow.iter().skip(gap).step_by(wide.len() + 1).chain(wide.get(gap)).copied()
    });
    let mut order = [0; 256];
    order.iter_mut().zip(gaps.chain(having(0..1))).for_each(|(place, byte)| *place = byte);
    order
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.spans == other.spans
    }
}

impl Eq for Table {}
