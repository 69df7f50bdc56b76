//! `ac-lab`: a workbench for studying arithmetic coding.

mod analyze;
mod coding;
mod layout;
mod model;
mod numbers;
#[path = "../../shared/mod.rs"]
mod shared;
mod svg;
mod trace;
mod train;

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::{Parser, Subcommand};

use shared::blocking::{self, Blocking, report};
use shared::descriptor;

/// A workbench for studying arithmetic coding.
///
/// A LIST is numbers between commas, semicolons, spaces or lines, or @FILE to read them from FILE.
#[derive(Parser)]
#[command(name = "ac-lab", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Read symbols from standard input, and print the digits of their code
    Encode(coding::Options),
    /// Read digits from standard input, and print the symbols that they stand for
    Decode(coding::DecodeOptions),
    /// Show the interval step by step, in exact arithmetic
    Trace(trace::Options),
    /// Show what each model would cost on a file, beside its entropy
    Analyze(analyze::Options),
    /// Count the bytes of files into a model for --model-file
    Train(train::Options),
}

fn main() -> ExitCode {
    let outcome = match Arguments::try_parse().map(|arguments| arguments.command) {
        Ok(Command::Encode(options)) => coding::encode(&options),
        Ok(Command::Decode(options)) => coding::decode(&options),
        Ok(Command::Trace(options)) => trace::trace(&options),
        Ok(Command::Analyze(options)) => analyze::analyze(&options),
        Ok(Command::Train(options)) => train::train(&options),
        Err(error) => return u8::from(!blocking::print_usage(&error)).into(),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    if error.downcast_ref().map(io::Error::kind) != Some(ErrorKind::BrokenPipe) {
        report(format_args!("{error:#}"));
    }
    ExitCode::FAILURE
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    descriptor::open(path)
        .and_then(|file| Blocking(file).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    Ok(bytes)
}

/// Writes a result. It may replace an earlier one of its kind, but no other file and no input.
fn write_file(path: &Path, contents: &[u8], inputs: &[PathBuf]) -> Result<()> {
    let name = path.display();
    let failed = || format!("cannot write {name}");
    let is_output =
        |input: &PathBuf| input.is_file() && same_file::is_same_file(input, path).unwrap_or(false);
    ensure!(!(path.is_file() && inputs.iter().any(is_output)), "the output is an input itself");
    if let Some(file) = descriptor::duplicate(path).with_context(failed)? {
        return Blocking(file).write_all(contents).with_context(failed);
    }
    if path.is_file() {
        let mut start = Vec::new();
        File::open(path)
            .and_then(|file| file.take(4).read_to_end(&mut start))
            .with_context(failed)?;
        ensure!(
            contents.starts_with(&start),
            "{name} is another kind of file, and is not replaced"
        );
    }
    std::fs::write(path, contents).with_context(failed)
}
