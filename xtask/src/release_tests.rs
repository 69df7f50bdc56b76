//! Runs each release's own tests, examples and samples, unchanged, on a copy of today's sources.

use std::path::{Path, PathBuf};

use crate::command::{Outcome, cargo, command, output, root, run};
use crate::files::{copy, entries, remove_folder};
use crate::python;
use crate::release::Release;

/// The Rust tests that hold a release to more than it promised: the release, the test, and why.
const OUTDATED: [(&str, &str, &str); 4] = [
    ("0.1.0", "golden::the_encoder_still_writes_the_same_bytes", OLD_CHOICES),
    ("0.1.0", "the_plain_decoder_reads_what_the_library_writes", OLD_DECODER),
    ("0.1.0", "both_agree_on_a_flipped_bit_and_on_a_cut", OLD_DECODER),
    ("0.1.0", "both_agree_on_an_altered_payload_under_sound_checksums", OLD_DECODER),
];
const OLD_CHOICES: &str = "it pins what the encoder writes, which has changed at levels 2 to 9";
const OLD_DECODER: &str = "it gives today's files to a plain decoder that lacks types 10 to 14";

/// `skipped` names Rust tests to leave out, beside the outdated ones.
pub fn check(skipped: &[&str]) -> Outcome {
    Release::all()?.iter().try_for_each(|release| {
        let (checkout, workspace) = (release.check_out()?, root().join("target/released"));
        let crates = entries(&checkout.join("crates"));
        assemble(&workspace, &checkout, &crates)?;
        let mut skipped = skipped.to_vec();
        for (_, test, reason) in OUTDATED.iter().filter(|(name, ..)| *name == release.name) {
            println!("skipping {test} of {}: {reason}", release.name);
            skipped.push(test);
        }
        check_rust(&workspace, &crates, &skipped)?;

        let environment = workspace.join("target/python");
        python::install_into(&environment, &workspace, "dev")?;
        let tests = "-m pytest --quiet crates/ac-py/tests";
        run(command(python::interpreter(&environment), tests).current_dir(&workspace))?;
        println!("the tests and examples of {} pass", release.name);
        Ok(())
    })
}

fn assemble(workspace: &Path, checkout: &Path, crates: &[PathBuf]) -> Outcome {
    for old in entries(workspace).iter().filter(|path| path.is_dir() && !path.ends_with("target")) {
        remove_folder(old)?;
    }
    let files = output(&mut command("git", "ls-files -z --cached --others --exclude-standard"))?;
    for file in files.split('\0').filter(|file| root().join(file).is_file()) {
        copy(&root().join(file), &workspace.join(file))?;
    }
    for folder in crates {
        let today = workspace.join("crates").join(folder.file_name().unwrap_or_default());
        for part in ["tests", "examples"].into_iter().filter(|part| folder.join(part).exists()) {
            remove_folder(&today.join(part))?;
            copy(&folder.join(part), &today.join(part))?;
        }
    }
    ["README.md", "docs"]
        .iter()
        .try_for_each(|path| copy(&checkout.join(path), &workspace.join(path)))
}

fn check_rust(workspace: &Path, crates: &[PathBuf], skipped: &[&str]) -> Outcome {
    let with_rust = |folder: &&PathBuf| !folder.join("pyproject.toml").exists();
    let names = crates.iter().filter(with_rust).filter_map(|folder| folder.file_name());
    let packages = names.map(|name| format!("--package={}", name.display()));
    let skips = skipped.iter().map(|name| format!("--skip={name}"));
    let mut tests = cargo("test --no-fail-fast --test *");
    run(tests.args(packages).arg("--").args(skips).current_dir(workspace))?;
    run(cargo("test --doc --package ac-docs").current_dir(workspace))?;

    let examples =
        crates.iter().filter(with_rust).flat_map(|folder| entries(&folder.join("examples")));
    examples.into_iter().try_for_each(|path| {
        let mut command = cargo("run --quiet --profile test --example");
        run(command.arg(path.file_stem().unwrap_or_default()).current_dir(workspace))
    })
}
