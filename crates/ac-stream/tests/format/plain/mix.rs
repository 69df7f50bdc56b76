//! "Types 7 to 9: mix".

mod buckets;
mod code;
mod counter;
mod first_match;
mod functions;
mod history;
mod past;
mod predictor;
pub mod second;
mod tree;

use super::input::{Input, Result};
use code::Code;
use first_match::FirstMatch;
use past::Past;
use predictor::Predictor;
use tree::Tree;

pub fn decode(kind: u8, size: usize, payload: &mut Input) -> Result<Vec<u8>> {
    let (contexts, table_bytes, has_apm) = match kind {
        7 => (2, (32 * size).min(1 << 22), false),
        8 => (4, (128 * size).min(1 << 25), true),
        _ => (7, (256 * size).min(1 << 26), true),
    };
    let mut code = Code::new(payload)?;
    let record = code.raw_bits(16)? as usize;
    let feature_sets = (0..contexts).map(|_| code.raw_bits(16)).collect::<Result<Vec<_>>>()?;
    let tree = Tree::read(&mut code, 0, 255, 0)?;

    let mut past = Past::new(record);
    let mut predictor = Predictor::new(contexts, table_bytes, has_apm);
    let mut matches = FirstMatch::new(size.clamp(64, 1 << 24).next_power_of_two());
    for _ in 0..size {
        let contexts = past.contexts(&feature_sets);
        predictor.start_byte(&contexts, past.back(1), matches.expected(), matches.matched);
        past.push(tree.walk(|key| predictor.decode_bit(key, &mut code))?);
        matches.follow(&past);
    }
    code.finish()?;
    Ok(past.data)
}
