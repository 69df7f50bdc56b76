//! Telling, without blocking, that a blocking input has paused.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};

/// Every header, index entry and footer is read in a request no longer than this.
const SHORT: usize = 32;
/// Less than the index that is sure to follow a payload, so that a frame's end is not passed.
const AHEAD: usize = 24;

/// Asks for a little more than a request ends with. If the request is met and nothing is left over,
/// the sender may have stopped where a part of the frame ends, and the next read may block.
#[derive(Debug)]
pub(crate) struct Lookahead<R> {
    pub(crate) input: R,
    pub(crate) is_on: bool,
    /// While this is set, reading says `WouldBlock`.
    pub(crate) has_paused: bool,
    /// What is still to come of a payload.
    pub(crate) due: usize,
    ahead: VecDeque<u8>,
    /// An input that has once said `WouldBlock` needs no watching.
    is_blocking: bool,
}

impl<R: Read> Lookahead<R> {
    pub(crate) fn new(input: R) -> Self {
        Self {
            input,
            is_on: false,
            has_paused: false,
            due: 0,
            ahead: VecDeque::new(),
            is_blocking: true,
        }
    }

    /// Whether the input may as well be read directly.
    pub(crate) fn is_idle(&self) -> bool {
        !(self.is_on && self.is_blocking) && self.ahead.is_empty()
    }

    fn read_input(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let outcome = self.input.read(output);
        outcome.inspect_err(|error| self.is_blocking &= error.kind() != ErrorKind::WouldBlock)
    }

    fn read_watching(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let wanted = output.len();
        if self.has_paused {
            return Err(ErrorKind::WouldBlock.into());
        } else if self.is_idle() {
            return self.read_input(output);
        } else if self.ahead.is_empty() {
            if wanted > SHORT {
                // Only at the end: `read_to_end` asks for more at once only after a full read.
                let kept_back = usize::from(wanted >= self.due);
                return self.read_input(&mut output[..wanted - kept_back]);
            }
            let mut buffer = [0; SHORT + AHEAD];
            let count = self.read_input(&mut buffer[..wanted + AHEAD])?;
            self.ahead.extend(&buffer[..count]);
        }
        let count = self.ahead.read(output)?;
        self.has_paused = count == wanted && self.ahead.is_empty();
        Ok(count)
    }
}

impl<R: Read> Read for Lookahead<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        self.read_watching(output).inspect(|&count| self.due = self.due.saturating_sub(count))
    }
}
