//! The parts of context mixing: several models each predict the next bit, and a mixer weighs them.
//!
//! The design is that of Matt Mahoney's PAQ and lpaq: logistic mixing, bit histories, a match model
//! and an adaptive probability map.
//!
//! | part | job |
//! |---|---|
//! | [`Counter`] | predicts a bit in one context; index an array of them by a small context |
//! | [`HashedContexts`] | predicts a bit in several contexts of any size |
//! | [`MatchModel`] | predicts a byte from an earlier copy of the latest ones |
//! | [`BoundedMixer`] | weighs the predictions into one |
//! | [`AdaptiveMap`] | corrects the result: the adaptive probability map (APM, or SSE) |
//!
//! A *probability* `p` is that of `false`, out of 65,536, as the coders take it. Its *logit* is
//! `256 · ln(p / (65536 − p))`; [`stretch`] and [`squash`] convert. All arithmetic is in integers,
//! so every platform predicts alike. No part in the table overflows, however long the input.
//! [`Mixer`] does, and is there to decode what was made with it.
//!
//! For each bit: ask the parts, code the bit, and then `update` each part with it.
//!
//! ```
//! use ac_core::Encode;
//! use ac_models::cost::Meter;
//! use ac_models::mix::{BoundedMixer, HashedContexts, squash};
//!
//! let mut contexts = HashedContexts::<2>::new(1 << 16);
//! let mut mixer = BoundedMixer::<2>::new();
//! let (mut encoder, mut recent) = (Meter::new(), 0);
//! for byte in b"arithmetic ".repeat(100) {
//!     contexts.select([recent & 0xFF, recent & 0xFFFF]);
//!     for bit in (0..8).rev().map(|place| byte >> place & 1 == 1) {
//!         encoder.encode_bit(bit, squash(mixer.mix(contexts.predict(), [0])))?;
//!         contexts.update(bit);
//!         mixer.update(bit);
//!     }
//!     recent = recent << 8 | u32::from(byte);
//! }
//! assert!(encoder.bits() < 200.0);
//! # Ok::<(), ac_core::Error>(())
//! ```
//!
//! The example `mixing` makes a whole [`Model`](ac_core::Model) from all five.

mod bit_history;
mod bounded_mixer;
mod counter;
mod hashed;
mod logistic;
mod match_model;
mod mixer;
mod probability_map;
mod weights;

pub use bounded_mixer::BoundedMixer;
pub use counter::Counter;
pub use hashed::HashedContexts;
pub use logistic::{squash, stretch};
pub use match_model::MatchModel;
pub use mixer::Mixer;
pub use probability_map::AdaptiveMap;

/// Folds `value` into a hash, so that several values make one context: `hash(hash(0, a), b)`.
#[inline(always)]
pub const fn hash(context: u32, value: u32) -> u32 {
    let product = context.wrapping_add(value).wrapping_add(1).wrapping_mul(0x9E37_79B1);
    // A product's high bits are the well-mixed ones.
    product ^ product >> 15
}
