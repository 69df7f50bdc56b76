//! Trained models as bytes.
//!
//! The bytes are `ACM`, the version 1, and the model in bincode's standard configuration. Loading
//! checks that the model is valid, though not that it is the one saved: there is no checksum.
//!
//! ```
//! use ac_models::{Alphabet, saved};
//!
//! let trained = Alphabet::by_frequency("abracadabra".chars())?;
//! assert_eq!(saved::from_bytes::<Alphabet<char>>(&saved::to_bytes(&trained)?)?, trained);
//! # Ok::<(), ac_models::ModelError>(())
//! ```

use alloc::vec::Vec;

use bincode::config::standard;
use bincode::error::DecodeError;
use bincode::serde::{decode_from_slice, encode_to_vec};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{ModelError, requirement};

const MAGIC: &[u8] = b"ACM";
const VERSION: u8 = 1;

/// Saves a model, or any collection of models.
///
/// # Errors
///
/// [`ModelError::InvalidParameter`] if its `Serialize` fails or needs what bincode lacks, such as a
/// sequence of unknown length. No model of this crate does.
pub fn to_bytes<M: Serialize>(model: &M) -> Result<Vec<u8>, ModelError> {
    let unsavable = ModelError::unmet(requirement::SAVABLE);
    let body = encode_to_vec(model, standard()).map_err(|_| unsavable)?;
    Ok([MAGIC, &[VERSION], &body].concat())
}

/// Loads what [`to_bytes`] saved from the same type, if it takes under 1 GiB.
///
/// # Errors
///
/// [`ModelError::Unreadable`] if the bytes are no saved model, are cut short, go on after it, come
/// from a newer version, or do not make a valid model of this type.
pub fn from_bytes<M: DeserializeOwned>(bytes: &[u8]) -> Result<M, ModelError> {
    let unreadable = match bytes.strip_prefix(MAGIC) {
        None => requirement::FOREIGN,
        Some([]) => requirement::CUT,
        Some([VERSION, body @ ..]) => {
            // The limit bounds what a damaged length can make bincode allocate, and has to be a
            // constant. A stored byte counts for at most 16 towards it.
            let decoded = match body.len() {
                ..0x1_0000 => decode_from_slice(body, standard().with_limit::<{ 1 << 20 }>()),
                _ => decode_from_slice(body, standard().with_limit::<{ 1 << 30 }>()),
            };
            match decoded {
                Ok((model, used)) if used == body.len() => return Ok(model),
                Ok(_) => requirement::TRAILING,
                Err(DecodeError::UnexpectedEnd { .. }) => requirement::CUT,
                Err(_) => requirement::DAMAGED,
            }
        }
        Some(_) => requirement::NEWER,
    };
    Err(ModelError::Unreadable(unreadable.cause))
}
