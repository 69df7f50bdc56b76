//! `acz`: compresses and decompresses files and pipes.

mod arguments;
mod benchmark;
mod convert;
mod input;
mod interrupt;
mod list;
mod output;
mod pauses;
#[path = "../../shared/mod.rs"]
mod shared;
mod walk;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};

use arguments::{Arguments, Mode};
use input::Input;
use shared::blocking::{self, report};
use walk::Walk;

fn main() -> ExitCode {
    let arguments = match Arguments::from_command_line() {
        Ok(arguments) => arguments,
        Err(error) => return exit_code(blocking::print_usage(&error)),
    };
    if let Some(generated) = arguments.generate {
        let written = write!(blocking::stdout(), "{}", String::from_utf8_lossy(&generated.text()));
        return exit_code(written.map_err(|error| fail("standard output", &error.into())).is_ok());
    }
    if let Err(error) = prepare(&arguments) {
        report(format_args!("{error:#}"));
        return ExitCode::FAILURE;
    }
    let (mut all_done, mut is_first) = (true, true);
    for_each_input(&arguments, |path, input| {
        let run = |input| run(&arguments, input, std::mem::take(&mut is_first));
        if let Err(error) = input.and_then(run) {
            fail(&input::name(path), &error);
            all_done = false;
        }
    });
    exit_code(all_done)
}

/// What must come before we have descriptors or threads of our own.
fn prepare(arguments: &Arguments) -> Result<()> {
    if let Some(path) = &arguments.output {
        // If the caller has not opened /dev/fd/3, it would soon be one of ours.
        shared::descriptor::duplicate(path)
            .with_context(|| format!("cannot open {}", path.display()))?;
    }
    if arguments.makes_files() {
        interrupt::watch().context("cannot watch for signals")?;
    }
    Ok(())
}

fn for_each_input(arguments: &Arguments, mut work: impl FnMut(Option<&Path>, Result<Input>)) {
    for path in arguments.inputs() {
        let root = path.filter(|_| arguments.recursive);
        match root.map_or(Ok(None), |root| Walk::new(arguments, root)) {
            Ok(Some(walk)) => walk.for_each(|(path, input)| work(Some(&path), input)),
            Ok(None) => work(path, Input::open(path)),
            Err(error) => work(path, Err(error)),
        }
    }
}

/// Reports what went wrong with `name`. A closed pipe ends the program without a word.
fn fail(name: &str, error: &anyhow::Error) {
    if is_closed_pipe(error) {
        interrupt::die_of_closed_pipe();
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
