//! The golden files against their table.
//!
//! Those in `golden/v1` were released, and nothing writes to that folder. The file of a newer row
//! is in `golden/added`, where `AC_WRITE_GOLDEN=1` creates it if it is missing.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use ac_stream::{DecompressOptions, SeekReader};

use crate::{fixtures, library, plain};

const RELEASED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden/v1");

/// Every test comes through here, so none of them reads a file that is still being written.
static ADDED: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(RELEASED).with_file_name("added");
    if std::env::var_os("AC_WRITE_GOLDEN").is_some_and(|value| value == "1") {
        write_missing(&folder);
    }
    folder
});

fn write_missing(folder: &Path) {
    let present = &names(Path::new(RELEASED)) | &names(folder);
    for fixture in fixtures::all().into_iter().filter(|fixture| !present.contains(&fixture.name)) {
        let bytes = (fixture.make)();
        fs::create_dir_all(folder).unwrap();
        File::create_new(folder.join(&fixture.name)).unwrap().write_all(&bytes).unwrap();
    }
}

fn names(folder: &Path) -> BTreeSet<String> {
    let name = |entry: fs::DirEntry| entry.file_name().into_string().unwrap();
    fs::read_dir(folder).into_iter().flatten().map(Result::unwrap).map(name).collect()
}

pub fn stored(name: &str) -> Vec<u8> {
    fs::read(Path::new(RELEASED).join(name))
        .or_else(|_| fs::read(ADDED.join(name)))
        .unwrap_or_else(|error| panic!("{name}: {error}; AC_WRITE_GOLDEN=1 creates a new one"))
}

#[test]
fn the_files_are_those_that_were_released() {
    let (names, mut checksum) = (names(Path::new(RELEASED)), crc32fast::Hasher::new());
    for name in &names {
        checksum.update(name.as_bytes());
        checksum.update(&stored(name));
    }
    let found = (names.len(), checksum.finalize());
    assert_eq!(found, (73, 0x841A_80A5), "golden/v1 is frozen: restore it from git");
}

#[test]
fn the_folders_hold_just_the_files_of_the_table() {
    let found = &names(Path::new(RELEASED)) ^ &names(&ADDED);
    assert_eq!(found, fixtures::all().into_iter().map(|fixture| fixture.name).collect());
}

#[test]
fn the_library_gives_the_expected_data_or_error() {
    for fixture in fixtures::all() {
        let is_slow =
            ["good-mix-11", "good-mix-12"].iter().any(|start| fixture.name.starts_with(start));
        let assert = if is_slow { library::assert_decompresses } else { library::assert_decodes };
        assert(&stored(&fixture.name), &fixture.expected, &fixture.name);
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

/// The encoder falls back on another type when that is smaller, which would leave a gap unseen.
#[test]
fn good_files_hold_the_block_types_that_they_are_named_for() {
    let types = "stored run static adaptive order1 planes mix-7 mix-8 mix-9 mix-10 mix-11 mix-12 \
        numeric";
    for (number, name) in (1..).zip(types.split(' ')) {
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
