//! Where the digits of a code go, and where they come from.
//!
//! A sink is a carry strategy around a store. Any strategy takes any store:
//!
//! | strategy | holds back | read it with |
//! |---|---|---|
//! | [`BufferCarry`] | nothing: it edits the digits already stored | any source |
//! | [`CounterCarry`] | one digit and a count | any source |
//! | [`BitStuffing`] | at most a chosen number of digits | [`Unstuffing`] around any source |
//!
//! | store | `finish` returns | source | feature |
//! |---|---|---|---|
//! | `&mut [u8]` | the part that was filled | [`SliceSource`] | |
//! | `Vec<u8>`, `&mut Vec<u8>` | itself, appended to | [`SliceSource`] | `alloc` |
//! | `File`, `BufWriter`, [`WriteStore`] around any writer | the writer, flushed | [`ReadSource`] | `std` |
//! | `BitVec` | itself, appended to | [`BitSource`] | `bitvec`, not a default |
//!
//! In bytes a digit takes one, two or four, whichever is the least that holds it, most significant
//! first. In a `BitVec` it takes as few bits as hold it, so that is the store for radix 2.
//!
//! ```
//! use ac_core::{Encode, Encoder, Error, Sink, format::Standard};
//! use ac_io::{BufferCarry, CounterCarry};
//!
//! fn pack<S: Sink<Standard>>(sink: S) -> Result<S::Output, Error> {
//!     let mut encoder = Encoder::new(sink);
//!     encoder.encode_bits(0xC0FFEE, 24)?;
//!     encoder.finish()
//! }
//!
//! let mut buffer = [0; 16];
//! assert_eq!(pack(BufferCarry::new(&mut buffer))?, pack(CounterCarry::new(Vec::new()))?);
//! # Ok::<(), Error>(())
//! ```

#![no_std]
#![forbid(unsafe_code)]
#![warn(clippy::missing_errors_doc)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod carry;
mod digit;
#[cfg(feature = "std")]
mod interruption;
#[cfg(feature = "alloc")]
pub mod radix;
mod source;
mod store;

#[cfg(feature = "bitvec")]
pub use bitvec;
pub use carry::{BitStuffing, BufferCarry, CounterCarry};
pub use digit::max_bytes;
#[cfg(feature = "bitvec")]
pub use source::BitSource;
#[cfg(feature = "std")]
pub use source::ReadSource;
pub use source::{SliceSource, Unstuffing};
#[cfg(feature = "std")]
pub use store::WriteStore;
pub use store::{Buffer, IntoStore, SliceStore, Store};
