//! Work on files and folders, with errors that name the path.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::command::Outcome;

pub fn at<T>(path: &Path, outcome: io::Result<T>) -> Result<T, String> {
    outcome.map_err(|error| format!("{}: {error}", path.display()))
}

/// What is in `folder`, in order. One that is not there holds nothing.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let found = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = found.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// Copies a file, or a folder with all in it, over whatever has the same name.
pub fn copy(from: &Path, to: &Path) -> Outcome {
    if from.is_dir() {
        let into = |entry: &PathBuf| copy(entry, &to.join(entry.file_name().unwrap_or_default()));
        return entries(from).iter().try_for_each(into);
    }
    at(to, to.parent().map_or(Ok(()), fs::create_dir_all))?;
    at(from, fs::copy(from, to)).map(drop)
}

pub fn remove_folder(folder: &Path) -> Outcome {
    if folder.exists() { at(folder, fs::remove_dir_all(folder)) } else { Ok(()) }
}
