//! An interface as a set of lines, each a promise. A compatible change only adds lines.

pub mod flags;
pub mod rust;

use std::collections::BTreeSet;
use std::process::Command;

/// A value, or why there is none.
pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// The promises of an interface.
pub type Lines = BTreeSet<String>;

/// Fails with the `released` lines that `current` lacks, each beside the new line most like it.
pub fn compare(released: &Lines, current: &Lines) -> Outcome {
    let mut report = String::new();
    for lost in released.difference(current) {
        report += &format!("\n- {lost}");
        let shared =
            |line: &String| line.bytes().zip(lost.bytes()).take_while(|(a, b)| a == b).count();
        let nearest = current.difference(released).max_by_key(|line| shared(line));
        if let Some(line) = nearest.filter(|line| 2 * shared(line) > lost.len()) {
            report += &format!("\n+ {line}");
        }
    }
    if report.is_empty() {
        return Ok(());
    }
    Err(format!("released, and now gone or changed (see released/README.md):{report}").into())
}

/// What a command that must succeed prints.
fn output(command: &mut Command) -> Outcome<String> {
    let output = command.output().map_err(|error| format!("{command:?} did not start: {error}"))?;
    if !output.status.success() {
        return Err(
            format!("{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr)).into()
        );
    }
    Ok(String::from_utf8(output.stdout)?)
}
