//! Our own coders, each beside the peer that does the same job.

use ac_core::{Decode, Decoder, Encode, Encoder};
use ac_io::{BufferCarry, SliceSource};
use ac_lanes::{Coder, Kernel};
use ac_models::Static;
use ac_stream::{CompressOptions, DecompressOptions};
use anyhow::Result;

use super::peers::WithCounts;
use super::{Contender, htscodecs, peers};
use crate::inputs::counts;

pub(super) fn all() -> Vec<Contender> {
    let mut all = Vec::new();
    for kernel in Kernel::available() {
        let peer =
            if kernel == Kernel::PORTABLE { peers::CONSTRICTION_LOOKUP } else { htscodecs::RANS };
        all.push(lanes("static", ac_lanes::Model::Static, kernel).against(peer));
    }
    all.push(container(1).against(htscodecs::RANS));
    all.push(one_stream_static().against(peers::CONSTRICTION));
    all
}

fn lanes(name: &str, model: ac_lanes::Model, kernel: Kernel) -> Contender {
    let (mut encoder, mut decoder) =
        (Coder::new().with_kernel(kernel), Coder::new().with_kernel(kernel));
    Contender::new(
        format!("{name} lanes, {kernel}"),
        move |data, code: &mut Vec<u8>| {
            code.clear();
            encoder.compress(model, data, code);
            Ok(code.len())
        },
        move |code, data| Ok(decoder.decompress(model, code, data).map(drop)?),
    )
}

/// With the frame, its checksums and a new vector for each result.
fn container(level: u32) -> Contender {
    Contender::new(
        format!("ac-stream, level {level}"),
        move |data, code: &mut Vec<u8>| {
            *code = ac_stream::compress(data, &CompressOptions::new().level(level))?;
            Ok(code.len())
        },
        |code, data| {
            Ok(ac_stream::decompress(code, &DecompressOptions::new())
                .map(|decoded| *data = decoded)?)
        },
    )
}

fn one_stream_static() -> Contender {
    Contender::new(
        "one stream, static",
        |data, (code, table): &mut WithCounts<u8>| {
            *table = counts(data).map(f64::from).into();
            encode_stream(Static::from_probabilities(table)?, data, code)
        },
        |(code, table), data| decode_stream(Static::from_probabilities(table)?, code, data),
    )
}

fn encode_stream(
    mut model: impl ac_core::Model<Symbol = usize>,
    data: &[u8],
    code: &mut Vec<u8>,
) -> Result<usize> {
    code.clear();
    let mut encoder = Encoder::new(BufferCarry::new(std::mem::take(code)));
    encoder.encode_all(&mut model, data.iter().map(|&byte| byte.into()))?;
    *code = encoder.finish()?;
    Ok(code.len())
}

fn decode_stream(
    mut model: impl ac_core::Model<Symbol = usize>,
    code: &[u8],
    data: &mut [u8],
) -> Result<()> {
    let mut decoder = Decoder::new(SliceSource::new(code))?;
    for byte in data {
        *byte = decoder.decode(&mut model)? as u8;
    }
    Ok(())
}
