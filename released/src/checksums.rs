//! The list that guards a release's pins against being changed, lost or made again.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// The name of the list in a release's folder.
pub const FILE: &str = "checksums.txt";

/// A line for each pin of the release in `folder`: its CRC-32, its size and its path.
pub fn list(folder: &Path) -> io::Result<String> {
    let mut lines = Vec::new();
    let mut pending = vec![PathBuf::from("python"), PathBuf::from("rust")];
    while let Some(path) = pending.pop() {
        if folder.join(&path).is_dir() {
            for entry in fs::read_dir(folder.join(&path))? {
                pending.push(path.join(entry?.file_name()));
            }
        } else {
            let bytes = fs::read(folder.join(&path))?;
            let name = path.to_string_lossy().replace('\\', "/");
            lines.push((name, crc32fast::hash(&bytes), bytes.len()));
        }
    }
    lines.sort();
    Ok(lines
        .iter()
        .map(|(name, checksum, size)| format!("{checksum:08x} {size:6} {name}\n"))
        .collect())
}
