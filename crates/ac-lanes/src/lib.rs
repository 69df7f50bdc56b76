//! Interleaved arithmetic coders, one in each lane of a vector register.
//!
//! One coder is a chain of dependent steps. Here symbol `i` goes to lane `i mod n`, and the lanes'
//! digits share one stream, in the order in which the decoder needs them. That is Fabian Giesen's
//! *Interleaved entropy coders* (2014), which SIMD rANS rests on too.
//!
//! Each lane is `ac-core`'s coder with two 16-bit digits and the exact rule. The fastest [`Kernel`]
//! that the processor has is chosen at run time, and all kernels write the same bytes.
//!
//! An [`Encoder`] and a [`Decoder`] take integers, call by call, with a distribution for each:
//!
//! | for each symbol | take |
//! |---|---|
//! | one of many static tables | a [`Bank`] |
//! | a mean and a scale | [`Gaussian`], [`Laplace`], [`Logistic`], or a [`Mixture`] of them |
//! | one probability | [`Bernoulli`] |
//! | a distribution that you compute | [`Edges`] |
//!
//! Where the two sides' means and scales may differ a little, give both
//! [a tolerance](Encoder::with_tolerance).
//!
//! An [`IntegerEncoder`] needs no model: it fits one to the integers, such as the residuals of a
//! prediction, and stores it in the code.
//!
//! A [`Coder`] takes whole messages of bytes, and is faster still:
//!
//! ```
//! use ac_lanes::{Coder, Model, Table};
//!
//! let text = b"abracadabra".repeat(1000);
//! let (mut coder, mut decoded) = (Coder::new(), vec![0; text.len()]);
//!
//! // With a model that travels in the code:
//! let mut code = Vec::new();
//! let method = coder.compress(Model::Auto, &text, &mut code);
//! coder.decompress(method, &code, &mut decoded)?;
//! assert_eq!(decoded, text);
//!
//! // With a table that both sides already have:
//! let table = Table::from_data(b"abracadabra")?;
//! code.clear();
//! coder.encode(&table, &text, &mut code)?;
//! coder.decode(&table, &code, &mut decoded)?;
//! assert_eq!(decoded, text);
//! # Ok::<(), ac_lanes::Error>(())
//! ```
//!
//! Its code holds neither its method, its number of symbols nor a checksum. `ac-stream` adds them.

#![warn(clippy::missing_errors_doc)]

mod aligned;
mod bank;
mod bits;
mod chunks;
mod coder;
mod counts;
mod decoder;
mod encoder;
mod error;
mod histogram;
mod integers;
#[doc(hidden)]
pub mod internal;
#[allow(unsafe_code)]
mod kernel;
mod logarithm;
mod lookup;
mod message;
mod model;
mod parametric;
mod simd;
mod span;
mod table;
mod tolerance;
mod transpose;

pub use bank::{Bank, Frequencies, Selection};
pub use coder::Coder;
pub use error::Error;
pub use integers::{IntegerDecoder, IntegerEncoder};
pub use kernel::Kernel;
pub use message::{Decoder, Encoder, LaneModel};
pub use model::{Method, Model};
pub use parametric::{Bernoulli, Curve, Edges, Gaussian, Laplace, Logistic, Mixture};
pub use table::Table;

/// The most lanes that a code can have.
const MAX_LANES: usize = 128;
