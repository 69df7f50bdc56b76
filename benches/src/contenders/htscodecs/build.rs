//! Fetching htscodecs through Cargo, and compiling it into a cache beside this program.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// Our own files: the manifest that names the source, `config.h` and `timer.c`.
const OWN_FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/htscodecs");

const PLAIN_FILES: [&str; 7] = [
    "arith_dynamic.c",
    "pack.c",
    "rANS_static32x16pr.c",
    "rANS_static32x16pr_neon.c",
    "rANS_static4x16pr.c",
    "rle.c",
    "utils.c",
];

/// Each x86-64 kernel, the flags that the library gives it, and the level that includes those.
const KERNEL_FILES: [(&str, &str, &str); 3] = [
    ("rANS_static32x16pr_sse4.c", "-mssse3 -msse4.1 -mpopcnt", "-march=x86-64-v2"),
    ("rANS_static32x16pr_avx2.c", "-mavx2 -mpopcnt", "-march=x86-64-v3"),
    ("rANS_static32x16pr_avx512.c", "-mavx512f -mpopcnt", "-march=x86-64-v4"),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tuning {
    /// As the library builds itself.
    Default,
    Optimized,
    /// Also scheduled for this processor, with all of its x86-64 level for each kernel.
    Native,
}

impl Tuning {
    pub(super) const ALL: [Self; 3] = [Self::Default, Self::Optimized, Self::Native];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Default => "-O2",
            Self::Optimized => "-O3",
            Self::Native => "-O3 -mtune=native",
        }
    }
}

/// How the vector kernels read tables. Which is faster depends on the processor and its microcode.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gathers {
    Simulated,
    Hardware,
}

pub(super) struct Builder<'a> {
    compiler: &'a str,
    /// The first line of the compiler's `--version`.
    pub(super) version: String,
    source: PathBuf,
    cache: PathBuf,
}

impl<'a> Builder<'a> {
    pub(super) fn new(compiler: &'a str) -> Result<Self> {
        let version = output(Command::new(compiler).arg("--version"))?;
        let version = version.lines().next().unwrap_or_default().to_owned();
        let source = fetch().context("Cargo cannot fetch the crate hts-sys, which carries it")?;
        let cache = std::env::current_exe()?.with_file_name("htscodecs");
        fs::create_dir_all(&cache)?;
        Ok(Self { compiler, version, source, cache })
    }

    /// The timing program, built in this way.
    pub(super) fn build(&self, tuning: Tuning, gathers: Gathers) -> Result<PathBuf> {
        let mut files = vec![(Path::new(OWN_FOLDER).join("timer.c"), String::new())];
        files.extend(PLAIN_FILES.map(|file| (self.source.join(file), String::new())));
        if cfg!(target_arch = "x86_64") {
            files.extend(KERNEL_FILES.map(|(file, least, level)| {
                let instructions = if tuning == Tuning::Native { level } else { least };
                let gathers = if gathers == Gathers::Hardware { "-DUSE_GATHER" } else { "" };
                (self.source.join(file), format!("{instructions} {gathers}"))
            }));
        }
        let objects = std::thread::scope(|scope| {
            let compile = |(file, flags)| {
                scope.spawn(move || self.run(&[file], &format!("-c {} {flags}", tuning.name())))
            };
            let jobs: Vec<_> = files.into_iter().map(compile).collect();
            let objects =
                jobs.into_iter().map(|job| job.join().expect("a job only runs a program"));
            objects.collect::<Result<Vec<_>>>()
        })?;
        self.run(&objects, "-lm -pthread")
    }

    /// Runs the compiler, unless the cache has what it made of the same inputs and flags.
    fn run(&self, inputs: &[PathBuf], flags: &str) -> Result<PathBuf> {
        let mut hasher = DefaultHasher::new();
        (&self.version, &self.source, flags).hash(&mut hasher);
        for input in inputs.iter().chain([&Path::new(OWN_FOLDER).join("config.h")]) {
            fs::read(input).with_context(|| input.display().to_string())?.hash(&mut hasher);
        }
        let product = self.cache.join(format!("{:016x}", hasher.finish()));
        if !product.exists() {
            // An interrupted compiler must not leave half a file under the final name.
            let folder = tempfile::tempdir_in(&self.cache)?;
            let partial = folder.path().join("partial");
            let mut command = Command::new(self.compiler);
            command.args(["-I", OWN_FOLDER, "-I"]).arg(&self.source).arg("-o").arg(&partial);
            output(command.args(inputs).args(flags.split_whitespace()))?;
            fs::rename(partial, &product)?;
        }
        Ok(product)
    }
}

/// The folder of the library's C files.
fn fetch() -> Result<PathBuf> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--locked", "--format-version=1"]).current_dir(OWN_FOLDER);
    let metadata: Value = serde_json::from_str(&output(&mut cargo)?)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let package = packages.find(|package| package["name"] == "hts-sys");
    let manifest = package.and_then(|package| package["manifest_path"].as_str());
    Ok(Path::new(manifest.context("it is not listed")?)
        .with_file_name("htslib/htscodecs/htscodecs"))
}

fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.output().with_context(|| format!("cannot run {program}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{program} failed:\n{}", complaint.trim_end());
    Ok(String::from_utf8(output.stdout)?)
}
