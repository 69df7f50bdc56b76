//! `--max-memory`, held against the memory that the system says `acz` took.

#![cfg(target_os = "linux")]

mod common;

use common::{Folder, has_tools, noise};

const MIB: usize = 1 << 20;

fn frame(options: &str, data: &[u8]) -> Vec<u8> {
    Folder::new().pipe(&format!("acz --block-size 256M {options}"), data).succeeds()
}

/// The peak resident size, in bytes, when testing `file`.
fn peak(file: &[u8], limit: usize) -> usize {
    let folder = Folder::new();
    folder.write("file", file);
    folder.run(&format!("time -o peak -f %M acz -t -T8 --max-memory {limit} file")).succeeds();
    String::from_utf8(folder.read("peak")).unwrap().trim().parse::<usize>().unwrap() << 10
}

/// Each of `frames` is followed by ten of one byte, which keep all threads in use.
#[track_caller]
fn assert_stays_near(limit: usize, frames: &[Vec<u8>], times: usize) {
    if !has_tools(&["time"]) {
        return;
    }
    let tiny = frame("-1", b"x");
    let file: Vec<_> = frames.iter().flat_map(|large| [large.clone(), tiny.repeat(10)]).collect();
    let taken = peak(&file.concat().repeat(times), limit) - peak(&tiny, limit);
    assert!((limit / 4..limit + limit / 5).contains(&taken), "{taken} of {limit}");
}

#[test]
fn idle_buffers_count() {
    assert_stays_near(40 * MIB, &[frame("-1", &vec![0; 33 * MIB])], 10);
}

#[test]
fn buffers_of_many_sizes_do_not_pile_up_in_the_heap() {
    let frames = [12, 5, 9, 33, 7].map(|size| frame("-1", &noise(MIB).repeat(size)));
    assert_stays_near(67 * MIB, &frames, 2);
}

#[test]
fn working_memory_does_not_pile_up_thread_by_thread() {
    let planes = |size: usize| frame("--stride 4", &b"abcd".repeat(size * MIB / 4));
    assert_stays_near(24 * MIB, &[planes(8), planes(5)], 8);
}
