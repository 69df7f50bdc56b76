//! The samples of the manual's page on the command line run as they stand, in order.

#![cfg(unix)]

use std::path::Path;
use std::process::Command;

#[test]
fn the_samples_run() {
    let page = include_str!("../../../docs/command-line.md");
    let samples: Vec<&str> =
        page.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(!samples.is_empty());
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("notes.txt"), page).unwrap();
    let programs = Path::new(env!("CARGO_BIN_EXE_acz")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    for sample in samples {
        let mut shell = Command::new("bash");
        shell.args(["-e", "-o", "pipefail", "-c", sample]).env("PATH", &path).current_dir(&folder);
        let output = shell.output().unwrap();
        assert!(output.status.success(), "{sample}\n{}", String::from_utf8_lossy(&output.stderr));
    }
}
