//! Records a release: today's cases and listers, run on the code of the released commit.

use std::fs;
use std::path::Path;

use crate::command::{Outcome, cargo, command, root, run};
use crate::files::{at, copy, remove_folder};
use crate::release::Release;
use crate::{interfaces, python};

pub fn make(name: &str, commit: &str) -> Outcome {
    let release = Release::new(name, commit)?;
    if release.folder().exists() {
        return Err(format!("released/{name} exists, and pins are never made again"));
    }
    let checkout = release.check_out()?;
    add_cases(&checkout)?;

    // The folder moves into place once it is whole, so that a failure leaves nothing to clear up.
    let folder = checkout.join("target/pins");
    remove_folder(&folder)?;
    at(&folder, fs::create_dir_all(folder.join("interfaces")))?;

    let environment = checkout.join("target/python");
    python::install_into(&environment, &checkout, "zarr")?;
    for (script, output) in [("make_pins.py", "python"), ("interface.py", "interfaces/python.txt")]
    {
        let script = format!("crates/ac-py/tests/released/{script}");
        run(command(python::interpreter(&environment), &script).arg(folder.join(output)))?;
    }

    let build = "build --profile test --target-dir target --package ac-cli --package ac-released";
    run(cargo(build).current_dir(&checkout))?;
    let programs = checkout.join("target/debug");
    run(std::process::Command::new(programs.join("make-pins")).arg(&folder))?;
    interfaces::tool("list", "rust", &checkout, &folder)?;
    interfaces::tool("list", "flags", &programs, &folder)?;

    copy(&folder, &release.folder())?;
    release.add_to_list()
}

/// Makes today's crate of cases a member of the checkout's workspace.
fn add_cases(checkout: &Path) -> Outcome {
    remove_folder(&checkout.join("released/src"))?;
    for path in ["released/Cargo.toml", "released/src"] {
        copy(&root().join(path), &checkout.join(path))?;
    }
    let manifest = checkout.join("Cargo.toml");
    let text = at(&manifest, fs::read_to_string(&manifest))?;
    at(
        &manifest,
        fs::write(&manifest, text.replace("\nmembers = [", "\nmembers = [\"released\", ")),
    )
}
