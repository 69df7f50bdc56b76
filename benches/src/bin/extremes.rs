//! `cargo xtask bench extremes`: awkward data, short messages, and two threads.

use std::time::Duration;

use ac_benches::inputs::{self, skewed};
use ac_benches::timing::shortest;
use ac_core::{Decode, Decoder, Encode, Encoder};
use ac_io::{BufferCarry, SliceSource};
use ac_lanes::{Coder, Table};
use ac_models::Static;
use ac_stream::{CompressOptions, DecompressOptions, Model};
use anyhow::{Result, ensure};

const BUDGET: Duration = Duration::from_millis(300);

/// Encoding and decoding, in MB/s.
fn speeds(
    data: &[u8],
    options: CompressOptions,
    threads: usize,
    budget: Duration,
) -> Result<[f64; 2]> {
    let (options, limits) = (options.threads(threads), DecompressOptions::new().threads(threads));
    let (mut code, mut decoded) = (Vec::new(), Vec::new());
    let encode =
        shortest(budget, || Ok(ac_stream::compress(data, &options).map(|new| code = new)?))?;
    let decode =
        shortest(budget, || Ok(ac_stream::decompress(&code, &limits).map(|new| decoded = new)?))?;
    ensure!(decoded == data, "it decoded to other bytes");
    Ok([encode, decode].map(|seconds| data.len() as f64 / seconds / 1e6))
}

fn awkward_data() -> Result<()> {
    let size = 1 << 20;
    // The most that can fall between the guesses of a table: every other byte just too rare.
    let rare = skewed(size, 256, 1)
        .into_iter()
        .enumerate()
        .map(|(at, byte)| if at % 40 == 0 { byte } else { 0 });
    let inputs = [
        ("constant", vec![7; size]),
        ("two symbols", skewed(size, 2, 1)),
        ("very skewed", skewed(size, 256, 400)),
        ("255 rare symbols", rare.collect()),
        ("uniform", skewed(size, 256, 1)),
    ];
    println!(
        "| MB/s to encode / decode | {} |",
        inputs.each_ref().map(|input| input.0).join(" | ")
    );
    println!("|---|{}", "--:|".repeat(inputs.len()));
    for &model in Model::ALL.iter().filter(|&&model| model != Model::Mix) {
        let cell = |(_, data): &(&str, Vec<u8>)| {
            let [encode, decode] = speeds(data, CompressOptions::new().model(model), 1, BUDGET)?;
            Ok(format!("{encode:.0} / {decode:.0}"))
        };
        println!(
            "| `{model}` | {} |",
            inputs.iter().map(cell).collect::<Result<Vec<_>>>()?.join(" | ")
        );
    }
    Ok(())
}

/// One direction of a coder, from its input to its output.
type Step<'a, Output> = dyn FnMut(&[u8], &mut Output) -> Result<()> + 'a;

fn short_messages() -> Result<()> {
    const COUNT: usize = 2000;
    let text = inputs::text(100 * COUNT);
    let (mut codes, mut decoded) = (vec![Vec::new(); COUNT], vec![0; text.len()]);
    let mut row = |name: &str, encode: &mut Step<Vec<u8>>, decode: &mut Step<[u8]>| {
        let encode = shortest(BUDGET, || {
            codes.iter_mut().for_each(Vec::clear);
            text.chunks(100).zip(&mut codes).try_for_each(|(message, code)| encode(message, code))
        })?;
        decoded.fill(0);
        let decode = shortest(BUDGET, || {
            decoded
                .chunks_mut(100)
                .zip(&codes)
                .try_for_each(|(message, code)| decode(code, message))
        })?;
        ensure!(decoded == text, "it decoded to other bytes");
        let [encode, decode] = [encode, decode].map(|seconds| seconds * 1e6 / COUNT as f64);
        println!("| {name} | {encode:.2} | {decode:.2} |");
        Ok(())
    };
    println!("\n| µs for 100 bytes | encode | decode |\n|---|--:|--:|");
    let (table, mut encoder, mut decoder) = (Table::from_data(&text)?, Coder::new(), Coder::new());
    row(
        "lanes",
        &mut |message, code| Ok(encoder.encode(&table, message, code)?),
        &mut |code, message| Ok(decoder.decode(&table, code, message).map(drop)?),
    )?;
    let table = Static::from_probabilities(&inputs::counts(&text))?;
    row(
        "one stream",
        &mut |message, code| {
            let mut encoder = Encoder::new(BufferCarry::new(code));
            encoder.encode_all(&mut &table, message.iter().map(|&byte| byte.into()))?;
            Ok(encoder.finish().map(drop)?)
        },
        &mut |code, message| {
            let mut decoder = Decoder::new(SliceSource::new(code))?;
            message.iter_mut().try_for_each(|byte| {
                Ok(decoder.decode(&mut &table).map(|symbol| *byte = symbol as u8)?)
            })
        },
    )
}

/// The last column is the machine's own limit: two unrelated jobs at once, against one.
fn two_threads() -> Result<()> {
    let text = inputs::text(4 << 20).repeat(32);
    println!(
        "\n| two threads over one | encode × | decode × | two separate jobs × |\n|---|--:|--:|--:|"
    );
    for level in [1, 3] {
        let on = |threads| speeds(&text, CompressOptions::new().level(level), threads, BUDGET);
        let mut best = [[0.0_f64; 2]; 3];
        for _ in 0..8 {
            let separate = std::thread::scope(|scope| {
                scope.spawn(|| on(1));
                on(1)
            });
            for (best, new) in best.iter_mut().zip([on(1)?, on(2)?, separate?]) {
                *best = [best[0].max(new[0]), best[1].max(new[1])];
            }
        }
        let [one, two, separate] = best;
        let ratios = [two[0] / one[0], two[1] / one[1], 2.0 * separate[0] / one[0]];
        println!("| level {level} | {} |", ratios.map(|ratio| format!("{ratio:.2}")).join(" | "));
    }
    Ok(())
}

fn main() -> Result<()> {
    awkward_data()?;
    short_messages()?;
    two_threads()
}
