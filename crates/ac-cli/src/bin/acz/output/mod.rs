//! The life of an output file. It grows under a temporary name, and takes its own only when whole.

mod attributes;
mod durable;
mod sparse;
mod temporary;

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use same_file::Handle;

use crate::input::Input;
use crate::shared::blocking::Blocking;
use crate::shared::descriptor;
use crate::shared::path::{Identity, folder, link_chain};
use temporary::Temporary;
pub use temporary::is_temporary;

pub struct Output {
    pub file: File,
    pub bytes_written: u64,
    name: String,
    is_sparse: bool,
    /// `None` for a stream: a descriptor of the caller's, a device or a FIFO.
    pending: Option<Pending>,
}

struct Pending {
    temporary: Temporary,
    target: PathBuf,
    replaces: bool,
}

impl Output {
    pub fn stdout(input: &Input) -> Result<Self> {
        Self::descriptor(Handle::stdout()?.as_file().try_clone()?, "standard output".into(), input)
    }

    /// The output that `-o` names. A link is followed, and a descriptor, device or FIFO is written to.
    pub fn named(path: &Path, input: &Input, force: bool) -> Result<Self> {
        let name = path.display().to_string();
        let failed = || format!("cannot open {name}");
        if let Some(file) = descriptor::duplicate(path).with_context(failed)? {
            return Self::descriptor(file, name, input);
        }
        let Ok(existing) = fs::metadata(path) else { return Self::file(path, input, force) };
        if existing.is_file() || existing.is_dir() {
            return Self::file(link_chain(path).last().as_deref().unwrap_or(path), input, force);
        }
        let file = File::options().write(true).open(path).with_context(failed)?;
        refuse_input(&file, input)?;
        Ok(Self::stream(file, name))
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
                    && let Ok(file) = File::open(target)
                {
                    refuse_input(&file, input)?;
                }
                let is_ours = Identity::of(target).is_some_and(|file| written().contains(&file));
                ensure!(!is_ours, "{name} was just made from another input");
                ensure!(force, "{name} already exists (use -f to replace it)");
                true
            }
            Err(error) if error.kind() == ErrorKind::NotFound => false,
            Err(error) => bail!("cannot create {name}: {error}"),
        };
        let (file, temporary) = Temporary::create(folder(target), attributes::initial(input))
            .with_context(|| format!("cannot create {name}"))?;
        let pending = Pending { temporary, target: target.to_owned(), replaces };
        Ok(Self { pending: Some(pending), ..Self::stream(file, name) })
    }

    fn descriptor(file: File, name: String, input: &Input) -> Result<Self> {
        if input.reads_what_is_written() {
            refuse_input(&file, input)?;
        }
        Ok(Self::stream(file, name))
    }

    fn stream(file: File, name: String) -> Self {
        Self { file, bytes_written: 0, name, is_sparse: false, pending: None }
    }

    pub fn is_file(&self) -> bool {
        self.pending.is_some()
    }

    /// Leaves holes for zeros, if that is safe here.
    pub fn make_sparse(&mut self) {
        self.is_sparse = sparse::is_possible(&self.file);
    }

    /// Gives the file the input's attributes, and its own name. If it must be `durable`, it is on
    /// the disk under that name when this returns.
    pub fn commit(self, input: &Input, durable: bool) -> Result<()> {
        let Some(pending) = self.pending else { return Ok(()) };
        pending
            .commit(self.file, input, durable)
            .with_context(|| format!("cannot write {}", self.name))
    }
}

impl Pending {
    fn commit(self, file: File, input: &Input, durable: bool) -> io::Result<()> {
        attributes::copy(input, &file)?;
        // Otherwise a crash could leave neither the old file nor the new.
        if durable || self.replaces {
            durable::sync(&file)?;
        }
        durable::close(file)?;
        self.temporary.publish(&self.target, self.replaces)?;
        written().extend(Identity::of(&self.target));
        if durable { durable::sync_name(&self.target) } else { Ok(()) }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = if self.is_sparse {
            sparse::write_all(&self.file, bytes).map(|()| bytes.len())
        } else {
            Blocking(&self.file).write(bytes)
        };
        let count = written.map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
        })?;
        self.bytes_written += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn refuse_input(output: &File, input: &Input) -> Result<()> {
    let is_input = input.is_same_file(&Handle::from_file(output.try_clone()?)?)?;
    ensure!(!is_input, "the output is the input itself");
    Ok(())
}

/// The files that this run has made, which even `-f` may not replace.
fn written() -> MutexGuard<'static, BTreeSet<Identity>> {
    static WRITTEN: Mutex<BTreeSet<Identity>> = Mutex::new(BTreeSet::new());
    WRITTEN.lock().unwrap_or_else(PoisonError::into_inner)
}
