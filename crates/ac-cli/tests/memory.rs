//! `--max-memory`, held against the memory that the system says `acz` took.

#![cfg(target_os = "linux")]

mod common;

use common::{Folder, has_tools, noise};

const MIB: usize = 1 << 20;

/// The peak resident size, in bytes.
fn peak(folder: &Folder, line: &str) -> usize {
    folder.run(&format!("time -o peak -f %M {line}")).succeeds();
    String::from_utf8(folder.read("peak")).unwrap().trim().parse::<usize>().unwrap() << 10
}

#[test]
fn small_frames_between_large_ones_do_not_multiply_the_memory() {
    if !has_tools(&["time"]) {
        return;
    }
    let folder = Folder::new();
    let frame = |data: &[u8]| folder.pipe("acz -1 --block-size 256M", data).succeeds();
    let (tiny, zeros, stored) = (frame(b"x"), frame(&vec![0; 33 * MIB]), frame(&noise(4 * MIB)));
    folder.write("tiny", &tiny);
    let at_rest = peak(&folder, "acz -t tiny");
    for (large, limit) in [(zeros, 40 * MIB), (stored, 20 * MIB)] {
        folder.write("mixed", [large, tiny.repeat(10)].concat().repeat(10));
        let taken = peak(&folder, &format!("acz -t -T8 --max-memory {limit} mixed")) - at_rest;
        assert!((limit / 4..limit + limit / 4).contains(&taken), "{taken} of {limit}");
    }
}
