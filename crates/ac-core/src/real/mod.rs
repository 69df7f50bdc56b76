//! The coder on real numbers: the paper's Algorithms 1 to 10.
//!
//! Over `BigRational` (feature `rational`) it is exact in any radix, and serves as the reference;
//! its numbers grow with the message, so keep that short. Over `f64` it needs a radix that is a
//! power of two. It takes the same models as the integer coder.
//!
//! ```
//! use ac_core::{Decode, Encode, real};
//!
//! let mut model = ac_models::Static::from_counts(&[2, 5, 2, 1])?;
//! let mut encoder = real::Encoder::<f64>::new(16)?;
//! encoder.encode_all(&mut model, [2, 1, 0, 0, 1, 3])?;
//! let code = encoder.finish();
//! assert_eq!(code, [0xB, 0xE, 0x2, 0x0]);
//! assert_eq!(real::Decoder::<f64>::new(16, &code)?.decode(&mut model)?, 2);
//! # Ok::<(), Box<dyn core::error::Error>>(())
//! ```

mod decoder;
mod encoder;
mod interval;
mod number;

pub use decoder::Decoder;
pub use encoder::{Encoder, Event};
pub use interval::Interval;
#[cfg(feature = "rational")]
pub use num_rational::BigRational;
pub use number::Real;
