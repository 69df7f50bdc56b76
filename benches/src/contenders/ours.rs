//! Our own coders, each beside the peer that does the same job.

use ac_core::{Decode, Decoder, Encode, Encoder};
use ac_io::{BufferCarry, SliceSource};
use ac_lanes::{Coder, Kernel};
use ac_models::{BitTree, Periodic, Static};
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
    for (name, model, peer) in [
        ("adaptive", ac_lanes::Model::Adaptive, htscodecs::ADAPTIVE),
        ("order-1", ac_lanes::Model::Order1, htscodecs::RANS_ORDER_1),
    ] {
        all.extend(Kernel::available().map(|kernel| lanes(name, model, kernel).against(peer)));
    }
    all.push(container(1).against(htscodecs::RANS));
    all.push(container(3).against(htscodecs::RANS_ORDER_1));
    all.push(one_stream_static().against(peers::CONSTRICTION));
    all.push(one_stream("periodic", || Ok(Periodic::new(256)?)).against(peers::LAZ));
    all.push(one_stream("bits", || Ok(BitTree::<8>::default())).against(peers::LAZ_BITS));
    all
}

fn lanes(name: &str, model: ac_lanes::Model, kernel: Kernel) -> Contender {
    let (mut encoder, mut decoder) =
        (Coder::new().with_kernel(kernel), Coder::new().with_kernel(kernel));
    Contender::new(
        format!("{name} lanes, {kernel}"),
        move |data, (code, method): &mut (Vec<u8>, u8)| {
            code.clear();
            *method = encoder.compress(model, data, code).into();
            Ok(code.len())
        },
        move |(code, method), data| {
            Ok(decoder.decompress((*method).try_into()?, code, data).map(drop)?)
        },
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

fn one_stream<M: ac_core::Model<Symbol = usize> + 'static>(
    name: &str,
    model: fn() -> Result<M>,
) -> Contender {
    Contender::new(
        format!("one stream, {name}"),
        move |data, code: &mut Vec<u8>| encode_stream(model()?, data, code),
        move |code, data| decode_stream(model()?, code, data),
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
