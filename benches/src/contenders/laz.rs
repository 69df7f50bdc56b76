//! The crate laz, whose coder and adaptive models descend from Said's FastAC.

use anyhow::Result;
use laz::decoders::ArithmeticDecoder;
use laz::encoders::ArithmeticEncoder;
use laz::models::{ArithmeticBitModel, ArithmeticModelBuilder};

use super::Contender;

pub(super) const ADAPTIVE: &str = "laz adaptive";
pub(super) const BITS: &str = "laz bits";

pub(super) fn all() -> [Contender; 2] {
    [adaptive(), bits()]
}

fn encode(
    code: &mut Vec<u8>,
    write: impl FnOnce(&mut ArithmeticEncoder<&mut Vec<u8>>) -> std::io::Result<()>,
) -> Result<usize> {
    code.clear();
    let mut encoder = ArithmeticEncoder::new(&mut *code);
    write(&mut encoder)?;
    encoder.done()?;
    Ok(code.len())
}

fn decoder(code: &[u8]) -> Result<ArithmeticDecoder<&[u8]>> {
    let mut decoder = ArithmeticDecoder::new(code);
    decoder.read_init_bytes()?;
    Ok(decoder)
}

fn adaptive() -> Contender {
    Contender::new(
        ADAPTIVE,
        |data, code: &mut Vec<u8>| {
            let mut model = ArithmeticModelBuilder::new(256).with_compression(true).build();
            encode(code, |encoder| {
                data.iter().try_for_each(|&byte| encoder.encode_symbol(&mut model, byte.into()))
            })
        },
        |code, data| {
            let (mut decoder, mut model) =
                (decoder(code)?, ArithmeticModelBuilder::new(256).build());
            for byte in data {
                *byte = decoder.decode_symbol(&mut model)? as u8;
            }
            Ok(())
        },
    )
}

/// Each byte as eight decisions on a tree of 255 bit models.
fn bits() -> Contender {
    let models =
        || -> [ArithmeticBitModel; 256] { std::array::from_fn(|_| ArithmeticBitModel::new()) };
    Contender::new(
        BITS,
        move |data, code: &mut Vec<u8>| {
            let mut models = models();
            encode(code, |encoder| {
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
            let (mut decoder, mut models) = (decoder(code)?, models());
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
