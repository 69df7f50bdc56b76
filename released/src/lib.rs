//! One list of cases, each a way to store bytes and the way to read them back.
//!
//! `make-pins` is built against a released commit and runs the writing halves, once. The tests run
//! only the reading halves. What a case expects is as frozen as its pin: add cases, change none.

mod cases;
pub mod checksums;
mod generator;
mod pass;

pub use cases::all;

/// A value, or why there is none.
pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

type Read = dyn Fn(&[u8]) -> Outcome;

/// One thing that users can store.
pub struct Case {
    /// The name of its pin.
    pub name: String,
    /// Makes the pin.
    pub write: Box<dyn Fn() -> Outcome<Vec<u8>>>,
    /// Decodes the pin, and fails unless it holds what was written.
    pub read: Box<Read>,
}

impl Case {
    fn new(
        name: impl Into<String>,
        write: impl Fn() -> Outcome<Vec<u8>> + 'static,
        read: impl Fn(&[u8]) -> Outcome + 'static,
    ) -> Self {
        Self { name: name.into(), write: Box::new(write), read: Box::new(read) }
    }
}

fn expect<T: PartialEq + std::fmt::Debug>(found: T, expected: T) -> Outcome {
    if found == expected {
        return Ok(());
    }
    let (found, expected) = (format!("{found:?}"), format!("{expected:?}"));
    Err(format!("found {found:.80}, expected {expected:.80}").into())
}
