//! The life of an output file. It grows under a temporary name, and takes its own only when whole.

use std::collections::BTreeSet;
use std::fs::{self, File, FileTimes, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use same_file::Handle;
use tempfile::{NamedTempFile, TempPath};

use crate::input::Input;
use crate::interrupt;

pub struct Output {
    pub file: File,
    pub bytes_written: u64,
    name: String,
    /// `None` for a stream: standard output, a device or a FIFO.
    pending: Option<Pending>,
}

/// Dropping it removes the temporary file.
struct Pending {
    temporary: TempPath,
    target: PathBuf,
    replaces: bool,
}

impl Output {
    pub fn stdout(input: &Input) -> Result<Self> {
        let stdout = Handle::stdout()?;
        ensure!(
            !(input.metadata.is_file() && input.is_same_file(&stdout)?),
            "the output is the input itself"
        );
        Ok(Self::stream(stdout.as_file().try_clone()?, "standard output".into()))
    }

    /// The output that `-o` names. A link is followed, and a device or FIFO is written to.
    pub fn named(path: &Path, input: &Input, force: bool) -> Result<Self> {
        let Ok(existing) = fs::metadata(path) else { return Self::file(path, input, force) };
        let name = path.display().to_string();
        if !existing.is_file() && !existing.is_dir() {
            let file = File::options()
                .write(true)
                .open(path)
                .with_context(|| format!("cannot open {name}"))?;
            let is_input = input.is_same_file(&Handle::from_file(file.try_clone()?)?)?;
            ensure!(!is_input, "the output is the input itself");
            return Ok(Self::stream(file, name));
        }
        match (path.is_symlink(), Handle::from_path(path), Handle::stdout()) {
            // /dev/stdout, when that has been sent to a file.
            (true, Ok(named), Ok(stdout)) if named == stdout => Self::stdout(input),
            (true, ..) => Self::file(&path.canonicalize()?, input, force),
            _ => Self::file(path, input, force),
        }
    }

    /// An ordinary file at `target`.
    pub fn file(target: &Path, input: &Input, force: bool) -> Result<Self> {
        let name = target.display().to_string();
        let replaces = match fs::symlink_metadata(target) {
            Ok(existing) => {
                ensure!(
                    existing.is_file() || existing.is_symlink(),
                    "{name} exists and is not an ordinary file"
                );
                if target.is_file()
                    && let Ok(handle) = Handle::from_path(target)
                {
                    ensure!(!input.is_same_file(&handle)?, "the output is the input itself");
                }
                let is_ours = target.canonicalize().is_ok_and(|path| written().contains(&path));
                ensure!(!is_ours, "{name} was just made from another input");
                ensure!(force, "{name} already exists (use -f to replace it)");
                true
            }
            Err(error) if error.kind() == ErrorKind::NotFound => false,
            Err(error) => bail!("cannot create {name}: {error}"),
        };
        interrupt::watch()?;
        let mut unfinished = interrupt::unfinished();
        let made = tempfile::Builder::new()
            .prefix(".acz-")
            .make_in(folder(target), |path| create(path, input));
        let (file, temporary) =
            made.map(NamedTempFile::into_parts).with_context(|| format!("cannot create {name}"))?;
        *unfinished = Some(temporary.to_path_buf());
        let pending = Pending { temporary, target: target.to_owned(), replaces };
        Ok(Self { pending: Some(pending), ..Self::stream(file, name) })
    }

    fn stream(file: File, name: String) -> Self {
        Self { file, bytes_written: 0, name, pending: None }
    }

    pub fn is_file(&self) -> bool {
        self.pending.is_some()
    }

    /// Gives the file the input's mode and times, and its own name. If it must be `durable`, it is
    /// on the disk under that name when this returns.
    pub fn commit(self, input: &Input, durable: bool) -> Result<()> {
        let Some(Pending { temporary, target, replaces }) = self.pending else { return Ok(()) };
        let failed = || format!("cannot write {}", self.name);
        if input.is_named_file() {
            copy_attributes(&input.metadata, &self.file);
        }
        // Otherwise a crash could leave neither the old file nor the new.
        if durable || replaces {
            self.file.sync_all().with_context(failed)?;
        }
        close(self.file).with_context(failed)?;
        interrupt::obey_signal();
        let mut unfinished = interrupt::unfinished();
        let renamed = if replaces {
            temporary.persist(&target)
        } else {
            temporary.persist_noclobber(&target)
        };
        renamed.map_err(|failure| failure.error).with_context(failed)?;
        *unfinished = None;
        drop(unfinished);
        written().extend(target.canonicalize());
        if durable && cfg!(unix) {
            File::open(folder(&target))
                .and_then(|folder| folder.sync_all())
                .with_context(failed)?;
        }
        Ok(())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let named = |error: io::Error| {
            io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
        };
        let count = self.file.write(bytes).map_err(named)?;
        self.bytes_written += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// The files that this run has made, which even `-f` may not replace.
fn written() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    static WRITTEN: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    WRITTEN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A network file system may report a failed write only here, where dropping would hide it.
fn close(file: File) -> io::Result<()> {
    #[cfg(unix)]
    return Ok(nix::unistd::close(file)?);
    #[cfg(not(unix))]
    file.sync_all()
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes a new file that nobody may open who may not open the input.
#[cfg_attr(not(unix), allow(unused_variables))]
fn create(path: &Path, input: &Input) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
        let mode = input.metadata.mode();
        options.mode(match (input.is_named_file(), input.metadata.is_file()) {
            (true, _) => mode & 0o600,
            (false, true) => mode & 0o666,
            (false, false) => 0o666,
        });
    }
    options.write(true).create_new(true).open(path)
}

/// Copies what the file system and our rights allow. Whatever fails leaves the file private.
fn copy_attributes(source: &Metadata, file: &File) {
    if let (Ok(accessed), Ok(modified)) = (source.accessed(), source.modified()) {
        let _ = file.set_times(FileTimes::new().set_accessed(accessed).set_modified(modified));
    }
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
        let mut mode = source.mode() & 0o777;
        if fchown(file, None, Some(source.gid())).is_err() {
            // Under another group, people change class: allow only what both classes had.
            let common = mode >> 3 & mode & 0o7;
            mode = mode & 0o700 | common << 3 | common;
        }
        let _ = file.set_permissions(fs::Permissions::from_mode(mode));
        let _ = fchown(file, Some(source.uid()), None);
    }
    #[cfg(not(unix))]
    let _ = file.set_permissions(source.permissions());
}
