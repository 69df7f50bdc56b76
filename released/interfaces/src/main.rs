//! `cargo xtask interface` and `cargo xtask pin` run this.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use ac_interfaces::{Lines, Outcome, compare, flags, rust};

const USAGE: &str = "\
usage: interfaces list|check rust WORKSPACE LISTING
       interfaces list|check flags FOLDER_OF_PROGRAMS LISTING";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = match arguments[..] {
        ["list", "rust", workspace, file] => write(file, rust::promised(Path::new(workspace))),
        ["list", "flags", programs, file] => write(file, flags::list(Path::new(programs))),
        ["check", "rust", workspace, file] => {
            check(file, |released| rust::current(Path::new(workspace), released))
        }
        ["check", "flags", programs, file] => check(file, |_| flags::list(Path::new(programs))),
        _ => Err(USAGE.into()),
    };
    outcome.map_err(|error| eprintln!("{error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn write(file: &str, lines: Outcome<Lines>) -> Outcome {
    let text: String = lines?.into_iter().map(|line| line + "\n").collect();
    Ok(File::create_new(file)?.write_all(text.as_bytes())?)
}

fn check(file: &str, current: impl Fn(&Lines) -> Outcome<Lines>) -> Outcome {
    let text = fs::read_to_string(file).map_err(|error| format!("{file}: {error}"))?;
    let released: Lines = text.lines().map(String::from).collect();
    if released.is_empty() {
        return Err(format!("{file} is empty").into());
    }
    compare(&released, &current(&released)?)?;
    println!("{file}: all {} lines hold", released.len());
    Ok(())
}
