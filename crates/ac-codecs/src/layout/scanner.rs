//! Following a stream from block to block, so that an array or a header may span any number.

use std::collections::VecDeque;

use super::header::{Expected, Halt, Header};
use super::span::Span;
use super::{Dtype, Layout};

/// Arrays in one block past this many are left for the encoder to guess.
pub(super) const MAX_ARRAYS: usize = 1024;

/// Finds the [`Layout`] of each block of a stream, from the stream's headers or from a given type.
///
/// ```
/// use ac_codecs::{Encoder, Scanner};
///
/// let grid: Vec<u8> = (0..90_000_u32).flat_map(|at| (at / 300 * (at % 300)).to_le_bytes()).collect();
/// let mut scanner = Scanner::of_array(&"u32".parse()?, &[300, 300]);
/// let (mut encoder, mut payloads) = (Encoder::new(3)?, Vec::new());
/// for block in grid.chunks(100_001) {
///     encoder.encode_with_layout(block, &scanner.scan(block), &mut payloads);
/// }
/// assert!(payloads.len() < grid.len());
/// # Ok::<(), ac_codecs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scanner {
    /// The length of the blocks so far.
    position: u64,
    /// The arrays that have not ended yet, in order and apart.
    spans: VecDeque<Span>,
    /// `None` once there can be no more headers.
    next: Option<Upcoming>,
}

impl Scanner {
    /// For a stream that may be a `.npy`, `.npz`, safetensors or WAV file.
    ///
    /// Of anything else it reads the first few bytes. It never holds more than one header, and
    /// ignores those above 16 MiB.
    pub fn new() -> Self {
        let next = Upcoming { expected: Expected::File, start: 0, needed: 1, held: Vec::new() };
        Self { position: 0, spans: VecDeque::new(), next: Some(next) }
    }

    /// For a stream that is one array, in C order. The first length of `shape` is not used, and a
    /// series needs none.
    pub fn of_array(dtype: &Dtype, shape: &[u64]) -> Self {
        let span = Span::new(0..u64::MAX, dtype.clone(), shape);
        Self { position: 0, spans: [span].into(), next: None }
    }

    /// The layout of the stream's next block, which may have any length.
    pub fn scan(&mut self, block: &[u8]) -> Layout {
        let bounds = self.position..self.position.saturating_add(block.len() as u64);
        self.position = bounds.end;
        let mut arrays = Vec::new();
        loop {
            while let Some(span) = self.spans.front() {
                if arrays.len() < MAX_ARRAYS {
                    arrays.extend(span.part_in(&bounds));
                }
                if span.bytes.end > bounds.end {
                    // The next header comes after it.
                    return Layout { arrays, is_guess: false, position: bounds.start };
                }
                self.spans.pop_front();
            }
            let Some(next) = &mut self.next else { break };
            match next.read(block, bounds.start) {
                Ok(spans) => self.spans = spans.into(),
                Err(Halt::Needs(_)) => break,
                Err(Halt::Unknown) => self.next = None,
            }
        }
        Layout { arrays, is_guess: false, position: bounds.start }
    }
}

impl Default for Scanner {
    fn default() -> Self {
        Self::new()
    }
}

/// The header that comes next.
#[derive(Clone, Debug)]
struct Upcoming {
    expected: Expected,
    start: u64,
    /// With fewer of its bytes there is no point in trying it again.
    needed: usize,
    /// Its first bytes, if it starts in an earlier block.
    held: Vec<u8>,
}

impl Upcoming {
    /// Reads it and moves on to the one after, unless it does not end in the block at `position`.
    fn read(&mut self, block: &[u8], position: u64) -> Result<Vec<Span>, Halt> {
        loop {
            let offset = self.start.saturating_add(self.held.len() as u64) - position;
            let fresh = usize::try_from(offset).ok().and_then(|offset| block.get(offset..));
            let fresh = fresh.unwrap_or_default();
            let missing = self.needed.saturating_sub(self.held.len());
            if fresh.len() < missing {
                self.held.extend_from_slice(fresh);
                return Err(Halt::Needs(self.needed));
            }
            let bytes = if self.held.is_empty() {
                fresh
            } else {
                self.held.extend_from_slice(&fresh[..missing]);
                &self.held
            };
            match self.expected.read(bytes) {
                Ok(header) => return Ok(self.pass(header, position)),
                Err(Halt::Needs(needed)) => self.needed = needed,
                Err(Halt::Unknown) => return Err(Halt::Unknown),
            }
        }
    }

    fn pass(&mut self, mut header: Header, position: u64) -> Vec<Span> {
        header.spans.iter_mut().for_each(|span| span.shift(self.start));
        let start = self.start.saturating_add(header.length);
        let held =
            if start < position { self.held[header.length as usize..].into() } else { Vec::new() };
        *self = Self { expected: header.next, start, needed: 1, held };
        header.spans
    }
}
