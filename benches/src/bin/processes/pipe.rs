//! Long streams through a pipe, to show that time is linear and memory is flat.

use std::io::{Read, Write};
use std::process::Stdio;
use std::time::Instant;

use ac_benches::inputs;
use anyhow::{Context, Result, ensure};

use crate::process::{command, finish, start, watched};

pub fn run() -> Result<()> {
    println!("| GiB | seconds per GiB | MiB to compress | MiB to decompress |\n|--:|--:|--:|--:|");
    [1, 5].into_iter().try_for_each(send)
}

fn send(gibibytes: usize) -> Result<()> {
    let (text, begun) = (inputs::text(4 << 20), Instant::now());
    let mut packer =
        start(watched(&command("acz -T2")?).stdin(Stdio::piped()).stdout(Stdio::piped()))?;
    let (mut input, middle) = packer.stdin.take().zip(packer.stdout.take()).context("no pipe")?;
    let mut unpacker = start(watched(&command("acz -dT2")?).stdin(middle).stdout(Stdio::piped()))?;
    let (mut output, text) = (unpacker.stdout.take().context("no pipe")?, &text);
    std::thread::scope(move |scope| {
        scope.spawn(move || (0..256 * gibibytes).try_for_each(|_| input.write_all(text)));
        let mut piece = vec![0; text.len()];
        for _ in 0..256 * gibibytes {
            output.read_exact(&mut piece)?;
            ensure!(piece == *text, "other bytes came out");
        }
        ensure!(output.read(&mut piece)? == 0, "more bytes came out");
        Ok(())
    })?;
    let (packing, unpacking, seconds) =
        (finish(packer)?, finish(unpacker)?, begun.elapsed().as_secs_f64());
    println!("| {gibibytes} | {:.2} | {packing:.0} | {unpacking:.0} |", seconds / gibibytes as f64);
    Ok(())
}
