//! Writes the Rust pins into a release's folder, and then the checksums of all its pins.
//!
//! `cargo xtask pin` builds it against the released commit. It never replaces a file.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;

use ac_released::{Outcome, checksums};

fn main() -> Outcome {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("usage: make-pins FOLDER")?);
    let pins = folder.join("rust");
    fs::create_dir(&pins).map_err(|error| format!("{}: {error}", pins.display()))?;
    for case in ac_released::all() {
        let named = |error| format!("{}: {error}", case.name);
        let bytes = (case.write)().map_err(named)?;
        (case.read)(&bytes).map_err(named)?;
        File::create_new(pins.join(&case.name))?.write_all(&bytes)?;
    }
    let list = checksums::list(&folder)?;
    Ok(File::create_new(folder.join(checksums::FILE))?.write_all(list.as_bytes())?)
}
