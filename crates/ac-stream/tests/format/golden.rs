//! The files in `golden/v1` against their table. `AC_WRITE_GOLDEN=1` creates those that are missing.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use ac_stream::{DecompressOptions, SeekReader};

use crate::{fixtures, library, plain};

/// Every test comes through here, so none of them reads a file that is still being written.
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden/v1");
    if std::env::var_os("AC_WRITE_GOLDEN").is_some_and(|value| value == "1") {
        write_missing(&folder);
    }
    folder
});

fn write_missing(folder: &Path) {
    fs::create_dir_all(folder).unwrap();
    for fixture in fixtures::all() {
        let path = folder.join(&fixture.name);
        if !path.exists() {
            let bytes = (fixture.make)();
            File::create_new(path).unwrap().write_all(&bytes).unwrap();
        }
    }
}

fn stored(name: &str) -> Vec<u8> {
    fs::read(FOLDER.join(name))
        .unwrap_or_else(|error| panic!("{name}: {error}; AC_WRITE_GOLDEN=1 creates a new one"))
}

#[test]
fn the_folder_holds_just_the_files_of_the_table() {
    let name = |entry: fs::DirEntry| entry.file_name().into_string().unwrap();
    let mut found: Vec<_> = fs::read_dir(&*FOLDER).unwrap().map(Result::unwrap).map(name).collect();
    let mut listed: Vec<_> = fixtures::all().into_iter().map(|fixture| fixture.name).collect();
    found.sort();
    listed.sort();
    assert_eq!(found, listed);
}

#[test]
fn the_library_gives_the_expected_data_or_error() {
    for fixture in fixtures::all() {
        library::assert_decodes(&stored(&fixture.name), &fixture.expected, &fixture.name);
    }
}

#[test]
fn the_plain_decoder_gives_the_expected_data_or_error() {
    for fixture in fixtures::all() {
        let outcome = plain::decode_file(&stored(&fixture.name));
        let brief = outcome.as_ref().map(Vec::len);
        assert!(outcome == fixture.expected, "{} gives {brief:?}", fixture.name);
    }
}

/// Unlike the others, this one may fail with the format intact: an encoder is free to choose better.
#[test]
fn the_encoder_still_writes_the_same_bytes() {
    for fixture in fixtures::all() {
        assert!((fixture.make)() == stored(&fixture.name), "{}", fixture.name);
    }
}

/// The encoder falls back on another type when that is smaller, which would leave a gap unseen.
#[test]
fn good_files_hold_the_block_types_that_they_are_named_for() {
    let types =
        ["stored", "run", "static", "adaptive", "order1", "planes", "mix-7", "mix-8", "mix-9"];
    for (number, name) in (1..).zip(types) {
        let prefix = format!("good-{name}");
        let named = fixtures::all().into_iter().filter(|fixture| fixture.name.starts_with(&prefix));
        let first_types: BTreeSet<u8> = named.map(|fixture| stored(&fixture.name)[14]).collect();
        assert_eq!(first_types, BTreeSet::from([number]), "{name}");
    }
    assert_eq!(stored("good-adaptive-128-lanes.acz")[31], 7);

    for (name, blocks) in [("good-several-blocks.acz", 12), ("good-flushed-blocks.acz", 5)] {
        let reader = SeekReader::new(Cursor::new(stored(name)), &DecompressOptions::new());
        assert_eq!(reader.unwrap().blocks().len(), blocks, "{name}");
    }
}
