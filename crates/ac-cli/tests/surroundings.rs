//! `acz` on frames that are not the whole of their input: padded, among other data, or cut short.

mod common;

use common::{Folder, Outcome, has_tools, text};
use serde_json::Value;

fn data_and_frame(folder: &Folder) -> (Vec<u8>, Vec<u8>) {
    let data = text(9000);
    let frame = folder.pipe("acz --block-size 1K", &data).succeeds();
    (data, frame)
}

fn from_file_and_pipe(folder: &Folder, line: &str, input: &[u8]) -> [Outcome; 2] {
    folder.write("in.acz", input);
    [folder.run(&format!("{line} in.acz")), folder.pipe(line, input)]
}

/// The compressed size, the decoded size and the frames.
fn listed(outcome: Outcome) -> [usize; 3] {
    let list: Value = serde_json::from_slice(&outcome.succeeds()).unwrap();
    ["compressed", "bytes", "frames"].map(|name| list[name].as_u64().unwrap() as usize)
}

fn padded(file: &[u8], length: usize) -> Vec<u8> {
    [file, &vec![0; length - file.len()]].concat()
}

#[test]
fn zeros_up_to_a_multiple_of_512_bytes_are_padding() {
    let folder = Folder::new();
    let (data, frame) = data_and_frame(&folder);
    for (frames, length) in [(1, 10_240), (1, frame.len().next_multiple_of(512)), (2, 1 << 20)] {
        let (file, data) = (padded(&frame.repeat(frames), length), data.repeat(frames));
        for (line, expected) in [
            ("acz -dc -T1", &data[..]),
            ("acz -dc -T2", &data),
            ("acz -t", b""),
            ("acz --range 8000:", &data[8000..]),
        ] {
            for outcome in from_file_and_pipe(&folder, line, &file) {
                assert!(outcome.succeeds() == expected, "{line}");
            }
        }
        for outcome in from_file_and_pipe(&folder, "acz -l --json", &file) {
            assert_eq!(listed(outcome), [length, data.len(), frames]);
        }
        folder.run("acz -df --rm in.acz").succeeds();
        assert_eq!(folder.names(), ["in"]);
    }
}

#[test]
fn other_zeros_are_junk() {
    let folder = Folder::new();
    let (_, frame) = data_and_frame(&folder);
    for file in [padded(&frame, 10_239), [padded(&frame, 10_239), vec![1]].concat()] {
        for line in ["acz -dc", "acz -t", "acz -l", "acz --range 8000:"] {
            for outcome in from_file_and_pipe(&folder, line, &file) {
                outcome
                    .fails_with(&format!("junk after the last frame, from byte {}", frame.len()));
            }
        }
    }
}

#[cfg(unix)]
#[test]
fn it_reads_what_bsdtar_has_padded() {
    if !has_tools(&["bsdtar"]) {
        return;
    }
    let folder = Folder::new();
    folder.write("a", text(5000));
    let archive = folder.run("bsdtar --use-compress-program acz -cf - a").succeeds();
    assert_eq!(archive.len(), 10_240);
    assert!(folder.pipe("tar -I acz -xOf -", archive).succeeds() == text(5000));
}

#[test]
fn a_single_frame_is_read_whatever_follows() {
    let folder = Folder::new();
    let (data, frame) = data_and_frame(&folder);
    for after in [&b""[..], b"junk", &[0; 700], &frame, &frame[..99]] {
        let file = [&frame, after].concat();
        for (line, expected) in [
            ("acz --single-frame -dc", &data[..]),
            ("acz --single-stream -t", b""),
            ("acz --single-frame --range 8000:", &data[8000..]),
        ] {
            for outcome in from_file_and_pipe(&folder, line, &file) {
                assert!(outcome.succeeds() == expected, "{line}");
            }
        }
        for outcome in from_file_and_pipe(&folder, "acz --single-frame -l --json", &file) {
            assert_eq!(listed(outcome), [frame.len(), data.len(), 1]);
        }
    }
    folder.pipe("acz --single-frame -t", &frame[..frame.len() - 1]).fails_with("truncated");
}

#[test]
fn the_source_of_a_single_frame_is_kept() {
    let folder = Folder::new();
    let (data, frame) = data_and_frame(&folder);
    folder.write("a.acz", frame.repeat(2));
    let outcome = folder.run("acz -d --single-frame --rm a.acz");
    assert!(outcome.stderr.contains("kept, since --rm does not apply"), "{}", outcome.stderr);
    outcome.succeeds();
    assert!(folder.read("a") == data && folder.read("a.acz") == frame.repeat(2));
}

#[cfg(unix)]
#[test]
fn a_frame_among_other_data_is_read_from_where_standard_input_stands() {
    let folder = Folder::new();
    let (data, frame) = data_and_frame(&folder);
    folder.write("file", [b"before\n", &frame[..], b"after"].concat());
    for (work, expected) in [
        ("acz -d --single-frame; cat", [&data[..], b"after"].concat()),
        ("acz --single-frame --range 8000:", data[8000..].into()),
        ("acz --single-frame -l", folder.pipe("acz -l", &frame).succeeds()),
    ] {
        let work = format!("(read line; {work})");
        for script in [format!("{work} < file"), format!("cat file | {work}")] {
            assert!(folder.shell(&script).succeeds() == expected, "{script}");
        }
    }
}

#[test]
fn a_range_of_a_cut_file_needs_only_its_own_blocks() {
    let folder = Folder::new();
    let (data, frame) = data_and_frame(&folder);
    let mut cut = frame[..frame.len() / 2].to_vec();
    let whole = folder.pipe("acz -d", &cut).fails_with("truncated").len();
    assert_eq!(whole, 4096);
    for start in [3000, whole, whole + 1] {
        for outcome in from_file_and_pipe(&folder, &format!("acz --range {start}:"), &cut) {
            assert!(outcome.fails_with("truncated") == data[start.min(whole)..whole]);
        }
    }
    cut[100] ^= 1;
    folder.write("cut", cut);
    assert_eq!(folder.run("acz --range 4000:96 cut").succeeds(), data[4000..4096]);
    folder.run("acz --range 0:9 cut").fails_with("damaged");
}
