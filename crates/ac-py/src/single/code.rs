//! The bytes that an encoder has written, in pieces that its copies and checkpoints share.

use std::sync::Arc;

#[derive(Clone, Default)]
pub struct Code {
    shared: Option<Arc<Piece>>,
    own: Vec<u8>,
}

struct Piece {
    before: Option<Arc<Piece>>,
    bytes: Vec<u8>,
}

impl Code {
    /// Takes all of `bytes` out, and leaves them no memory that a clone would copy.
    #[inline]
    pub fn append(&mut self, bytes: &mut Vec<u8>) {
        match (self.own.len(), std::mem::take(bytes)) {
            (_, bytes) if bytes.is_empty() => {}
            (0, bytes) => self.own = bytes,
            (_, bytes) => self.own.extend(bytes),
        }
    }

    /// From here on, a clone takes no time.
    pub fn share(&mut self) {
        if !self.own.is_empty() {
            let piece = Piece { before: self.shared.take(), bytes: std::mem::take(&mut self.own) };
            self.shared = Some(Arc::new(piece));
        }
    }

    /// The last first.
    pub fn pieces(&self) -> impl Iterator<Item = &[u8]> + Clone {
        let shared = std::iter::successors(self.shared.as_deref(), |piece| piece.before.as_deref());
        [&self.own[..]].into_iter().chain(shared.map(|piece| &piece.bytes[..]))
    }
}

/// Left to itself, a long chain would be dropped by recursion, and overflow the stack.
impl Drop for Piece {
    fn drop(&mut self) {
        while let Some(mut piece) = self.before.take().and_then(Arc::into_inner) {
            self.before = piece.before.take();
        }
    }
}
