//! A second decoder, written from docs/format.md and the pages that it names, to show that they are
//! enough.
//!
//! It shares no code with the library and makes no attempt to be fast. Words in quotes at the top
//! of each file are headings of those pages.

mod bits;
pub mod block;
mod frame;
mod frequency_table;
pub mod input;
pub mod integers;
mod lanes;
mod lz;
mod mix;
mod numeric;
mod parts;
mod table;

pub use frame::decode_file;
pub use input::Error;
