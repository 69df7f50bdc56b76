//! The Rust check, on a small workspace that changes in ways that break users and ways that do not.

use std::fs;
use std::path::Path;

use ac_interfaces::{compare, rust};

const FEATURES: &str = "default = ['extra']\nextra = []\nspare = []";

const RELEASED: &str = "
    mod inside {
        pub struct Table { cell: u8 }
        impl Table { pub const fn new(size: usize) -> Self { Self { cell: 0 } } }
        pub trait Seal {}
    }
    pub use inside::Table;
    #[derive(Clone)] pub struct Point { pub x: u8 }
    pub enum Closed { A, B }
    #[non_exhaustive] pub enum Open { A, B }
    pub trait Model { fn total(&self) -> u32; }
    pub trait Sealed: inside::Seal { fn first(); }
    pub fn code<M: Model>(model: M, table: &Table) {}
    pub fn helper() {}
    #[cfg(feature = \"extra\")] pub fn extra() {}
    pub const MOST: u32 = 1 << 4;
    pub struct Wrapper<T>(T);
    impl<T> Wrapper<T> { pub fn get(&self) {} }";

/// `other` is the source of a second library, which the first depends on.
fn write(root: &Path, features: &str, source: &str, other: &str) {
    let package =
        |name| format!("[package]\nname = '{name}'\nedition = '2024'\nversion = '1.0.0'\n");
    let manifest = format!(
        "{}[workspace]\n[dependencies]\nother.path = 'other'\n[features]\n{features}",
        package("sample")
    );
    for (path, text) in [
        ("Cargo.toml", &*manifest),
        ("src/lib.rs", source),
        ("other/Cargo.toml", &package("other")),
        ("other/src/lib.rs", other),
    ] {
        fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
        fs::write(root.join(path), text).unwrap();
    }
}

/// What the check says, if anything, once each edit has replaced a part of the source.
fn complaint(features: &str, edits: &[(&str, &str)], other: &str) -> Option<String> {
    let [before, after] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    write(before.path(), FEATURES, RELEASED, "");
    let released = rust::promised(before.path()).unwrap();
    let edited = edits.iter().fold(RELEASED.to_owned(), |source, (old, new)| {
        assert!(source.contains(old), "{old}");
        source.replace(old, new)
    });
    write(after.path(), features, &edited, other);
    let current = rust::current(after.path(), &released).unwrap();
    compare(&released, &current).err().map(|error| error.to_string())
}

#[test]
fn additions_and_private_changes_pass() {
    let edits = [
        ("inside", "renamed"),
        ("Seal ", "Hidden "),
        ("cell", "field"),
        ("size: usize", "length: usize"),
        ("pub use", "pub mod a { pub use crate::Table; } pub use"),
        ("Open { A, B }", "Open { A, B, C }"),
        ("-> u32;", "-> u32; fn provided(&self) {}"),
        ("fn first();", "fn first(); fn second();"),
        ("<M: Model>(model: M, table: &Table)", "<M>(model: M, table: &Table) where M: Model"),
        ("pub fn helper", "pub fn added() {} pub const fn helper"),
        ("#[cfg(feature = \"extra\")]", ""),
        ("1 << 4", "16"),
        ("#[derive(Clone)] pub struct Point { pub x: u8 }", "pub use other::Point;"),
    ];
    let other = "#[derive(Clone, Debug)] pub struct Point { pub x: u8 }";
    assert_eq!(complaint(&format!("{FEATURES}\nnew = []"), &edits, other), None);
}

#[test]
fn each_break_is_named() {
    let breaks = [
        (("pub fn helper", "fn helper"), "fn sample::helper()"),
        (("M: Model", "M: Model + Send"), "fn sample::code<M>"),
        (("pub const fn new", "pub fn new"), "impl sample::Table { const fn new }"),
        (("cell: u8", "cell: *const u8"), "impl core::marker::Send for sample::Table"),
        (("#[derive(Clone)]", ""), "impl core::clone::Clone for sample::Point"),
        (("pub x: u8", "pub x: u8, pub y: u8"), "pattern sample::Point { x }"),
        (("x: u8", "x: u16"), "field sample::Point.x: u8"),
        (("Closed { A, B }", "Closed { A, B, C }"), "enum sample::Closed has only [A, B]"),
        (("Open { A, B }", "Open { A, C, B }"), "variant sample::Open::B casts to 1"),
        (("-> u32;", "-> u32; fn more();"), "trait sample::Model requires only [total]"),
        (("1 << 4", "8"), "const sample::MOST"),
        (("impl<T>", "impl<T: Copy>"), "impl<T> sample::Wrapper<T> { fn get(self: &Self) }"),
    ];
    let mut edits: Vec<_> = breaks.iter().map(|&(edit, _)| edit).collect();
    edits.push(("\"extra\"", "\"spare\""));
    let complaint = complaint("default = []\nextra = []", &edits, "").unwrap();
    let lost = breaks.iter().map(|(_, line)| format!("sample[] {line}")).chain([
        "sample[extra] fn sample::extra()".into(),
        "sample has the feature spare".into(),
        "sample has the feature default, which enables extra".into(),
    ]);
    for line in lost {
        assert!(complaint.contains(&format!("\n- {line}")), "{line} is not in: {complaint}");
    }
}
