//! `-l`: what the indexes of a compressed file say.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};

use ac_stream::{Reader, SeekReader};
use anyhow::{Result, ensure};
use serde_json::json;

use crate::arguments::Arguments;
use crate::input::Input;
use crate::shared::blocking;

pub fn list(arguments: &Arguments, mut input: Input, is_first: bool) -> Result<()> {
    ensure!(!input.file.is_terminal(), "will not read compressed data from a terminal");
    let mut stdout = blocking::stdout();
    if is_first && !arguments.json && !arguments.quiet {
        writeln!(
            stdout,
            "{:>14} {:>14} {:>6} {:>6} {:>7}  {:<16} name",
            "compressed", "bytes", "ratio", "frames", "blocks", "types"
        )?;
    }
    let start = input.seekable_start();
    if start.is_none() {
        input.file = seekable_copy(arguments, &mut input)?;
    }
    let options = arguments.decompress_options();
    let reader = SeekReader::starting_at(&input.file, start.unwrap_or(0), &options)?;
    reader.check()?;
    let compressed = reader.compressed_size();
    let (name, bytes, frames, blocks) =
        (input.name(), reader.size(), reader.frames(), reader.blocks().len());
    let mut types = BTreeMap::<&str, u64>::new();
    reader.blocks().iter().for_each(|block| *types.entry(block.kind()).or_default() += 1);

    if arguments.json {
        let line = json!({
            "file": name, "compressed": compressed, "bytes": bytes, "frames": frames, "blocks": blocks, "types": types,
        });
        writeln!(stdout, "{line}")?;
    } else {
        let (ratio, types) = match bytes {
            0 => ("-".into(), "-".into()),
            _ => (
                format!("{:.3}", compressed as f64 / bytes as f64),
                types.into_keys().collect::<Vec<_>>().join(","),
            ),
        };
        writeln!(
            stdout,
            "{compressed:>14} {bytes:>14} {ratio:>6} {frames:>6} {blocks:>7}  {types:<16} {name}"
        )?;
    }
    Ok(())
}

/// The indexes are read from the end, which a pipe does not allow.
fn seekable_copy(arguments: &Arguments, input: &mut Input) -> io::Result<File> {
    let mut tee = Tee { input, copy: tempfile::tempfile()? };
    if arguments.single_frame {
        // What follows the frame may never end.
        io::copy(&mut Reader::new(&mut tee, &arguments.decompress_options()), &mut io::sink())?;
    } else {
        io::copy(&mut tee, &mut io::sink())?;
    }
    Ok(tee.copy)
}

struct Tee<'a> {
    input: &'a mut Input,
    copy: File,
}

impl Read for Tee<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.copy.write_all(&buffer[..count]).map(|()| count)
    }
}
