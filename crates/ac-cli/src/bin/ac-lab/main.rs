//! `ac-lab`: a workbench for studying arithmetic coding.

mod analyze;
mod coding;
mod model;
mod numbers;
mod svg;
mod trace;

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Parser, Subcommand};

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
    Train(model::TrainOptions),
}

fn main() -> ExitCode {
    let outcome = match Arguments::try_parse().map(|arguments| arguments.command) {
        Ok(Command::Encode(options)) => coding::encode(&options),
        Ok(Command::Decode(options)) => coding::decode(&options),
        Ok(Command::Trace(options)) => trace::trace(&options),
        Ok(Command::Analyze(options)) => analyze::analyze(&options),
        Ok(Command::Train(options)) => model::train(&options),
        // Help and the version arrive as errors too, but go to standard output.
        Err(error) => return u8::from(error.print().is_err() || error.use_stderr()).into(),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    if error.downcast_ref().map(io::Error::kind) != Some(ErrorKind::BrokenPipe) {
        let _ = writeln!(io::stderr(), "ac-lab: {error:#}");
    }
    ExitCode::FAILURE
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Writes a result, but never over one of the `inputs` that it came from.
fn write_file(path: &Path, contents: &[u8], inputs: &[impl AsRef<Path>]) -> Result<()> {
    let is_output = |input| path.is_file() && same_file::is_same_file(input, path).unwrap_or(false);
    anyhow::ensure!(!inputs.iter().any(is_output), "the output is an input itself");
    std::fs::write(path, contents).with_context(|| format!("cannot write {}", path.display()))
}
