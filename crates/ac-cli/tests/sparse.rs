//! Holes in the files that `acz -d` writes.

#![cfg(target_os = "linux")]

mod common;

use std::os::unix::fs::MetadataExt;

use common::{Folder, noise};

const MIB: usize = 1 << 20;

/// Mostly zeros, up to its end, and with data that starts and stops in the middle of pages.
fn folder_with_image() -> (Folder, Vec<u8>) {
    let mut image = vec![0; 3 * MIB + 5];
    for (start, length) in [(5000, 9000), (MIB - 1, 2), (2 * MIB + 4095, 1)] {
        image[start..][..length].copy_from_slice(&noise(length));
    }
    let folder = Folder::new();
    folder.write("image.acz", folder.pipe("acz -1", &image).succeeds());
    (folder, image)
}

fn room(folder: &Folder) -> usize {
    512 * std::fs::metadata(folder.path("out")).unwrap().blocks() as usize
}

#[test]
fn zeros_take_no_room() {
    let (folder, image) = folder_with_image();
    for (script, expected) in [
        ("acz -d image.acz -o out", image.clone()),
        ("acz -dc image.acz image.acz > out", image.repeat(2)),
        ("acz --range 77: image.acz > out", image[77..].into()),
        ("acz -dc image.acz | acz -1 --block-size 3001 | acz -d > out", image.clone()),
        ("(printf '<'; acz -dc image.acz; printf '>') > out", [b"<", &image[..], b">"].concat()),
        ("(cat image.acz; echo junk) | acz -d > out; [ $? = 1 ]", image.clone()),
    ] {
        folder.shell(script).succeeds();
        assert!(folder.read("out") == expected, "{script}");
        assert!(room(&folder) < MIB / 2, "{script}: {}", room(&folder));
    }
}

#[test]
fn zeros_are_written_on_request_and_where_skipping_would_be_wrong() {
    let (folder, image) = folder_with_image();
    let old = vec![1; 4 * MIB];
    for (script, expected) in [
        ("acz -df --no-sparse image.acz -o out", image.clone()),
        ("acz -dc image.acz >> out", [&old[..], &image].concat()),
        (": > out; acz -dc image.acz >> out", image.clone()),
        ("acz -dc image.acz 1<> out", [&image, &old[image.len()..]].concat()),
    ] {
        folder.write("out", &old);
        folder.shell(script).succeeds();
        assert!(folder.read("out") == expected, "{script}");
    }
    folder.run("acz -df --no-sparse image.acz -o out").succeeds();
    let filled = room(&folder);
    // A file system that compresses makes holes by itself.
    folder.write("out", &image);
    assert!(filled >= room(&folder) / 2);
    folder.run("acz -d image.acz -o /dev/full").fails_with("No space left");
}
