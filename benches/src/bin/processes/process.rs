//! Starting programs, and learning their peak memory.

use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};

/// A command line, split at spaces. `acz` is the one that was built beside this program.
pub fn command(line: &str) -> Result<Command> {
    let mut words = line.split_whitespace();
    let mut command = match words.next().context("no program")? {
        "acz" => Command::new(std::env::current_exe()?.with_file_name("acz")),
        program => Command::new(program),
    };
    command.args(words);
    Ok(command)
}

/// The same program and arguments under GNU time, which reports the peak memory to [`finish`].
pub fn watched(inner: &Command) -> Command {
    let mut command = Command::new("time");
    command.args(["-f", "%M"]).arg(inner.get_program()).args(inner.get_args());
    command.stderr(Stdio::piped());
    command
}

pub fn start(watched: &mut Command) -> Result<Child> {
    watched.spawn().context("cannot run GNU time. On Debian: apt-get install time")
}

/// Waits for a watched program, and returns its peak memory in MiB.
pub fn finish(child: Child) -> Result<f64> {
    let output = child.wait_with_output()?;
    let report = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "a program failed: {report}");
    let last = report.lines().last().unwrap_or_default();
    Ok(last.parse::<f64>().with_context(|| report.to_string())? / 1024.0)
}
