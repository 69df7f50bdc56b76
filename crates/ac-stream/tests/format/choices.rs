//! What today's encoder writes, against `choices.txt`.
//!
//! This may fail with the format intact, since an encoder is free to choose better. To accept what
//! it chooses now, run `AC_WRITE_CHOICES=1 cargo test -p ac-stream --test format choices`.

use std::collections::BTreeSet;
use std::fs;
use std::io::Cursor;

use ac_stream::{CompressOptions, DecompressOptions, SeekReader, compress};

use crate::common::{mixed, noise, records, text};
use crate::{arrays, fixtures};

const LISTING: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/format/choices.txt");

fn row(name: &str, file: &[u8]) -> String {
    let reader = SeekReader::new(Cursor::new(file), &DecompressOptions::new());
    let types: Vec<_> =
        reader.iter().flat_map(SeekReader::blocks).map(|block| block.kind()).collect();
    // Each part of a file ends in its own CRC-32, which would cancel it out of one of the whole.
    let reversed: Vec<u8> = file.iter().rev().copied().collect();
    let row = format!(
        "{name:36} {:6} {:08x} {}",
        file.len(),
        crc32fast::hash(&reversed),
        types.join(" ")
    );
    format!("{}\n", row.trim_end())
}

fn listing() -> String {
    let mut listing = format!("{:36} {:>6} checksum block types\n", "input", "size");
    for fixture in fixtures::all() {
        listing += &row(fixture.name.trim_end_matches(".acz"), &(fixture.make)());
    }
    // Most fixtures force a model. Here the encoder is left to choose.
    let size = 60_000;
    let inputs = [
        ("text", text(20, size)),
        ("records", records(21, size)),
        ("noise", noise(22, size)),
        ("mixed", mixed(23, size)),
    ];
    for (name, data) in inputs {
        for level in [1, 2, 3, 4, 5, 6, 7, 9] {
            let options = CompressOptions::new().level(level).block_size(size / 3);
            listing +=
                &row(&format!("{name}-at-level-{level}"), &compress(&data, &options).unwrap());
        }
    }
    for array in arrays::ALL {
        let data = array.data(24, 10_000);
        for (told, options) in [("typed", array.options()), ("untyped", CompressOptions::new())] {
            listing += &row(&format!("{}-{told}", array.name), &compress(&data, &options).unwrap());
        }
    }
    listing
}

#[test]
fn the_encoder_chooses_as_listed() {
    let today = listing();
    if std::env::var_os("AC_WRITE_CHOICES").is_some_and(|value| value == "1") {
        fs::write(LISTING, &today).unwrap();
    }
    let listed = fs::read_to_string(LISTING).unwrap();
    let [listed, today] = [&listed, &today].map(|text| text.lines().collect::<BTreeSet<_>>());
    let [before, now] = [&listed - &today, &today - &listed];
    assert!(listed == today, "{before:#?} became {now:#?}; AC_WRITE_CHOICES=1 accepts that");
}
