//! `cargo xtask bench processes`: `acz` as a whole program, beside gzip, zstd, xz and zpaq.

mod chart;
mod levels;
mod pipe;
mod process;
mod program;

use std::path::{Path, PathBuf};

use ac_benches::inputs;
use anyhow::{Context, Result};
use clap::Parser;

use crate::program::Program;

/// In each list, all are held against the first.
const FOR_SPEED: [Program; 5] = [
    Program("acz", "-3"),
    Program("acz", "-1"),
    Program("zstd", "-1"),
    Program("zstd", "-3"),
    Program("gzip", "-1"),
];
const FOR_SIZE: [Program; 7] = [
    Program("acz", "-9"),
    Program("acz", "-8"),
    Program("acz", "-7"),
    Program("zpaq", "-m5"),
    Program("xz", "-9e"),
    Program("zstd", "--ultra -22"),
    Program("gzip", "-9"),
];

/// Times programs on one thread. It needs GNU time, and runs those peers that are installed.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench processes")]
struct Arguments {
    /// Instead, send 1 and 5 GiB through `acz -T2 | acz -dT2`
    #[arg(long, conflicts_with = "inputs")]
    pipe: bool,
    /// Compare the levels made for size instead of those made for speed
    #[arg(long)]
    best: bool,
    /// Compare all levels, as geometric means over the files
    #[arg(long, conflicts_with_all = ["best", "pipe"])]
    levels: bool,
    /// With --levels, draw ratio against speed in this SVG file
    #[arg(long, requires = "levels")]
    chart: Option<PathBuf>,
    /// With --levels, hold -7 against that of this older build of acz
    #[arg(long, requires = "levels", value_name = "PROGRAM")]
    older: Option<String>,
    /// How often each program gets its turn again, after the run that is checked, unless that took long
    #[arg(long, default_value_t = 3)]
    rounds: u32,
    /// Files, or folders whose files are packed one by one and added up
    #[arg(required_unless_present = "pipe")]
    inputs: Vec<PathBuf>,
}

/// One program's sums over the files of an input, and its highest peak of memory in MiB.
#[derive(Clone, Copy, Default)]
struct Total {
    size: usize,
    encode: f64,
    decode: f64,
    memory: f64,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    if arguments.pipe {
        return pipe::run();
    }
    if arguments.levels {
        let files = arguments.inputs.iter().map(|path| inputs::read(path));
        let files: Vec<_> = files.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        let older = arguments.older.map(|path| Program(path.leak(), "-7"));
        return levels::run(&files, arguments.rounds, older, arguments.chart.as_deref());
    }
    let programs: &[Program] = if arguments.best { &FOR_SIZE } else { &FOR_SPEED };
    let programs = program::installed(programs.iter().copied());
    let Program(name, level) = programs[0];
    println!("Each ratio is the figure of `{name} {level}` over that of the row.\n");
    println!(
        "| input | program | bytes | share | size × | encode MB/s | encode × | decode MB/s | decode × | MiB |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|");
    arguments.inputs.iter().try_for_each(|path| compare(path, &programs, arguments.rounds))
}

fn compare(path: &Path, programs: &[Program], rounds: u32) -> Result<()> {
    let (mut totals, mut bytes) = (vec![Total::default(); programs.len()], 0.0);
    for input in inputs::read(path)? {
        bytes += input.data.len() as f64;
        let results = program::measure(&input.data, programs, rounds).context(input.name)?;
        for (total, (result, memory)) in totals.iter_mut().zip(results) {
            total.size += result.size;
            total.encode += result.encode;
            total.decode += result.decode;
            total.memory = total.memory.max(memory);
        }
    }
    let (input, ours) = (path.file_name().unwrap_or(path.as_os_str()).display(), totals[0]);
    for (Program(name, level), Total { size, encode, decode, memory }) in
        programs.iter().zip(totals)
    {
        let sizes =
            format!("{size} | {:.4} | {:.3}", size as f64 / bytes, ours.size as f64 / size as f64);
        let [encode, decode] = [(encode, ours.encode), (decode, ours.decode)]
            .map(|(seconds, ours)| format!("{:.2} | {:.3}", bytes / seconds / 1e6, seconds / ours));
        println!("| {input} | `{name} {level}` | {sizes} | {encode} | {decode} | {memory:.0} |");
    }
    Ok(())
}
