//! The project's own tasks. It has no dependencies, so that it compiles in a moment.

use std::path::Path;
use std::process::{Command, ExitCode};

const USAGE: &str = "\
usage: cargo xtask TASK [ARGUMENT]...

  ci        format, lints, documentation and tests, as CI runs them
  bench     our coders beside their peers (--help for its options)
  emulate   the kernel tests on an emulated AVX-512 processor";

type Outcome = Result<(), String>;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = match arguments[..] {
        ["ci"] => ci(),
        ["bench", program @ ("complexity" | "extremes"), ref rest @ ..] => bench(program, rest),
        ["bench", "processes", ref rest @ ..] => {
            run(&mut cargo("build --quiet --release --bin acz"))
                .and_then(|()| bench("processes", rest))
        }
        ["bench", ref rest @ ..] => bench("compare", rest),
        ["emulate"] => emulate(),
        ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => Err(USAGE.into()),
    };
    outcome
        .map_err(|message| eprintln!("{message}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn ci() -> Outcome {
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("clippy --locked --workspace --all-targets --all-features -- -D warnings"))?;
    run(&mut cargo(
        "clippy --no-default-features -p ac-core -p ac-io -p ac-models -- -D warnings",
    ))?;
    run(cargo("doc --workspace --no-deps --all-features").env("RUSTDOCFLAGS", "-D warnings"))?;
    run(&mut cargo("test"))
}

fn emulate() -> Outcome {
    let mut command = cargo("test --release --package ac-lanes --test kernels");
    let runner = root().join(".ci/emulate-avx512");
    run(command
        .env("CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_RUNNER", runner)
        .env("AC_REQUIRE_KERNEL", "avx512"))
}

/// Runs in the caller's folder, where any paths among the arguments start.
fn bench(program: &str, arguments: &[&str]) -> Outcome {
    let mut command =
        cargo(&format!("run --quiet --release --package ac-benches --bin {program} --"));
    run(command.args(arguments).current_dir("."))
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies in the workspace")
}

fn cargo(arguments: &str) -> Command {
    let mut command = Command::new("cargo");
    command.args(arguments.split(' ')).current_dir(root());
    command
}

fn run(command: &mut Command) -> Outcome {
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{command:?} failed: {status}")),
        Err(error) => Err(format!("{command:?} did not start: {error}")),
    }
}
