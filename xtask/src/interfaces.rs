//! Holds today's Rust items and flags against each release's listings. Pytest does Python's.

use std::path::Path;

use crate::command::{Outcome, cargo, root, run};
use crate::release::Release;

pub fn check() -> Outcome {
    let releases = Release::all()?;
    let check = |part: &str, source: &Path| {
        releases.iter().try_for_each(|release| tool("check", part, source, &release.folder()))
    };
    check("rust", root())?;
    // This builds the programs just as `cargo test` needs them, and puts them beside this one.
    run(&mut cargo("test --quiet --no-run --test lab"))?;
    let program = std::env::current_exe().map_err(|error| error.to_string())?;
    check("flags", program.parent().expect("a program lies in a folder"))
}

/// Lists or checks one `part` of the interface, whose listing is in a release's `folder`.
pub fn tool(action: &str, part: &str, source: &Path, folder: &Path) -> Outcome {
    let mut command = cargo("run --quiet --profile test --package ac-interfaces --");
    run(command.args([action, part]).arg(source).arg(folder.join(format!("interfaces/{part}.txt"))))
}
