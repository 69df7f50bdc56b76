//! A second decoder, written from docs/format.md alone, to show that the page is enough.
//!
//! It shares no code with the library and makes no attempt to be fast. Words in quotes at the top
//! of each file are headings of the page.

pub mod block;
mod frame;
mod frequency_table;
pub mod input;
mod lanes;
mod mix;
mod table;

pub use frame::decode_file;
pub use input::Error;
