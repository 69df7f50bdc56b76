//! The block codecs of `.acz`: bytes to a payload and back, and the choice among them.
//!
//! An [`Encoder`] tries the codecs of its level on one block, keeps the smallest payload, and says
//! which [`BlockType`] that is. A [`Decoder`] reads every type that was ever released.
//!
//! ```
//! use ac_codecs::{Decoder, Encoder};
//!
//! let block = b"Coders see intervals, and codecs see one block. ".repeat(200);
//! let mut payload = Vec::new();
//! let block_type = Encoder::new(9)?.encode(&block, &mut payload);
//! assert_eq!(block_type.name(), "mix");
//! assert!(payload.len() < 200);
//!
//! let mut decoded = vec![0; block.len()];
//! Decoder::new().decode(block_type, &payload, &mut decoded)?;
//! assert_eq!(decoded, block);
//! # Ok::<(), ac_codecs::Error>(())
//! ```
//!
//! A payload holds neither its type, the size of its block nor a checksum. `ac-stream` adds them.
//! What the encoder chooses may change between releases, and what a payload decodes to never does.

#![forbid(unsafe_code)]
#![warn(clippy::missing_errors_doc)]

mod block_type;
#[cfg(test)]
mod checks;
mod codec;
mod decoder;
mod encoder;
mod hashing;
mod layout;
mod payload;
mod sampling;

pub use ac_core::Error;
pub use ac_lanes::Kernel;
pub use block_type::BlockType;
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use layout::{Dtype, Layout, Scanner};

use codec::{Row, row};

// The codecs, a folder each.
mod lanes;
mod lz;
mod mix;
mod numeric;

/// Every block type: its number, its name, its codec, and the levels at which the encoder tries it.
///
/// A released row keeps its number, name and decoder for ever. Its levels may change, but
/// [`Encoder::with_model`] needs one level for each name that it documents.
const TABLE: &[Row] = &[
    row(1, "stored", &lanes::Method::Stored, &[]),
    row(2, "run", &lanes::Method::Run, &[]),
    row(3, "static", &lanes::Method::Static, &[]),
    row(4, "adaptive", &lanes::Method::Adaptive, &[]),
    row(5, "order1", &lanes::Method::Order1, &[]),
    row(6, "planes", &lanes::Method::Planes, &[]),
    row(7, "mix", &mix::first::LOW, &[]),
    row(8, "mix", &mix::first::MEDIUM, &[]),
    row(9, "mix", &mix::first::HIGH, &[]),
    row(10, "mix", &mix::second::LOW, &[7]),
    row(11, "mix", &mix::second::MEDIUM, &[8]),
    row(12, "mix", &mix::second::HIGH, &[9]),
    row(13, "numeric", &numeric::Numeric, &[2, 3, 4, 5, 6, 7, 8, 9]),
    row(14, "lz", &lz::Lz, &[2, 3, 4, 5, 6]),
];
