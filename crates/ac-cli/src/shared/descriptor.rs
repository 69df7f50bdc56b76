//! Paths that name an open descriptor: `/dev/fd/3`, `/proc/self/fd/3`, `/dev/stderr`, or a link to one.
//!
//! Linux opens such a path anew, without the descriptor's offset and append mode.

use std::fs::File;
use std::io;
use std::path::Path;

/// A duplicate of the descriptor that `path` names, if it names one.
#[cfg(unix)]
pub fn duplicate(path: &Path) -> io::Result<Option<File>> {
    use filedescriptor::{Error, FileDescriptor};
    let Some(number) = super::path::link_chain(path).find_map(|path| number(&path)) else {
        return Ok(None);
    };
    match FileDescriptor::dup(&number).and_then(|duplicate| duplicate.as_file()) {
        Ok(file) => Ok(Some(file)),
        Err(Error::Dup { source, .. }) => Err(source),
        Err(error) => Err(io::Error::other(error)),
    }
}

#[cfg(not(unix))]
pub fn duplicate(_: &Path) -> io::Result<Option<File>> {
    Ok(None)
}

/// Opens `path` for reading. A socket, or another user's pipe, is open only to its descriptors.
pub fn open(path: &Path) -> io::Result<File> {
    File::open(path).or_else(|error| {
        #[cfg(unix)]
        if let Ok(kind) = path.metadata().map(|metadata| metadata.file_type()) {
            use std::os::unix::fs::FileTypeExt;
            if kind.is_socket() || kind.is_fifo() {
                return duplicate(path)?.ok_or(error);
            }
        }
        Err(error)
    })
}

/// This takes in a shell's `/proc/$$/fd/3` too, if we have inherited that descriptor.
#[cfg(unix)]
fn number(path: &Path) -> Option<std::os::fd::RawFd> {
    use super::path::{Identity, folder};
    let name = path.file_name()?;
    let number = name.to_str()?.parse().ok()?;
    let device = |folder: &Path| Identity::of(folder).map(|identity| identity.device);
    let is_listed_in = |list: &Path| {
        folder(path) == list
            || device(list).is_some_and(|list| Some(list) == device(folder(path)))
                && Identity::of(path) == Identity::of(&list.join(name))
    };
    ["/dev/fd", "/proc/self/fd"].map(Path::new).into_iter().any(is_listed_in).then_some(number)
}
