//! The compressors, and how each is told to pack and unpack a file on one thread.

use std::fmt;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use ac_benches::timing::{Measurement, shortest};
use anyhow::{Context, Result, ensure};

use crate::process::{command, finish, start, watched};

/// The time for one program on one file, in each direction and round.
const BUDGET: Duration = Duration::from_millis(50);
/// A run of this length evens out the noise by itself, and is not repeated.
const LONG_SECONDS: f64 = 5.0;

/// A compressor's name, and the flags of its level.
#[derive(Clone, Copy, PartialEq)]
pub struct Program(pub &'static str, pub &'static str);

impl Program {
    fn is_installed(self) -> bool {
        command(self.0).is_ok_and(|mut command| command.arg("--version").output().is_ok())
    }

    /// Packs `original` in `packed` and checks it. Also returns the peak memory to pack, in MiB.
    fn check(self, original: &Path, packed: &Path) -> Result<(Measurement, f64)> {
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

    /// Times both directions again, with the output discarded, and improves on the `best` so far.
    fn time(self, original: &Path, packed: &Path, best: Measurement) -> Result<Measurement> {
        let time = |mut command: Command, so_far: f64| {
            if so_far >= LONG_SECONDS {
                return Ok(so_far);
            }
            command.stdout(Stdio::null()).stderr(Stdio::null());
            shortest(BUDGET, || {
                let status = command.status()?;
                ensure!(status.success(), "it failed: {status}");
                Ok(())
            })
        };
        let encode = time(self.packer(original, None)?, best.encode)?;
        let decode = time(self.unpacker(packed, None)?, best.decode)?;
        Ok(best.best(Measurement { encode, decode, ..best }))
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

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.0, self.1)
    }
}

/// Those that can run. It says which cannot.
pub fn installed(programs: impl Iterator<Item = Program>) -> Vec<Program> {
    let (installed, missing): (Vec<Program>, Vec<Program>) =
        programs.partition(|program| program.0 == "acz" || program.is_installed());
    for program in missing {
        println!("`{program}` does not run: {} is not installed.", program.0);
    }
    installed
}

/// Each program's shortest times on `data`, taken in turns, and its peak memory.
pub fn measure(data: &[u8], programs: &[Program], rounds: u32) -> Result<Vec<(Measurement, f64)>> {
    let folder = tempfile::tempdir()?;
    let original = folder.path().join("original");
    fs::write(&original, data)?;
    // zpaq would add an extension to a name that has none.
    let packed = |index: usize| folder.path().join(format!("{index}.packed"));
    let mut results = Vec::new();
    for (index, program) in programs.iter().enumerate() {
        results.push(program.check(&original, &packed(index)).context(program.0)?);
    }
    for _ in 0..rounds {
        for (index, (program, (best, _))) in programs.iter().zip(&mut results).enumerate() {
            *best = program.time(&original, &packed(index), *best).context(program.0)?;
        }
    }
    Ok(results)
}
