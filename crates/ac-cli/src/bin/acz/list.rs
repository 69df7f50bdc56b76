//! `-l`: what the indexes of a compressed file say.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Seek, Write};

use ac_stream::SeekReader;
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
    if !input.is_seekable() {
        // The indexes are read from the end, which a pipe does not allow.
        let mut copy = tempfile::tempfile()?;
        io::copy(&mut input, &mut copy)?;
        input.file = copy;
    }
    let compressed = input.file.seek(io::SeekFrom::End(0))?;
    let reader = SeekReader::new(&input.file, &arguments.decompress_options())?;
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
