//! Getting a file and its name onto the disk, as far as the file system offers that.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

use crate::shared::path::folder;

pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(unless_unsupported)
}

/// A network file system may report a failed write only here, where dropping would hide it.
pub fn close(file: File) -> io::Result<()> {
    #[cfg(unix)]
    return Ok(nix::unistd::close(file)?);
    #[cfg(not(unix))]
    sync(&file)
}

/// Syncs the entry for `path` in its folder.
pub fn sync_name(path: &Path) -> io::Result<()> {
    if cfg!(not(unix)) {
        return Ok(());
    }
    match File::open(folder(path)) {
        // A drop box can be written but not read, and so cannot be synced by itself.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            sync_file_system(&File::open(path)?)
        }
        folder => folder?.sync_all(),
    }
    .or_else(unless_unsupported)
}

fn sync_file_system(file: &File) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    return Ok(rustix::fs::syncfs(file)?);
    // The nearest thing: in a journaling file system it commits the renaming too.
    #[cfg(not(target_os = "linux"))]
    file.sync_all()
}

/// Forgives the ways of saying that there is no syncing here. EROFS is not among them, since ext4
/// answers so after a disk has failed.
fn unless_unsupported(error: io::Error) -> io::Result<()> {
    #[cfg(unix)]
    let is_unsupported = {
        use nix::libc::{EBADF, EINVAL, EISDIR, ENOSYS, ENOTSUP, ENOTTY, EOPNOTSUPP};
        let codes = [EBADF, EINVAL, EISDIR, ENOSYS, ENOTSUP, ENOTTY, EOPNOTSUPP];
        error.raw_os_error().is_some_and(|code| codes.contains(&code))
    };
    #[cfg(not(unix))]
    let is_unsupported = error.kind() == ErrorKind::Unsupported;
    if is_unsupported { Ok(()) } else { Err(error) }
}
