//! Our own coders, each beside the peer that does the same job.

use ac_core::{Decode, Decoder, Encode, Encoder};
use ac_io::{BufferCarry, SliceSource};
use ac_lanes::{Coder, Kernel, Model, Table};
use ac_models::{BitTree, Periodic, Static};
use ac_stream::{CompressOptions, DecompressOptions};
use anyhow::Result;

use super::{Contender, WithCounts, constriction, htscodecs, laz};
use crate::inputs::counts;

const ONE_STREAM: &str = "one stream, static";

pub(super) fn all() -> Vec<Contender> {
    let mut all = Vec::new();
    let mut on_each_kernel = |coder: &dyn Fn(Kernel) -> Contender, peer| {
        let contender = |kernel| coder(kernel).using(kernel.into(), "").against(peer);
        all.extend(Kernel::available().map(contender));
    };
    on_each_kernel(&|kernel| lanes("static", Model::Static, kernel), htscodecs::RANS);
    on_each_kernel(&full_histogram, htscodecs::RANS);
    on_each_kernel(&|kernel| lanes("order-1", Model::Order1, kernel), htscodecs::RANS_ORDER_1);
    on_each_kernel(&|kernel| lanes("adaptive", Model::Adaptive, kernel), htscodecs::ADAPTIVE);
    all.extend([
        container(1).against(htscodecs::RANS),
        container(3).against(htscodecs::RANS_ORDER_1),
        one_stream_static().against(constriction::RANGE).against(constriction::ANS),
        one_stream("periodic", || Ok(Periodic::new(256)?)).against(laz::ADAPTIVE),
        one_stream("bits", || Ok(BitTree::<8>::default())).against(laz::BITS),
    ]);
    all
}

fn lanes(name: &str, model: Model, kernel: Kernel) -> Contender {
    let [mut encoder, mut decoder] = [(); 2].map(|()| Coder::new().with_kernel(kernel));
    Contender::new(
        format!("{name} lanes"),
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

/// `Model::Static` counts a sample of a long input. This counts every byte, as the peer does.
///
/// A `Table` has no stored form, so the size leaves it out, and the decoder is handed the counts.
fn full_histogram(kernel: Kernel) -> Contender {
    let [mut encoder, mut decoder] = [(); 2].map(|()| Coder::new().with_kernel(kernel));
    Contender::prepared(
        "static lanes, full histogram",
        |data| (Vec::new(), counts(data)),
        move |data, (code, _)| {
            code.clear();
            encoder.encode(&Table::from_data(data)?, data, code)?;
            Ok(code.len())
        },
        move |(code, counts), data| {
            Ok(decoder.decode(&Table::from_counts(counts)?, code, data).map(drop)?)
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
    .using(Kernel::default().into(), "")
}

fn one_stream_static() -> Contender {
    Contender::new(
        ONE_STREAM,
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
