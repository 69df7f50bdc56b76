//! `acz`: compresses and decompresses files and pipes.

mod arguments;
mod benchmark;
mod convert;
mod input;
mod interrupt;
mod list;
mod output;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;

use arguments::{Arguments, Mode};
use input::Input;

fn main() -> ExitCode {
    let arguments = match Arguments::from_command_line() {
        Ok(arguments) => arguments,
        // Help and the version arrive as errors too, but go to standard output.
        Err(error) => return exit_code(error.print().is_ok() && !error.use_stderr()),
    };
    if let Some(generated) = arguments.generate {
        let written = io::stdout().write_all(&generated.text()).map_err(anyhow::Error::from);
        return exit_code(written.map_err(|error| fail("standard output", &error)).is_ok());
    }
    let mut all_done = true;
    for (index, path) in arguments.inputs().enumerate() {
        if let Err(error) = Input::open(path).and_then(|input| run(&arguments, input, index == 0)) {
            fail(&input::name(path), &error);
            all_done = false;
        }
    }
    exit_code(all_done)
}

/// Reports what went wrong with `name`. A closed pipe ends the program without a word.
fn fail(name: &str, error: &anyhow::Error) {
    if is_closed_pipe(error) {
        interrupt::die_of_closed_pipe();
        std::process::exit(1);
    }
    report(format_args!("{name}: {error:#}{}", advice(error)));
}

fn run(arguments: &Arguments, input: Input, is_first: bool) -> Result<()> {
    match arguments.mode() {
        Mode::Compress | Mode::Decompress => convert::convert(arguments, input),
        Mode::Test => convert::test(arguments, input),
        Mode::List => list::list(arguments, input, is_first),
        Mode::Benchmark => benchmark::benchmark(arguments, input),
    }
}

fn exit_code(success: bool) -> ExitCode {
    if success { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Tells the user something. Unlike `eprintln!`, it survives a closed standard error.
fn report(message: impl Display) {
    let _ = writeln!(io::stderr(), "acz: {message}");
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref() {
        Some(ac_stream::Error::Io(cause)) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

/// What the user can do about an error of the library.
fn advice(error: &anyhow::Error) -> &'static str {
    use ac_stream::{Error, Limit};
    let wrapped = || error.downcast_ref::<io::Error>()?.get_ref()?.downcast_ref();
    match error.downcast_ref().or_else(wrapped) {
        Some(Error::TrailingData { .. }) => " (acz -dc gives the data before it)",
        Some(Error::OverLimit { limit: Limit::BlockSize, .. }) => " (see --max-block-size)",
        Some(Error::OverLimit { limit: Limit::Output, .. }) => " (see --max-output)",
        Some(Error::OverLimit { limit: Limit::Memory, .. }) => " (see --max-memory)",
        _ => "",
    }
}
