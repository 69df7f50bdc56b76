//! The compressors, and how each is told to pack and unpack a file on one thread.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use ac_benches::timing::{Measurement, shortest};
use anyhow::{Result, ensure};

use crate::process::{command, finish, start, watched};

/// The time for one program on one file, in each direction and round.
const BUDGET: Duration = Duration::from_millis(50);

/// A compressor's name, and the flags of its level.
#[derive(Clone, Copy)]
pub struct Program(pub &'static str, pub &'static str);

impl Program {
    pub fn is_installed(self) -> bool {
        command(self.0).is_ok_and(|mut command| command.arg("--version").output().is_ok())
    }

    /// Packs `original` in `packed` and checks it. Also returns the peak memory to pack, in MiB.
    pub fn check(self, original: &Path, packed: &Path) -> Result<(Measurement, f64)> {
        let unpacked = packed.with_extension("unpacked");
        let run = |command: Command, output: &Path| -> Result<(f64, f64)> {
            let output =
                if self.is_archiver() { Stdio::null() } else { File::create(output)?.into() };
            let begun = Instant::now();
            let memory = finish(start(watched(&command).stdout(output))?)?;
            Ok((begun.elapsed().as_secs_f64(), memory))
        };
        let (encode, memory) = run(self.packer(original, Some(packed))?, packed)?;
        let (decode, _) = run(self.unpacker(packed, Some(&unpacked))?, &unpacked)?;
        ensure!(fs::read(&unpacked)? == fs::read(original)?, "it gave other bytes");
        fs::remove_file(unpacked)?;
        Ok((Measurement { size: packed.metadata()?.len().try_into()?, encode, decode }, memory))
    }

    /// Times both directions again, with the output discarded.
    pub fn time(self, original: &Path, packed: &Path) -> Result<Measurement> {
        let time = |mut command: Command| {
            command.stdout(Stdio::null()).stderr(Stdio::null());
            shortest(BUDGET, || {
                let status = command.status()?;
                ensure!(status.success(), "it failed: {status}");
                Ok(())
            })
        };
        Ok(Measurement {
            size: packed.metadata()?.len().try_into()?,
            encode: time(self.packer(original, None)?)?,
            decode: time(self.unpacker(packed, None)?)?,
        })
    }

    /// zpaq writes files, where the others write to standard output.
    fn is_archiver(self) -> bool {
        self.0 == "zpaq"
    }

    /// For one thread, and no stored name.
    fn flags(self) -> &'static str {
        match self.0 {
            "gzip" => "--no-name",
            "zpaq" => "-t1",
            "zstd" => "--single-thread",
            _ => "-T1",
        }
    }

    fn packer(self, original: &Path, packed: Option<&Path>) -> Result<Command> {
        let mut command = command(self.0)?;
        if self.is_archiver() {
            // An archive with no name is discarded. The stored name is as short as can be.
            command.arg("add").arg(packed.unwrap_or(Path::new(""))).arg(original);
            command.args(["-to", "x", "-noattributes"]);
        } else {
            // Given a file instead of a pipe, zstd fits its tables to the size.
            command.arg("-c").arg(original);
        }
        command.args(self.1.split_whitespace().chain(self.flags().split_whitespace()));
        Ok(command)
    }

    fn unpacker(self, packed: &Path, unpacked: Option<&Path>) -> Result<Command> {
        let mut command = command(self.0)?;
        match (self.is_archiver(), unpacked) {
            (false, _) => command.arg("-dc").arg(packed),
            (true, None) => command.arg("extract").arg(packed).arg("-test"),
            (true, Some(path)) => command.arg("extract").arg(packed).args(["x", "-to"]).arg(path),
        };
        command.args(self.flags().split_whitespace());
        Ok(command)
    }
}
