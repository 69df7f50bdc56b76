//! `-r`: the files in a folder and below it.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::arguments::{Arguments, Mode};
use crate::convert::has_extension;
use crate::input::Input;
use crate::output::is_temporary;
use crate::report;

/// Yields each path with its opened input, depth first and in the order of names.
///
/// A folder is listed whole before its first file is yielded, so no output becomes an input. It is
/// closed by then, so depth costs no descriptors.
pub struct Walk<'a> {
    arguments: &'a Arguments,
    /// The next to visit is the last.
    waiting: Vec<PathBuf>,
}

impl<'a> Walk<'a> {
    /// `None` if `path` is no folder, and so an input by itself.
    pub fn new(arguments: &'a Arguments, path: &Path) -> Result<Option<Self>> {
        ensure!(!path.is_symlink(), "is a symbolic link, which -r does not follow");
        if !path.is_dir() {
            return Ok(None);
        }
        ensure!(arguments.output.is_none(), "-o takes one input; to join several, use -c");
        Ok(Some(Self { arguments, waiting: vec![path.to_owned()] }))
    }

    fn visit(&mut self, path: &Path) -> Result<Option<Input>> {
        let metadata = match fs::symlink_metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            metadata => metadata?,
        };
        if metadata.is_dir() {
            let entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
            let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
            paths.sort_unstable();
            self.waiting.extend(paths.into_iter().rev());
        } else if self.wants(path) {
            match self.objection(&metadata) {
                None => return Input::open_found(path).map(Some),
                Some(_) if self.arguments.quiet => {}
                Some(objection) => report(format_args!("{}: skipped: {objection}", path.display())),
            }
        }
        Ok(None)
    }

    /// Whether the name suits the mode. Others are passed over without a word.
    fn wants(&self, path: &Path) -> bool {
        let suits = match self.arguments.mode() {
            Mode::Compress if self.arguments.makes_files() => !has_extension(path),
            Mode::Compress | Mode::Benchmark => true,
            Mode::Decompress | Mode::Test | Mode::List => has_extension(path),
        };
        suits && !path.file_name().is_some_and(is_temporary)
    }

    fn objection(&self, metadata: &Metadata) -> Option<&'static str> {
        let removes = self.arguments.remove && self.arguments.makes_files();
        if metadata.is_symlink() {
            Some("a symbolic link")
        } else if !metadata.is_file() {
            Some("not an ordinary file")
        } else if removes && !self.arguments.force {
            loss_by_removal(metadata)
        } else {
            None
        }
    }
}

impl Iterator for Walk<'_> {
    type Item = (PathBuf, Result<Input>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let path = self.waiting.pop()?;
            if let Some(input) = self.visit(&path).transpose() {
                return Some((path, input));
            }
        }
    }
}

/// What a file has that its output could not give back.
#[cfg(unix)]
fn loss_by_removal(metadata: &Metadata) -> Option<&'static str> {
    use std::os::unix::fs::MetadataExt;
    if metadata.nlink() > 1 {
        Some("it has other hard links (use -f to take it anyway)")
    } else if metadata.mode() & 0o7000 != 0 {
        Some("it has the setuid, setgid or sticky bit (use -f to take it anyway)")
    } else {
        None
    }
}

#[cfg(not(unix))]
fn loss_by_removal(_: &Metadata) -> Option<&'static str> {
    None
}
