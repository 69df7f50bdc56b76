//! The `.acz` container: independent, checksummed blocks with an index at the end.
//!
//! | for | compress | decompress |
//! |---|---|---|
//! | slices | [`compress`] | [`decompress`], or [`measure`] and [`decompress_into`] |
//! | streams, in bounded memory | [`Writer`] | [`Reader`] |
//! | random access | | [`SeekReader`] |
//!
//! ```
//! use ac_stream::{CompressOptions, DecompressOptions, Reader, Writer};
//! use std::io::{Read, Write};
//!
//! let text = b"abracadabra".repeat(1000);
//! let packed = ac_stream::compress(&text, &CompressOptions::new())?;
//! assert_eq!(ac_stream::decompress(&packed, &DecompressOptions::new())?, text);
//!
//! let mut writer = Writer::new(Vec::new(), &CompressOptions::new())?;
//! writer.write_all(&text)?;
//! assert_eq!(writer.finish()?, packed);
//!
//! let mut unpacked = Vec::new();
//! Reader::new(&packed[..], &DecompressOptions::new()).read_to_end(&mut unpacked)?;
//! assert_eq!(unpacked, text);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The bytes written depend on the input, the options and any calls of `flush`: not on the kernel,
//! the threads, the sizes of writes or the platform. `docs/format.md` specifies them. What is inside
//! a block is the business of `ac-codecs`.

#![forbid(unsafe_code)]
#![warn(clippy::missing_errors_doc)]

mod block;
mod error;
mod frame;
mod huge_pages;
mod lookahead;
mod options;
mod pipeline;
mod reader;
mod seek;
mod slice;
mod threads;
mod unsent;
mod workspace;
mod writer;

pub use ac_codecs::{Dtype, Kernel};
pub use error::{Error, Limit};
pub use frame::BlockInfo;
pub use options::{CompressOptions, DecompressOptions, Model};
pub use reader::Reader;
pub use seek::SeekReader;
pub use slice::{Sizes, compress, decompress, decompress_into, measure};
pub use writer::Writer;
