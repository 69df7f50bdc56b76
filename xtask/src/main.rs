//! The project's own tasks. It has no dependencies, so that it compiles in a moment.

mod command;
mod files;
mod interfaces;
mod pin;
mod python;
mod release;
mod release_tests;

use std::process::ExitCode;

use command::{Outcome, cargo, root, run};

const USAGE: &str = "\
usage: cargo xtask TASK [ARGUMENT]...

  ci                        interfaces, format, lints, documentation, tests and examples, Python's too
  python                    only the Python part of that
  interface                 only the check that every released Rust item and flag is still there
  released [SKIP]...        each release's own tests and examples on today's code, but outdated or named ones
  pin NAME COMMIT           record a new release's interfaces and stored bytes in released/NAME
  recipes                   the examples for CompressAI and torchac, with torch installed in target/torch
  degenerate                every model and codec on long repetitive data, with overflow checks
  emulate                   the kernel tests on an emulated AVX-512 processor
  fuzz [SECONDS [TARGET]]   each fuzz target, for ten minutes unless told otherwise
  bench                     our coders beside their peers (--help for its options)
  bench complexity          each search and adaptive model, by the size of the alphabet
  bench extremes            awkward data, short messages and threads
  bench lanes               the lanes under each kind of model, and the image example
  bench processes           acz beside gzip, zstd, xz and zpaq, and through a pipe (--help)
  bench python [PART]...    the Python package beside constriction and, after `recipes`, CompressAI and torchac
  bench files               its files beside those of gzip, in small writes and reads
  bench arrays [DIR]        the Python package beside pco and Blosc2, on .npy files (--help)";

const EXAMPLES: [&str; 6] =
    ["audio", "carry_strategies", "custom_model", "image", "mixing", "ternary"];
const FUZZ_TARGETS: [&str; 5] = ["decode", "raw", "round_trip", "kernels", "lanes"];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = match arguments[..] {
        ["ci"] => interfaces::check().and_then(|()| check_rust()).and_then(|()| python::check()),
        ["interface"] => interfaces::check(),
        ["released", ref skipped @ ..] => release_tests::check(skipped),
        ["pin", name, commit] => pin::make(name, commit),
        ["python"] => python::check(),
        ["recipes"] => python::recipes(),
        ["degenerate"] => degenerate(),
        ["emulate"] => emulate(),
        ["fuzz"] => fuzz("600", &FUZZ_TARGETS),
        ["fuzz", seconds] => fuzz(seconds, &FUZZ_TARGETS),
        ["fuzz", seconds, target] => fuzz(seconds, &[target]),
        ["bench", "python", ref parts @ ..] => python::bench_learned(parts),
        ["bench", "files"] => python::bench("files.py", &[]),
        ["bench", "arrays", ref rest @ ..] => python::bench("arrays.py", rest),
        ["bench", program @ ("complexity" | "extremes" | "lanes"), ref rest @ ..] => {
            bench(program, rest)
        }
        ["bench", "processes", ref rest @ ..] => {
            run(&mut cargo("build --quiet --release --bin acz"))
                .and_then(|()| bench("processes", rest))
        }
        ["bench", ref rest @ ..] => bench("compare", rest),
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

fn check_rust() -> Outcome {
    for task in [
        "fmt --all --check",
        "fmt --manifest-path fuzz/Cargo.toml --check",
        "clippy --locked --workspace --all-targets --all-features -- -D warnings",
        "clippy --no-default-features -p ac-core -p ac-io -p ac-models -- -D warnings",
    ] {
        run(&mut cargo(task))?;
    }
    let lint_fuzz = "clippy --locked --manifest-path fuzz/Cargo.toml --all-targets -- -D warnings";
    // Nothing is linked, so naming a library that is not there saves compiling libFuzzer.
    run(cargo(lint_fuzz).env("CUSTOM_LIBFUZZER_PATH", "target/libunused.a"))?;
    run(cargo("doc --workspace --no-deps --all-features").env("RUSTDOCFLAGS", "-D warnings"))?;
    run(&mut cargo("test"))?;
    run(&mut cargo("test --package ac-interfaces"))?;
    EXAMPLES
        .iter()
        .try_for_each(|name| run(cargo("run --quiet --profile test --example").arg(name)))
}

fn degenerate() -> Outcome {
    let tests = "--package ac-models --package ac-codecs --test degenerate";
    run(&mut cargo(&format!("test --profile checked --no-fail-fast {tests} -- --ignored")))
}

fn emulate() -> Outcome {
    let mut command =
        cargo("test --release --package ac-lanes --lib --test kernels --test any_model");
    let runner = root().join(".ci/emulate-avx512");
    run(command
        .env("CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_RUNNER", runner)
        // It is some 500 times slower than the processor.
        .env("PROPTEST_CASES", std::env::var("PROPTEST_CASES").unwrap_or("8".into()))
        .env("AC_REQUIRE_KERNEL", "avx512"))
}

fn fuzz(seconds: &str, targets: &[&str]) -> Outcome {
    let seconds: u32 = seconds.parse().map_err(|_| USAGE)?;
    run(&mut cargo("run --quiet --manifest-path fuzz/Cargo.toml --example seeds"))?;
    targets.iter().try_for_each(|target| {
        let limits = format!("-max_total_time={seconds} -max_len=8192 -timeout=20");
        // AddressSanitizer needs an unstable flag, which this allows on any toolchain.
        run(cargo(&format!("fuzz run {target} -- {limits}")).env("RUSTC_BOOTSTRAP", "1"))
    })
}

/// Runs in the caller's folder, where any paths among the arguments start.
fn bench(program: &str, arguments: &[&str]) -> Outcome {
    let mut command =
        cargo(&format!("run --quiet --release --package ac-benches --bin {program} --"));
    run(command.args(arguments).current_dir("."))
}
