//! The name under which an output file grows, and the step from there to its own.
//!
//! The tempfile crate would make the path absolute, and needs hard links or `renameat2`.

use std::ffi::OsStr;
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::interrupt;

const PREFIX: &str = ".acz-";
const RANDOM_LETTERS: usize = 6;
const ATTEMPTS: usize = 100;

/// Dropping it removes the file, as does a fatal signal. There is one at a time.
pub struct Temporary(PathBuf);

/// Whether `name` is such as a run of this program gives to its unfinished output.
pub fn is_temporary(name: &OsStr) -> bool {
    name.as_encoded_bytes().strip_prefix(PREFIX.as_bytes()).is_some_and(|letters| {
        letters.len() == RANDOM_LETTERS && letters.iter().all(u8::is_ascii_alphanumeric)
    })
}

impl Temporary {
    pub fn create(folder: &Path, mut options: OpenOptions) -> io::Result<(File, Self)> {
        let mut unfinished = interrupt::unfinished();
        for _ in 0..ATTEMPTS {
            let letters: String = (0..RANDOM_LETTERS).map(|_| fastrand::alphanumeric()).collect();
            let path = folder.join(format!("{PREFIX}{letters}"));
            match options.write(true).create_new(true).open(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                file => return Ok((file?, Self(unfinished.insert(path).clone()))),
            }
        }
        Err(ErrorKind::AlreadyExists.into())
    }

    /// Renames the file. Unless it `replaces`, that fails if `target` exists.
    pub fn publish(self, target: &Path, replaces: bool) -> io::Result<()> {
        interrupt::obey_signal();
        let mut unfinished = interrupt::unfinished();
        if replaces { fs::rename(&self.0, target) } else { rename_new(&self.0, target) }?;
        *unfinished = None;
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut unfinished = interrupt::unfinished();
        let _ = unfinished.take().map(fs::remove_file);
    }
}

/// File systems decline with all sorts of errors, so only "it exists" is taken as final.
fn rename_new(from: &Path, to: &Path) -> io::Result<()> {
    let unless_taken = |error: io::Error, other_way: fn(&Path, &Path) -> io::Result<()>| {
        if error.kind() == ErrorKind::AlreadyExists { Err(error) } else { other_way(from, to) }
    };
    rename_with_flag(from, to)
        .or_else(|error| unless_taken(error, link_and_unlink))
        .or_else(|error| unless_taken(error, rename_over_placeholder))
}

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn rename_with_flag(from: &Path, to: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE)?)
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn rename_with_flag(_: &Path, _: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

fn link_and_unlink(from: &Path, to: &Path) -> io::Result<()> {
    fs::hard_link(from, to)?;
    let _ = fs::remove_file(from);
    Ok(())
}

/// The last resort, since for a moment the target is there and empty.
fn rename_over_placeholder(from: &Path, to: &Path) -> io::Result<()> {
    File::create_new(to)?;
    fs::rename(from, to).inspect_err(|_| {
        let _ = fs::remove_file(to);
    })
}
