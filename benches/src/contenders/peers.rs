//! The peers that are Rust crates.

use anyhow::{Result, anyhow};
use arcode::bitbit::{BitReader, BitWriter, MSB};
use constriction::stream::model::{
    DefaultContiguousCategoricalEntropyModel, SmallContiguousCategoricalEntropyModel,
};
use constriction::stream::queue::{
    DefaultRangeDecoder, DefaultRangeEncoder, SmallRangeDecoder, SmallRangeEncoder,
};
use constriction::stream::{Decode, Encode};
use laz::decoders::ArithmeticDecoder;
use laz::encoders::ArithmeticEncoder;
use laz::models::{ArithmeticBitModel, ArithmeticModelBuilder};

use super::Contender;
use crate::inputs::counts;

pub(super) const CONSTRICTION: &str = "constriction range, default";
pub(super) const CONSTRICTION_LOOKUP: &str = "constriction range, look-up";
pub(super) const LAZ: &str = "laz adaptive";
pub(super) const LAZ_BITS: &str = "laz bits";

/// The words of a code, and the counts behind it, whose size is left out.
pub(super) type WithCounts<Word> = (Vec<Word>, Vec<f64>);

pub(super) fn all() -> Vec<Contender> {
    vec![
        constriction_default(),
        constriction_lookup(),
        laz_adaptive(),
        laz_bits(),
        arcode_adaptive(),
    ]
}

/// A constriction contender, given its coder types, its model type and what decodes under that.
macro_rules! constriction {
    ($name:expr, $word:ty, $encoder:ty, $decoder:ident, $model:ident, $for_decoding:expr) => {{
        let model = |counts: &[f64]| {
            $model::from_floating_point_probabilities_fast(counts, None)
                .map_err(|()| anyhow!("no model"))
        };
        Contender::new(
            $name,
            move |data, (words, table): &mut WithCounts<$word>| {
                *table = counts(data).map(f64::from).into();
                words.clear();
                let mut encoder = <$encoder>::with_write_backend(std::mem::take(words));
                encoder.encode_iid_symbols(
                    data.iter().map(|&byte| usize::from(byte)),
                    &model(table)?,
                )?;
                *words = encoder.into_compressed()?;
                Ok(size_of_val(&words[..]))
            },
            move |(words, table), data| {
                let model = $for_decoding(model(table)?);
                let mut decoder = $decoder::from_compressed(&words[..])?;
                for byte in data {
                    *byte = decoder.decode_symbol(&model)? as u8;
                }
                Ok(())
            },
        )
    }};
}

fn constriction_default() -> Contender {
    use DefaultContiguousCategoricalEntropyModel as Model;
    constriction!(CONSTRICTION, u32, DefaultRangeEncoder, DefaultRangeDecoder, Model, |model| model)
}

fn constriction_lookup() -> Contender {
    use SmallContiguousCategoricalEntropyModel as Model;
    let lookup = |model: Model| model.to_lookup_decoder_model();
    constriction!(CONSTRICTION_LOOKUP, u16, SmallRangeEncoder, SmallRangeDecoder, Model, lookup)
}

fn laz_encode(
    code: &mut Vec<u8>,
    write: impl FnOnce(&mut ArithmeticEncoder<&mut Vec<u8>>) -> std::io::Result<()>,
) -> Result<usize> {
    code.clear();
    let mut encoder = ArithmeticEncoder::new(&mut *code);
    write(&mut encoder)?;
    encoder.done()?;
    Ok(code.len())
}

fn laz_decoder(code: &[u8]) -> Result<ArithmeticDecoder<&[u8]>> {
    let mut decoder = ArithmeticDecoder::new(code);
    decoder.read_init_bytes()?;
    Ok(decoder)
}

fn laz_adaptive() -> Contender {
    Contender::new(
        LAZ,
        |data, code: &mut Vec<u8>| {
            let mut model = ArithmeticModelBuilder::new(256).with_compression(true).build();
            laz_encode(code, |encoder| {
                data.iter().try_for_each(|&byte| encoder.encode_symbol(&mut model, byte.into()))
            })
        },
        |code, data| {
            let (mut decoder, mut model) =
                (laz_decoder(code)?, ArithmeticModelBuilder::new(256).build());
            for byte in data {
                *byte = decoder.decode_symbol(&mut model)? as u8;
            }
            Ok(())
        },
    )
}

/// Each byte as eight decisions on a tree of 255 bit models.
fn laz_bits() -> Contender {
    let models =
        || -> [ArithmeticBitModel; 256] { std::array::from_fn(|_| ArithmeticBitModel::new()) };
    Contender::new(
        LAZ_BITS,
        move |data, code: &mut Vec<u8>| {
            let mut models = models();
            laz_encode(code, |encoder| {
                for path in data.iter().map(|&byte| usize::from(byte) | 256) {
                    for place in (0..8).rev() {
                        encoder.encode_bit(
                            &mut models[path >> (place + 1)],
                            (path >> place & 1) as u32,
                        )?;
                    }
                }
                Ok(())
            })
        },
        move |code, data| {
            let (mut decoder, mut models) = (laz_decoder(code)?, models());
            for byte in data {
                let mut node = 1;
                for _ in 0..8 {
                    node = 2 * node + decoder.decode_bit(&mut models[node & 255])? as usize;
                }
                *byte = node as u8;
            }
            Ok(())
        },
    )
}

fn arcode_adaptive() -> Contender {
    const PRECISION: u64 = 48;
    let model = || arcode::Model::builder().num_symbols(256).build();
    Contender::new(
        "arcode adaptive",
        move |data, code: &mut Vec<u8>| {
            code.clear();
            let (mut encoder, mut model) = (arcode::ArithmeticEncoder::new(PRECISION), model());
            let mut writer = BitWriter::new(&mut *code);
            for &byte in data {
                encoder.encode(byte.into(), &model, &mut writer)?;
                model.update_symbol(byte.into());
            }
            encoder.finish_encode(&mut writer)?;
            writer.pad_to_byte()?;
            Ok(code.len())
        },
        move |code, data| {
            let (mut decoder, mut model) = (arcode::ArithmeticDecoder::new(PRECISION), model());
            let mut reader = BitReader::<_, MSB>::new(&code[..]);
            for byte in data {
                *byte = decoder.decode(&model, &mut reader)? as u8;
                model.update_symbol((*byte).into());
            }
            Ok(())
        },
    )
}
