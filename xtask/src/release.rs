//! The releases that `released/releases.txt` lists.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use crate::command::{Outcome, command, output, root, run};
use crate::files::at;

pub struct Release {
    pub name: String,
    pub commit: String,
}

fn list() -> PathBuf {
    root().join("released/releases.txt")
}

impl Release {
    pub fn all() -> Result<Vec<Self>, String> {
        let parse = |line: &str| match line.split_once(' ') {
            Some((name, commit)) => Ok(Self { name: name.into(), commit: commit.into() }),
            None => Err(format!("{}: expected a name and a commit: {line}", list().display())),
        };
        at(&list(), fs::read_to_string(list()))?.lines().map(parse).collect()
    }

    /// `revision` is any name that git has for a commit.
    pub fn new(name: &str, revision: &str) -> Result<Self, String> {
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || ".-".contains(letter);
        if !name.starts_with(char::is_alphanumeric) || !name.chars().all(is_plain) {
            return Err(format!("{name:?} is not a name such as 0.2.0"));
        }
        let commit =
            output(command("git", "rev-parse --verify").arg(format!("{revision}^{{commit}}")))?;
        Ok(Self { name: name.into(), commit: commit.trim().into() })
    }

    pub fn add_to_list(&self) -> Outcome {
        let file = fs::File::options().append(true).create(true).open(list());
        at(&list(), file.and_then(|mut file| writeln!(file, "{} {}", self.name, self.commit)))
    }

    /// Where its pins and listings are.
    pub fn folder(&self) -> PathBuf {
        root().join("released").join(&self.name)
    }

    /// Takes its sources out of git, into a folder under `target`.
    pub fn check_out(&self) -> Result<PathBuf, String> {
        let folder = root().join("target/checkout").join(&self.commit);
        let archive = folder.with_extension("tar");
        at(&folder, fs::create_dir_all(&folder))?;
        run(command("git", "archive --output").arg(&archive).arg(&self.commit))?;
        run(command("tar", "-x -f").arg(&archive).current_dir(&folder))?;
        Ok(folder)
    }
}
