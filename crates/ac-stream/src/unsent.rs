use std::io::{self, ErrorKind, Write};

use ac_codecs::Encoder;

use crate::workspace::Workspace;

/// A part of a frame on its way to the output. It keeps its place when the output fails.
#[derive(Debug)]
pub(crate) struct Unsent {
    /// A header, or the end of the frame.
    framing: Vec<u8>,
    /// Its payload follows.
    block: Option<Workspace<Encoder>>,
    sent: usize,
}

impl Unsent {
    pub(crate) fn new(framing: Vec<u8>, block: Option<Workspace<Encoder>>) -> Self {
        Self { framing, block, sent: 0 }
    }

    pub(crate) fn send(&mut self, output: &mut impl Write) -> io::Result<()> {
        while !self.next_bytes().is_empty() {
            match output.write(self.next_bytes()) {
                Ok(0) => return Err(io::Error::new(ErrorKind::WriteZero, "the output is full")),
                Ok(count) => self.sent += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    pub(crate) fn into_workspace(self) -> Option<Workspace<Encoder>> {
        self.block
    }

    fn next_bytes(&self) -> &[u8] {
        match (self.sent.checked_sub(self.framing.len()), &self.block) {
            (None, _) => &self.framing[self.sent..],
            (Some(sent), Some(block)) => &block.payload[sent..],
            (Some(_), None) => &[],
        }
    }
}
