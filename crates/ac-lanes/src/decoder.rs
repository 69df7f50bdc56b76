//! Speculative decoding: guess, then check.
//!
//! A kernel divides value by length in single precision, finds the symbol there, and checks it in
//! integers. The few wrong guesses are redone in integers, so floats never decide a result.

use crate::lookup::Lookup;
use crate::{Error, Kernel, MAX_LANES};

/// The bytes that a row can take, and room to load a whole vector at the last of them.
pub(crate) const WINDOW: usize = 2 * MAX_LANES + 64;

/// The digits after the initial values, readable a whole window at a time without padding.
pub(crate) struct Digits<'a> {
    code: &'a [u8],
    /// The end of the code, followed by zeros.
    tail: [u8; 2 * WINDOW],
    /// The bytes taken. It passes the end of a code that is cut short.
    pub(crate) position: usize,
}

impl<'a> Digits<'a> {
    fn new(code: &'a [u8]) -> Self {
        let mut tail = [0; 2 * WINDOW];
        let end = &code[code.len().saturating_sub(WINDOW)..];
        tail[WINDOW - end.len()..WINDOW].copy_from_slice(end);
        Self { code, tail, position: 0 }
    }

    /// The bytes from the position on.
    #[inline]
    pub(crate) fn window(&self) -> &[u8; WINDOW] {
        if let Some(window) = self.code.get(self.position..).and_then(<[u8]>::first_chunk) {
            return window;
        }
        std::hint::cold_path();
        let left = self.code.len().saturating_sub(self.position);
        self.tail[WINDOW - left..].first_chunk().unwrap_or(&[0; WINDOW])
    }
}

/// The registers of all lanes. In each, `value < length` and `length >= 2¹⁶`.
#[repr(C, align(64))]
pub(crate) struct Registers {
    pub(crate) values: [u32; MAX_LANES],
    pub(crate) lengths: [u32; MAX_LANES],
    /// Where a kernel may note the places of the next symbols in the look-up table.
    pub(crate) places: [u32; MAX_LANES],
    /// The last symbol of each lane, kept only for tables that have contexts.
    pub(crate) contexts: [u8; MAX_LANES],
    pub(crate) lanes: usize,
}

/// A message being decoded.
pub(crate) struct Decoder<'a> {
    kernel: Kernel,
    registers: Registers,
    digits: Digits<'a>,
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(kernel: Kernel, code: &'a [u8]) -> Result<Self, Error> {
        let (&lanes_log, code) = code.split_first().ok_or(Error::Truncated)?;
        if u32::from(lanes_log) > MAX_LANES.ilog2() {
            return Err(Error::Corrupt);
        }
        let lanes = 1 << lanes_log;
        let (initial_values, digits) = code.split_at_checked(4 * lanes).ok_or(Error::Truncated)?;
        let mut values = [0; MAX_LANES];
        for (value, bytes) in values.iter_mut().zip(initial_values.as_chunks().0) {
            *value = u32::from_le_bytes(*bytes);
            if *value == u32::MAX {
                return Err(Error::Corrupt);
            }
        }
        let registers = Registers {
            values,
            lengths: [u32::MAX; MAX_LANES],
            places: [0; MAX_LANES],
            contexts: [0; MAX_LANES],
            lanes,
        };
        Ok(Self { kernel: kernel.for_lanes(lanes), registers, digits: Digits::new(digits) })
    }

    pub(crate) fn lanes(&self) -> usize {
        self.registers.lanes
    }

    /// Fills `symbols`. Only the last call may end in the middle of a row.
    pub(crate) fn pull<const CONTEXTS: usize, const BUCKETS: usize>(
        &mut self,
        lookup: &Lookup<CONTEXTS, BUCKETS>,
        symbols: &mut [u8],
    ) -> Result<(), Error> {
        let Self { kernel, registers, digits } = self;
        let (rows, rest) = symbols.split_at_mut(symbols.len() & !(registers.lanes - 1));
        let mut result = kernel.decode(registers, digits, lookup, rows);
        if result.is_ok() && !rest.is_empty() {
            result = Kernel::PORTABLE.decode(registers, digits, lookup, rest);
        }
        if digits.position > digits.code.len() { Err(Error::Truncated) } else { result }
    }

    /// Checks that each lane ends on its base, as the encoder left it. Returns the bytes read.
    pub(crate) fn finish(&self) -> Result<usize, Error> {
        let Registers { values, lanes, .. } = &self.registers;
        if values[..*lanes].iter().any(|&value| value != 0) {
            return Err(Error::Corrupt);
        }
        Ok(1 + 4 * lanes + self.digits.position)
    }
}
