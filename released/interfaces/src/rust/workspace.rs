//! Asks cargo for a workspace's libraries, and rustdoc for what is in them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use rustdoc_types::{Crate, FORMAT_VERSION};
use serde_json::Value;

use super::ALL;
use crate::{Outcome, output};

pub struct Library {
    pub name: String,
    pub features: BTreeMap<String, Vec<String>>,
}

impl Library {
    /// Its other features that `feature` turns on, directly or not.
    pub fn enabled_by(&self, feature: &str) -> BTreeSet<&str> {
        let direct = self.features.get(feature).into_iter().flatten();
        let own = direct.filter(|other| self.features.contains_key(*other));
        own.flat_map(|other| self.enabled_by(other).into_iter().chain([other.as_str()])).collect()
    }
}

pub struct Workspace {
    root: PathBuf,
    /// Those that are published.
    pub libraries: Vec<Library>,
    /// Each library with all its features.
    pub crates: Vec<Crate>,
}

impl Workspace {
    pub fn open(root: &Path) -> Outcome<Self> {
        let mut workspace = Self { root: root.into(), libraries: Vec::new(), crates: Vec::new() };
        let metadata = output(&mut workspace.cargo("metadata --no-deps --format-version 1"))?;
        let metadata: Value = serde_json::from_str(&metadata)?;
        for package in metadata["packages"].as_array().into_iter().flatten() {
            let mut targets = package["targets"].as_array().into_iter().flatten();
            if package["publish"].is_null() && targets.any(|target| target["kind"][0] == "lib") {
                let name = serde_json::from_value(package["name"].clone())?;
                let features = serde_json::from_value(package["features"].clone())?;
                workspace.libraries.push(Library { name, features });
            }
        }
        let libraries: Vec<&Library> = workspace.libraries.iter().collect();
        workspace.crates = workspace.rustdoc(&libraries, "--all-features")?;
        Ok(workspace)
    }

    /// The library with just this feature, none if it is empty, or [`ALL`].
    pub fn document(&self, library: &Library, feature: &str) -> Outcome<Crate> {
        if feature == ALL || library.features.is_empty() {
            let mut pairs = self.libraries.iter().zip(&self.crates);
            let found = pairs.find(|(other, _)| other.name == library.name);
            return Ok(found.ok_or("a library of another workspace")?.1.clone());
        }
        let features = format!("--no-default-features --features={feature}");
        Ok(self.rustdoc(&[library], &features)?.remove(0))
    }

    fn cargo(&self, arguments: &str) -> Command {
        let mut command = Command::new("cargo");
        command.args(arguments.split(' ')).current_dir(&self.root);
        command
    }

    fn rustdoc(&self, libraries: &[&Library], features: &str) -> Outcome<Vec<Crate>> {
        // Some dependencies rebuild when RUSTC_BOOTSTRAP changes, so this has a folder of its own.
        let mut command =
            self.cargo(&format!("doc --lib --no-deps --target-dir target/interfaces {features}"));
        command.args(libraries.iter().map(|library| format!("--package={}", library.name)));
        // JSON is an unstable output, which this allows on any toolchain.
        command.env("RUSTC_BOOTSTRAP", "1");
        command.env("RUSTDOCFLAGS", "-Z unstable-options --output-format json --cap-lints allow");

        let file = |library: &&Library| {
            self.root.join(format!("target/interfaces/doc/{}.json", library.name.replace('-', "_")))
        };
        let files: Vec<PathBuf> = libraries.iter().map(file).collect();
        // All feature sets share these files, and cargo would take another set's for up to date.
        files.iter().filter(|file| file.exists()).try_for_each(std::fs::remove_file)?;
        output(&mut command)?;
        files.iter().map(|file| parse(&std::fs::read_to_string(file)?)).collect()
    }
}

fn parse(json: &str) -> Outcome<Crate> {
    serde_json::from_str(json).map_err(|error| {
        let advice = "use Rust 1.95, or the version of rustdoc-types that goes with yours";
        format!("rustdoc's JSON is not in format {FORMAT_VERSION} ({error}): {advice}").into()
    })
}
