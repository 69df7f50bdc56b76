//! What each release stored still decodes to what it was made from.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use ac_released::{Case, checksums};

fn releases() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let list = fs::read_to_string(root.join("releases.txt")).unwrap();
    list.lines().map(|line| root.join(line.split(' ').next().unwrap())).collect()
}

/// Each case with its pin, from each release that has one.
fn pins(cases: &[Case]) -> Vec<(&Case, PathBuf)> {
    let paths = releases().into_iter().flat_map(|release| release.join("rust").read_dir().unwrap());
    let with_case = |path: PathBuf| match cases.iter().find(|case| path.ends_with(&case.name)) {
        Some(case) => (case, path),
        None => panic!("no case reads {}", path.display()),
    };
    paths.map(|entry| with_case(entry.unwrap().path())).collect()
}

#[test]
fn every_pin_decodes() {
    let cases = ac_released::all();
    let failure = |(case, path): (&Case, PathBuf)| {
        let error = (case.read)(&fs::read(&path).unwrap()).err()?;
        Some(format!("{}: {error}", path.display()))
    };
    let failures: Vec<String> = pins(&cases).into_iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "stored bytes no longer open:\n{}", failures.join("\n"));
}

#[test]
fn every_case_has_a_pin_and_a_name_of_its_own() {
    let cases = ac_released::all();
    let mut pinned: BTreeSet<_> = pins(&cases).into_iter().map(|(case, _)| &case.name).collect();
    for case in &cases {
        assert!(pinned.remove(&case.name), "{} has no pin, or is named twice", case.name);
    }
}

#[test]
fn the_pins_are_as_they_were_made() {
    for release in releases() {
        let listed = fs::read_to_string(release.join(checksums::FILE)).unwrap();
        let found = checksums::list(&release).unwrap();
        let [listed, found] = [&listed, &found].map(|list| list.lines().collect::<BTreeSet<_>>());
        let differences: Vec<_> = listed.symmetric_difference(&found).collect();
        assert!(differences.is_empty(), "pins were changed, added or lost: {differences:#?}");
    }
}

/// Otherwise a case could pass without looking at its pin.
#[test]
fn every_case_notices_damage() {
    let cases = ac_released::all();
    for (case, path) in pins(&cases) {
        let mut bytes = fs::read(path).unwrap();
        let middle = bytes.len() / 2;
        bytes[middle] ^= 1;
        assert!((case.read)(&bytes).is_err(), "{} reads a damaged pin", case.name);
    }
}
