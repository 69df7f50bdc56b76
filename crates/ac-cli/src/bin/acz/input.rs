//! The life of an input file: opening it, showing progress through it, and removing it.

use std::borrow::Cow;
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use same_file::Handle;

use crate::interrupt;
use crate::shared::blocking::Blocking;
use crate::shared::descriptor;

/// Work that ends sooner than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Input {
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    pub file: File,
    /// As it was when the file was opened.
    pub metadata: Metadata,
    pub bytes_read: u64,
    progress: Progress,
}

enum Progress {
    Hidden,
    DueAt(Instant),
    Shown(ProgressBar),
}

/// What messages call an input.
pub fn name(path: Option<&Path>) -> Cow<'_, str> {
    path.map_or("(stdin)".into(), Path::to_string_lossy)
}

impl Input {
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let file = match path {
            Some(path) => descriptor::open(path)?,
            None => Handle::stdin()?.as_file().try_clone()?,
        };
        Self::new(path, file)
    }

    /// Opens what `-r` has seen as an ordinary file, and may since have become a link or a FIFO.
    pub fn open_found(path: &Path) -> Result<Self> {
        let mut options = File::options();
        #[cfg(unix)]
        {
            use std::os::unix::fs::OpenOptionsExt;
            options.custom_flags(nix::libc::O_NOFOLLOW | nix::libc::O_NONBLOCK);
        }
        let input = Self::new(Some(path), options.read(true).open(path)?)?;
        ensure!(input.metadata.is_file(), "is not an ordinary file");
        Ok(input)
    }

    fn new(path: Option<&Path>, file: File) -> Result<Self> {
        let metadata = file.metadata()?;
        ensure!(!metadata.is_dir(), "is a directory (use -r, or to pack it, tar -I acz)");
        Ok(Self {
            path: path.map(Path::to_owned),
            file,
            metadata,
            bytes_read: 0,
            progress: Progress::Hidden,
        })
    }

    pub fn name(&self) -> Cow<'_, str> {
        name(self.path.as_deref())
    }

    /// Whether it is an ordinary file that was named, and so has a mode and times worth keeping.
    pub fn is_named_file(&self) -> bool {
        self.path.is_some() && self.metadata.is_file()
    }

    /// Where reading starts, if it can be read in any order.
    pub fn seekable_start(&self) -> Option<u64> {
        (&self.file).stream_position().ok().filter(|_| self.metadata.is_file())
    }

    /// False for a terminal or a socket, which may well be the output too.
    pub fn reads_what_is_written(&self) -> bool {
        let kind = self.metadata.file_type();
        #[cfg(unix)]
        {
            use std::os::unix::fs::FileTypeExt;
            kind.is_file() || kind.is_block_device() || kind.is_fifo()
        }
        #[cfg(not(unix))]
        kind.is_file()
    }

    pub fn is_same_file(&self, other: &Handle) -> io::Result<bool> {
        Ok(Handle::from_file(self.file.try_clone()?)? == *other)
    }

    /// Draws a progress bar if reading takes long and there is a terminal to draw it on.
    pub fn show_progress(&mut self) {
        if io::stderr().is_terminal() {
            self.progress = Progress::DueAt(Instant::now() + PATIENCE);
        }
    }

    pub fn clear_progress(&mut self) {
        self.progress = Progress::Hidden;
    }

    /// Removes the file, unless it now holds anything that was not read.
    pub fn remove(&self, path: &Path) -> Result<()> {
        let now = self.file.metadata()?;
        let is_unchanged = self.is_same_file(&Handle::from_path(path)?)?
            && now.len() == self.bytes_read
            && now.modified().ok() == self.metadata.modified().ok();
        ensure!(is_unchanged, "changed while it was being read, so it is kept");
        fs::remove_file(path).context("cannot remove it")
    }

    fn bar(&self) -> ProgressBar {
        let (bar, template) = if self.metadata.is_file() {
            (
                ProgressBar::new(self.metadata.len()),
                "{msg} {wide_bar} {percent}% {bytes_per_sec} {eta}",
            )
        } else {
            (ProgressBar::no_length(), "{msg} {bytes} {bytes_per_sec}")
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        bar.with_style(style)
            .with_message(self.name().into_owned())
            .with_finish(ProgressFinish::AndClear)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = Blocking(&self.file).read(buffer)?;
        if count == 0 {
            // Ctrl-C also ends whatever feeds a pipe, which here looks like the end of the input.
            interrupt::obey_signal();
        }
        self.bytes_read += count as u64;
        match &self.progress {
            Progress::DueAt(time) if Instant::now() >= *time => {
                self.progress = Progress::Shown(self.bar().with_position(self.bytes_read));
            }
            Progress::Shown(bar) => bar.set_position(self.bytes_read),
            _ => {}
        }
        Ok(count)
    }
}
