//! `-b`: the speed of the library on one input, in memory.

use std::io::{Read, Write};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use serde_json::json;

use crate::arguments::Arguments;
use crate::input::Input;
use crate::shared::blocking;

pub fn benchmark(arguments: &Arguments, mut input: Input) -> Result<()> {
    let mut data = Vec::new();
    input.read_to_end(&mut data)?;
    let options = arguments.compress_options();
    let threads = options.thread_count();
    let (packed, encode_time) = fastest(|| ac_stream::compress(&data, &options))?;
    let options = arguments.decompress_options();
    let (unpacked, decode_time) = fastest(|| ac_stream::decompress(&packed, &options))?;
    ensure!(unpacked == data, "the round trip gave other bytes");

    let (name, bytes, compressed, kernel) =
        (input.name(), data.len(), packed.len(), arguments.kernel.name());
    let speed =
        |time: Duration| (bytes as f64 / time.as_secs_f64().max(1e-9) / 1e4).round() / 100.0;
    let (encode, decode) = (speed(encode_time), speed(decode_time));
    let line = if arguments.json {
        json!({
            "file": name, "bytes": bytes, "compressed": compressed, "encode_mb_s": encode, "decode_mb_s": decode,
            "kernel": kernel, "threads": threads,
        })
        .to_string()
    } else {
        format!(
            "{name}: {bytes} -> {compressed} bytes, encode {encode:.1} MB/s, decode {decode:.1} MB/s ({kernel}, -T{threads})"
        )
    };
    Ok(writeln!(blocking::stdout(), "{line}")?)
}

/// Repeats `work` for half a second, and returns its result and its shortest time.
fn fastest<T, E>(work: impl Fn() -> Result<T, E>) -> Result<(T, Duration), E> {
    let (first_start, mut shortest) = (Instant::now(), Duration::MAX);
    loop {
        let start = Instant::now();
        let result = std::hint::black_box(work()?);
        shortest = shortest.min(start.elapsed());
        if first_start.elapsed() >= Duration::from_millis(500) {
            return Ok((result, shortest));
        }
    }
}
