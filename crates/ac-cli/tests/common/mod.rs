//! Running a program in a folder of its own.

#![allow(dead_code, reason = "each test file uses a part")]

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use tempfile::TempDir;

pub struct Folder(TempDir);

pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    #[cfg(unix)]
    pub fn mode(&self, name: &str) -> u32 {
        std::os::unix::fs::MetadataExt::mode(&fs::metadata(self.path(name)).unwrap()) & 0o7777
    }

    /// Hidden files too.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().to_string_lossy().into()).collect();
        names.sort();
        names
    }

    /// A command line of plain words, the first of which is `acz`, `ac-lab` or a system program.
    pub fn command(&self, line: &str) -> Command {
        let programs = Path::new(env!("CARGO_BIN_EXE_acz")).parent().unwrap().to_owned();
        let path = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::join_paths([programs].into_iter().chain(std::env::split_paths(&path)));
        let mut words = line.split(' ');
        let mut command = Command::new(words.next().unwrap());
        command.args(words).env("PATH", path.unwrap()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        self.pipe(line, b"")
    }

    pub fn pipe(&self, line: &str, input: impl AsRef<[u8]>) -> Outcome {
        outcome(&mut self.command(line), input.as_ref())
    }

    /// Starts `command` on a standard input that stays open, and waits for its temporary file.
    pub fn caught_midway(&self, command: &mut Command) -> Child {
        let mut child = command.spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(&text(200_000)).unwrap();
        let is_open = self.names().iter().any(|name| name.starts_with(".acz-"));
        assert!(is_open, "it has read more than a pipe holds, so its output is open");
        child
    }

    pub fn shell(&self, script: &str) -> Outcome {
        outcome(self.command("sh -c").arg(script), b"")
    }
}

pub fn outcome(command: &mut Command, input: &[u8]) -> Outcome {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The program may refuse before it has read all.
        scope.spawn(move || stdin.write_all(input).is_ok());
        child.wait_with_output().unwrap()
    });
    let stderr = String::from_utf8_lossy(&output.stderr).into();
    Outcome { code: output.status.code(), stdout: output.stdout, stderr }
}

impl Outcome {
    #[track_caller]
    pub fn succeeds(self) -> Vec<u8> {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn prints(self) -> String {
        String::from_utf8(self.succeeds()).unwrap()
    }

    #[track_caller]
    pub fn fails_with(self, cause: &str) -> Vec<u8> {
        assert_eq!(self.code, Some(1), "{}", self.stderr);
        assert!(self.stderr.contains(cause), "{}", self.stderr);
        self.stdout
    }
}

/// Whether the system has all of `tools`. A test that lacks one says so and ends, unless
/// `AC_REQUIRE_TOOLS` is set, as in CI.
pub fn has_tools(tools: &[&str]) -> bool {
    let is_missing = |tool: &&&str| Command::new(tool).arg("--version").output().is_err();
    let Some(missing) = tools.iter().find(is_missing) else { return true };
    assert!(std::env::var_os("AC_REQUIRE_TOOLS").is_none(), "this test needs {missing}");
    // The harness would hide what `eprintln!` says in a test that passes.
    let test = std::thread::current().name().unwrap_or_default().to_owned();
    std::io::stderr().write_all(format!("NOT RUN: {test} needs {missing}\n").as_bytes()).unwrap();
    false
}

/// Letters, the early ones more often.
pub fn text(size: usize) -> Vec<u8> {
    let mut random = Pcg64Mcg::seed_from_u64(size as u64);
    (0..size).map(|_| b'a' + random.random_range(0..26).min(random.random_range(0..26))).collect()
}

pub fn noise(size: usize) -> Vec<u8> {
    Pcg64Mcg::seed_from_u64(size as u64).random_iter().take(size).collect()
}
