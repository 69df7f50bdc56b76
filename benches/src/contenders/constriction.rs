//! The crate constriction: its range coder and its ANS coder, by word size, precision and search.

use std::convert::identity;

use anyhow::{Result, anyhow};
use constriction::backends::Cursor;
use constriction::stream::model::ContiguousCategoricalEntropyModel;
use constriction::stream::queue::{RangeDecoder, RangeEncoder};
use constriction::stream::stack::AnsCoder;
use constriction::stream::{Decode, Encode};

use super::{Contender, Instructions, WithCounts};
use crate::inputs::counts;

pub(super) const RANGE: &str = "constriction range";
pub(super) const ANS: &str = "constriction ANS";

type Model<Probability, const PRECISION: usize> =
    ContiguousCategoricalEntropyModel<Probability, Vec<Probability>, PRECISION>;

/// Both coders in one mode. As a function, this would need a page of bounds.
macro_rules! modes {
    ($word:ty, $state:ty, $probability:ty, $bits:literal, $search:literal, $searcher:expr) => {{
        fn model(counts: &[f64]) -> Result<Model<$probability, $bits>> {
            Model::<$probability, $bits>::from_floating_point_probabilities_fast(counts, None)
                .map_err(|()| anyhow!("no model"))
        }
        fn decode(
            mut decoder: impl Decode<$bits, Word = $word>,
            counts: &[f64],
            data: &mut [u8],
        ) -> Result<()> {
            let model = $searcher(model(counts)?);
            for byte in data {
                *byte = decoder.decode_symbol(&model).map_err(|_| anyhow!("a bad code"))? as u8;
            }
            Ok(())
        }
        let range = Contender::new(
            RANGE,
            |data, code: &mut WithCounts<$word>| {
                let mut encoder =
                    RangeEncoder::<$word, $state>::with_write_backend(reuse(code, data));
                encoder.encode_iid_symbols(symbols(data), &model(&code.1)?)?;
                code.0 = encoder.into_compressed()?;
                Ok(size_of_val(&code.0[..]))
            },
            |(words, counts), data| {
                decode(RangeDecoder::<$word, $state, _>::from_compressed(&words[..])?, counts, data)
            },
        );
        let ans = Contender::new(
            ANS,
            |data, code: &mut WithCounts<$word>| {
                let mut encoder = AnsCoder::<$word, $state>::from_raw_parts(reuse(code, data), 0);
                encoder.encode_iid_symbols_reverse(symbols(data), &model(&code.1)?)?;
                code.0 = encoder.into_compressed()?;
                Ok(size_of_val(&code.0[..]))
            },
            |(words, counts), data| {
                let words = Cursor::new_at_write_end(&words[..]);
                let decoder = AnsCoder::<$word, $state, _>::from_compressed(words);
                decode(decoder.map_err(|_| anyhow!("a bad code"))?, counts, data)
            },
        );
        let mode = format!("{}-bit words, {}-bit {}", <$word>::BITS, $bits, $search);
        [range, ans].map(|contender| contender.using(Instructions::Scalar, &mode))
    }};
}

pub(super) fn all() -> impl Iterator<Item = Contender> {
    let modes = [
        modes!(u32, u64, u32, 24, "bisection", identity),
        modes!(u16, u32, u16, 12, "look-up", |model: Model<_, _>| model.to_lookup_decoder_model()),
        modes!(u32, u64, u16, 12, "look-up", |model: Model<_, _>| model.to_lookup_decoder_model()),
        modes!(u32, u64, u16, 14, "look-up", |model: Model<_, _>| model.to_lookup_decoder_model()),
        modes!(u32, u64, u16, 16, "look-up", |model: Model<_, _>| model.to_lookup_decoder_model()),
    ];
    modes.into_iter().flatten()
}

/// Counts `data` into `code`, and takes the memory of its words for a new encoder.
fn reuse<Word>(code: &mut WithCounts<Word>, data: &[u8]) -> Vec<Word> {
    code.1 = counts(data).map(f64::from).into();
    code.0.clear();
    std::mem::take(&mut code.0)
}

fn symbols(data: &[u8]) -> impl DoubleEndedIterator<Item = usize> {
    data.iter().map(|&byte| byte.into())
}
