//! What an output file takes over from its input. Nobody may open it who may not open the input:
//! it starts private, and stays so if the file system declines to do better.

use std::fs::{File, FileTimes, OpenOptions};
use std::io;

use crate::input::Input;

/// How to create the output. That of a pipe is a new file like any other.
#[cfg_attr(not(unix), allow(unused_variables, unused_mut))]
pub fn initial(input: &Input) -> OpenOptions {
    let mut options = File::options();
    #[cfg(unix)]
    if input.metadata.is_file() {
        use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
        options.mode(input.metadata.mode() & 0o600);
    }
    options
}

pub fn copy(input: &Input, output: &File) -> io::Result<()> {
    let source = &input.metadata;
    if input.is_named_file()
        && let (Ok(accessed), Ok(modified)) = (source.accessed(), source.modified())
    {
        is_granted(
            output.set_times(FileTimes::new().set_accessed(accessed).set_modified(modified)),
        )?;
    }
    if source.is_file() { copy_access(input, output) } else { Ok(()) }
}

#[cfg(unix)]
fn copy_access(input: &Input, output: &File) -> io::Result<()> {
    use std::fs::Permissions;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    let source = &input.metadata;
    let has_group = is_granted(fchown(output, None, Some(source.gid())))?
        || output.metadata()?.gid() == source.gid();
    let mut mode = source.mode() & 0o777;
    if !has_group {
        // Under another group, people change class: allow only what both classes had.
        let common = mode >> 3 & mode & 0o7;
        mode = mode & 0o700 | common << 3 | common;
    }
    // With an access list, the group's bits are only a ceiling on the list's entries.
    #[cfg(target_os = "linux")]
    if !copy_access_list(&input.file, output, has_group) {
        mode &= 0o700;
    }
    if !input.is_named_file() {
        mode &= 0o666 & !umask();
    }
    is_granted(output.set_permissions(Permissions::from_mode(mode)))?;
    if input.is_named_file() {
        is_granted(fchown(output, Some(source.uid()), None))?;
    }
    Ok(())
}

#[cfg(not(unix))]
fn copy_access(input: &Input, output: &File) -> io::Result<()> {
    if input.is_named_file() {
        is_granted(output.set_permissions(input.metadata.permissions()))?;
    }
    Ok(())
}

/// Returns whether `output` ends up with the POSIX access list of `input`, or like it with none.
#[cfg(target_os = "linux")]
fn copy_access_list(input: &File, output: &File, has_group: bool) -> bool {
    use rustix::fs::{XattrFlags, fgetxattr, fremovexattr, fsetxattr};
    use rustix::io::Errno;
    const NAME: &str = "system.posix_acl_access";
    /// Linux's limit for any extended attribute.
    const MAX_SIZE: usize = 1 << 16;

    let read = |file: &File| {
        let mut list = Vec::with_capacity(MAX_SIZE);
        match fgetxattr(file, NAME, rustix::buffer::spare_capacity(&mut list)) {
            Ok(_) => Ok(Some(list)),
            Err(Errno::NODATA | Errno::NOTSUP | Errno::NOSYS | Errno::INVAL) => Ok(None),
            Err(error) => Err(error),
        }
    };
    match read(input) {
        Ok(Some(list)) => has_group && fsetxattr(output, NAME, &list, XattrFlags::empty()).is_ok(),
        // The output may have inherited its folder's default list.
        Ok(None) => read(output) == Ok(None) || fremovexattr(output, NAME).is_ok(),
        Err(_) => false,
    }
}

/// It can be read only by setting it. No other thread creates files.
#[cfg(unix)]
fn umask() -> u32 {
    use nix::sys::stat::{Mode, umask};
    let mask = umask(Mode::all());
    umask(mask);
    mask.bits() as _
}

/// Declining is no failure, and comes as all sorts of errors. But a network file system writes out
/// the data before it changes an attribute, and may report here that this has failed.
fn is_granted(outcome: io::Result<()>) -> io::Result<bool> {
    #[cfg(unix)]
    use nix::libc::{EDQUOT, EIO, ENOSPC, ESTALE};
    match outcome {
        #[cfg(unix)]
        Err(error) if matches!(error.raw_os_error(), Some(EDQUOT | EIO | ENOSPC | ESTALE)) => {
            Err(error)
        }
        outcome => Ok(outcome.is_ok()),
    }
}
