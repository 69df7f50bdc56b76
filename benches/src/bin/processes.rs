//! `cargo xtask bench processes`: `acz` as a whole program, beside `zstd` and `xz`.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use ac_benches::inputs;
use ac_benches::timing::shortest;
use anyhow::{Context, Result, ensure};
use clap::Parser;

/// Times programs on one thread. It needs zstd, xz and GNU time.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench processes")]
struct Arguments {
    /// Instead, send 1 and 5 GiB through `acz -T2 | acz -dT2`
    #[arg(long, conflicts_with = "files")]
    pipe: bool,
    /// Compare the levels made for size instead of those made for speed
    #[arg(long)]
    best: bool,
    /// The inputs
    #[arg(required_unless_present = "pipe")]
    files: Vec<PathBuf>,
}

/// A command line, run under GNU time so that it reports its peak memory.
fn command(line: &str) -> Result<Command> {
    let (program, arguments) = line.split_once(' ').unwrap_or((line, ""));
    let ours = std::env::current_exe()?.with_file_name("acz");
    let mut command = Command::new("time");
    command.args(["-f", "%M"]).arg(if program == "acz" { &ours } else { Path::new(program) });
    command.args(arguments.split_whitespace()).stderr(Stdio::piped());
    Ok(command)
}

/// Waits for a program, and returns its peak memory in MiB.
fn finish(child: Child) -> Result<f64> {
    let output = child.wait_with_output()?;
    let report = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "a program failed: {report}");
    Ok(report.trim().parse::<f64>().with_context(|| report.to_string())? / 1024.0)
}

fn start(command: &mut Command) -> Result<Child> {
    command.spawn().context("cannot run GNU time. On Debian: apt-get install time zstd xz-utils")
}

/// Writes `output` once, and returns the shortest time with the output discarded, and the memory.
fn convert(line: &str, input: &Path, output: &Path) -> Result<(f64, f64)> {
    let run =
        |output: Stdio| finish(start(command(line)?.stdin(File::open(input)?).stdout(output))?);
    let memory = run(File::create(output)?.into())?;
    Ok((shortest(Duration::from_secs(3), || run(Stdio::null()).map(drop))?, memory))
}

fn compare(file: &Path, programs: &[(&str, &str)]) -> Result<()> {
    let (folder, data) = (tempfile::tempdir()?, std::fs::read(file)?);
    let (packed, unpacked) = (folder.path().join("packed"), folder.path().join("unpacked"));
    for (program, level) in programs {
        let (encode, memory) = convert(&format!("{program} {level}"), file, &packed)?;
        let (decode, _) = convert(&format!("{program} -d"), &packed, &unpacked)?;
        ensure!(std::fs::read(&unpacked)? == data, "{program} gave other bytes");
        let (name, size) = (file.file_name().unwrap_or_default().display(), data.len() as f64);
        let share = packed.metadata()?.len() as f64 / size;
        let [encode, decode] = [encode, decode].map(|seconds| size / seconds / 1e6);
        println!(
            "| {name} | `{program} {level}` | {share:.4} | {encode:.1} | {decode:.1} | {memory:.0} |"
        );
    }
    Ok(())
}

fn pipe(gibibytes: usize) -> Result<()> {
    let (text, begun) = (inputs::text(4 << 20), Instant::now());
    let mut packer = start(command("acz -T2")?.stdin(Stdio::piped()).stdout(Stdio::piped()))?;
    let (mut input, middle) = packer.stdin.take().zip(packer.stdout.take()).context("no pipe")?;
    let mut unpacker = start(command("acz -dT2")?.stdin(middle).stdout(Stdio::piped()))?;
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

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    if arguments.pipe {
        println!(
            "| GiB | seconds per GiB | MiB to compress | MiB to decompress |\n|--:|--:|--:|--:|"
        );
        return [1, 5].into_iter().try_for_each(pipe);
    }
    let programs: &[(&str, &str)] = if arguments.best {
        &[("acz -T1", "-7"), ("acz -T1", "-8"), ("acz -T1", "-9"), ("xz -T1", "-9e")]
    } else {
        &[("acz -T1", "-3"), ("zstd --single-thread", "-1")]
    };
    println!(
        "| file | program | share of size | encode MB/s | decode MB/s | MiB |\n|---|---|--:|--:|--:|--:|"
    );
    arguments
        .files
        .iter()
        .try_for_each(|file| compare(file, programs).with_context(|| file.display().to_string()))
}
