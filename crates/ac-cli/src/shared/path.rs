//! Questions about paths. On Unix none makes a path absolute, which would take the right to search
//! every folder above the working one.

use std::fs;
use std::path::{Path, PathBuf};

/// Where Linux gives up on a chain of links.
const MAX_LINKS: usize = 40;

/// The folder that holds `path`.
pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `path`, then what it links to, and so on.
pub fn link_chain(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(1 + MAX_LINKS)
}

/// What the names of one file have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Identity {
    #[cfg(unix)]
    pub device: u64,
    #[cfg(unix)]
    inode: u64,
    #[cfg(not(unix))]
    canonical: PathBuf,
}

impl Identity {
    #[cfg(unix)]
    pub fn of(path: &Path) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        let metadata = fs::metadata(path).ok()?;
        Some(Self { device: metadata.dev(), inode: metadata.ino() })
    }

    #[cfg(not(unix))]
    pub fn of(path: &Path) -> Option<Self> {
        Some(Self { canonical: path.canonicalize().ok()? })
    }
}
